"""The files that a run saves: the executed notebook with its provenance, and an HTML page."""

import copy
import platform
import re
import subprocess
import sys
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from knockkit.base.files import write_together
from knockkit.base.locations import ROOT
from knockkit.base.versions import library_versions
from knockkit.runs.catalog import tagged
from knockkit.runs.execute import Run
from knockkit.runs.scoreboard import CLAIMS_TYPE, RECORD_FORMAT

KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def files_of(run: Run, folder: Path) -> list[Path]:
    """The paths of the executed notebook, of its HTML page, and of the notebook after a failure."""
    return [folder / f"{run.notebook.name}.{end}" for end in ("ipynb", "html", "failed.ipynb")]


def save(run: Run, folder: Path, commit: str, in_place: bool = False) -> Path:
    """Write the executed notebook and its page, and return the file that the user should open."""
    assert run.executed is not None
    (notebook, page, failed), content = files_of(run, folder), tidy(run.executed)
    plain = nbformat.writes(content) + "\n"
    if run.error:
        write_together({failed: plain})
        return failed
    from knockkit.runs.page import as_page

    _add_provenance(content, run, commit)
    texts = {notebook: nbformat.writes(content) + "\n", page: as_page(content, run.notebook.title)}
    if in_place:
        texts[run.notebook.path] = plain
    write_together(texts)
    failed.unlink(missing_ok=True)
    return page


def tidy(executed: NotebookNode) -> NotebookNode:
    """The notebook without timings, finished progress bars and this machine's paths."""
    content = copy.deepcopy(executed)
    content.metadata = nbformat.from_dict(
        {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    )
    for cell in content.cells:
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        if cell.cell_type == "code":
            cell.outputs = _join_streams([out for out in cell.outputs if out.get("data") != {}])
            for output in cell.outputs:
                _hide_paths(output)
    for cell in tagged(content, "injected-parameters"):
        cell.id = "injected-parameters"
    return content


def headlines(content: NotebookNode) -> str:
    """The text output of the cells that are tagged `headline`."""
    outputs = [output for cell in tagged(content, "headline") for output in cell.get("outputs", [])]
    texts = [out.get("text") or out.get("data", {}).get("text/plain", "") for out in outputs]
    return "\n".join(text.rstrip() for text in texts if not text.startswith("<Figure"))


def current_commit() -> str:
    """The git commit, with "-modified" if the code, notebooks or parameter sets differ from it."""

    def git(*arguments: str) -> str:
        return subprocess.check_output(["git", "-C", ROOT, *arguments], text=True).strip()

    try:
        if (ROOT / ".git").exists():
            changed = git(
                "status", "--porcelain", "knockkit", "notebooks", "papermill_runs/parameters"
            )
            return git("rev-parse", "--short=12", "HEAD") + ("-modified" if changed else "")
    except (OSError, subprocess.CalledProcessError):
        pass
    return "unknown"


def _add_provenance(content: NotebookNode, run: Run, commit: str) -> None:
    versions = {"python": platform.python_version(), **library_versions()}
    shown = [out.get("data", {}) for cell in content.cells for out in cell.get("outputs", [])]
    earlier = max((data.get(CLAIMS_TYPE, {}).get("saved_seconds", 0) for data in shown), default=0)
    content.metadata["knockkit"] = {
        "format": RECORD_FORMAT,
        "notebook": run.notebook.name,
        "size": run.size,
        "commit": commit,
        "parameters": run.parameters,
        "versions": versions,
        "seconds": round(run.seconds),
        "saved_seconds": earlier,
        "resumable": run.resumable,
    }
    values = "\n".join(f"    {name} = {value!r}" for name, value in run.parameters.items())
    libraries = ", ".join(f"{name} {number}" for name, number in versions.items())
    duration = f"{run.seconds:.0f} s"
    if earlier:
        duration += f" and {earlier} s of replicates that earlier runs had saved"
    text = (
        f"---\n**About this run.** Size `{run.size}`, commit `{commit}`, {duration}, "
        f"with {libraries}.\n\n{values}"
    )
    cell = nbformat.v4.new_markdown_cell(text, id="provenance", metadata={"tags": ["provenance"]})
    content.cells.append(cell)


def _join_streams(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Join consecutive pieces of printed text, since where the kernel splits it varies by run."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and output.output_type == "stream" and output.name == joined[-1].get("name"):
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def _hide_paths(output: NotebookNode) -> None:
    for holder in (output, output.get("data", {})):
        for key in {"text", "text/plain", "evalue"} & holder.keys():
            holder[key] = without_paths(holder[key])
    if "traceback" in output:
        output.traceback = [*map(without_paths, output.traceback)]


def without_paths(text: str) -> str:
    """Replace the paths of the environment, of knockkit and of the home folder by placeholders.

    Windows writes either slash between folders, and a string's repr doubles the backslash.
    """
    for path, name in ((sys.prefix, "<environment>"), (ROOT, "<knockkit>"), (Path.home(), "~")):
        parts = re.split(r"[\\/]", str(path))
        if parts[-1]:
            text = re.sub(r"[\\/]{1,2}".join(map(re.escape, parts)) + r"(?=[\\/])", name, text)
    return text
