"""What is kept of a run: a tidy notebook that says where it came from, and a page."""

import copy
import platform
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from knockkit.base.files import write_text
from knockkit.base.locations import ROOT
from knockkit.runs.catalog import tagged
from knockkit.runs.execute import Run
from knockkit.runs.scoreboard import RECORD_FORMAT

LIBRARIES = (
    "knockkit",
    "numpy",
    "scipy",
    "scikit-learn",
    "numba",
    "pandas",
    "statsmodels",
    "cvxpy",
)
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def save(run: Run, folder: Path, commit: str) -> Path | None:
    """Write the notebook and its page, and return the page. A failure goes to a file of its own."""
    if run.executed is None:
        return None
    failed = folder / f"{run.notebook.name}.failed.ipynb"
    content = tidy(run.executed)
    if run.error:
        write_notebook(failed, content)
        return failed
    from knockkit.runs.page import as_page

    _add_provenance(content, run, commit)
    page, html = folder / f"{run.notebook.name}.html", as_page(content, run.notebook.title)
    write_notebook(folder / f"{run.notebook.name}.ipynb", content)
    write_text(page, html)
    failed.unlink(missing_ok=True)
    return page


def write_notebook(file: Path, content: NotebookNode) -> None:
    write_text(file, nbformat.writes(content) + "\n")


def tidy(executed: NotebookNode) -> NotebookNode:
    """A copy without timings, spent progress bars and the paths of this machine."""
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
            cell.outputs = _joined([out for out in cell.outputs if out.get("data") != {}])
            for output in cell.outputs:
                _hide_paths(output)
    for cell in tagged(content, "injected-parameters"):
        cell.id = "injected-parameters"
    return content


def headlines(content: NotebookNode) -> str:
    """The text that the cells tagged `headline` gave."""
    outputs = [output for cell in tagged(content, "headline") for output in cell.get("outputs", [])]
    texts = [out.get("text") or out.get("data", {}).get("text/plain", "") for out in outputs]
    return "\n".join(text.rstrip() for text in texts if not text.startswith("<Figure"))


def current_commit() -> str:
    """The checkout's commit, marked if anything but the runs' own results has changed since."""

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
    versions = {"python": platform.python_version(), **{name: version(name) for name in LIBRARIES}}
    content.metadata["knockkit"] = {
        "format": RECORD_FORMAT,
        "notebook": run.notebook.name,
        "size": run.size,
        "commit": commit,
        "parameters": run.parameters,
        "versions": versions,
        "seconds": round(run.seconds),
        "resumable": run.resumable,
    }
    values = "\n".join(f"    {name} = {value!r}" for name, value in run.parameters.items())
    libraries = ", ".join(f"{name} {number}" for name, number in versions.items())
    saved = " (without any replicates that an earlier run had saved)" * run.resumable
    text = (
        f"---\n**About this run.** Size `{run.size}`, commit `{commit}`, {run.seconds:.0f} s"
        f"{saved}, with {libraries}.\n\n{values}"
    )
    cell = nbformat.v4.new_markdown_cell(text, id="provenance", metadata={"tags": ["provenance"]})
    content.cells.append(cell)


def _joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Printed text in one piece: where the kernel cuts it depends on timing."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and output.output_type == "stream" and output.name == joined[-1].get("name"):
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def _hide_paths(output: NotebookNode) -> None:
    def hidden(value: Any) -> Any:
        if isinstance(value, list):
            return [hidden(line) for line in value]
        for path, name in ((sys.prefix, "<environment>"), (ROOT, "<knockkit>"), (Path.home(), "~")):
            if len(str(path)) > 1:
                value = value.replace(f"{path}/", f"{name}/")
        return value

    for holder, key in (
        (output, "text"),
        (output, "traceback"),
        (output.get("data", {}), "text/plain"),
    ):
        if key in holder:
            holder[key] = hidden(holder[key])
