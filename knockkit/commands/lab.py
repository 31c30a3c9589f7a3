"""Open JupyterLab on the table of contents."""

import json
import os
import tempfile
from argparse import REMAINDER, ArgumentParser, Namespace
from pathlib import Path

from knockkit.base.files import write_text

OWN_COPY = Path("knockkit_course")
HELP = ("-h", "--help")
# Left to itself, JupyterLab shows the source of a Markdown page. A user's own setting still wins.
SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"markdown": "Markdown Preview"}}
}


def describe(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "folder",
        type=Path,
        nargs="?",
        metavar="DIR",
        help=f"a copy from `knockkit notebooks`, or a checkout (default: a student's copy, which "
        f"is made in {OWN_COPY})",
    )
    add("more", nargs=REMAINDER, metavar="...", help="options for JupyterLab, such as --no-browser")


def with_folder(words: list[str]) -> list[str]:
    """The command's words. argparse would refuse a JupyterLab option that follows no folder."""
    if words[:1] == ["lab"] and words[1:] and words[1][:1] == "-" and words[1] not in HELP:
        return ["lab", str(_default_folder()), *words[1:]]
    return words


def run(options: Namespace) -> int:
    folder = options.folder or _default_folder()
    if folder == OWN_COPY:
        _complete_copy(folder)
    page = f"/lab/tree/{_contents(folder)}"
    from jupyterlab.labapp import LabApp

    with tempfile.TemporaryDirectory(prefix="knockkit-") as config:
        file = Path(config, "labconfig", "default_setting_overrides.json")
        write_text(file, json.dumps(SETTINGS))
        paths = filter(None, [config, os.environ.get("JUPYTER_CONFIG_PATH")])
        os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(paths)
        root = f"--ServerApp.root_dir={folder.resolve()}"
        LabApp.launch_instance([root, f"--LabApp.default_url={page}", *options.more])
    return 0


def _default_folder() -> Path:
    """The working directory if that is a copy already."""
    is_copy = Path("start_here.ipynb").is_file() and Path("docs", "notebooks.md").is_file()
    return Path() if is_copy else OWN_COPY


def _complete_copy(folder: Path) -> None:
    from knockkit.commands.notebooks import copy_course

    copy_course(folder, student=True)
    print("For a copy with the solutions: knockkit notebooks solutions")


def _contents(folder: Path) -> str:
    for page in ("README.md", "notebooks/README.md"):
        if (folder / page).is_file() and (folder / page).with_name("start_here.ipynb").is_file():
            return page
    raise ValueError(f"{folder} has no copy of the notebooks. Make one: knockkit notebooks DIR")
