"""Open JupyterLab on the table of contents."""

import json
import os
import tempfile
from argparse import REMAINDER, ArgumentParser, Namespace
from pathlib import Path

from knockkit.base.files import write_text

# Left to itself, JupyterLab shows the source of a Markdown page. A user's own setting still wins.
SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"markdown": "Markdown Preview"}}
}


def describe(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="a copy from `knockkit notebooks`, or a checkout")
    add("more", nargs=REMAINDER, metavar="...", help="options for JupyterLab, such as --no-browser")


def run(options: Namespace) -> int:
    page = f"/lab/tree/{_contents(options.folder)}"
    from jupyterlab.labapp import LabApp

    with tempfile.TemporaryDirectory(prefix="knockkit-") as config:
        file = Path(config, "labconfig", "default_setting_overrides.json")
        write_text(file, json.dumps(SETTINGS))
        paths = filter(None, [config, os.environ.get("JUPYTER_CONFIG_PATH")])
        os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(paths)
        root = f"--ServerApp.root_dir={options.folder.resolve()}"
        LabApp.launch_instance([root, f"--LabApp.default_url={page}", *options.more])
    return 0


def _contents(folder: Path) -> str:
    for page in ("README.md", "notebooks/README.md"):
        if (folder / page).is_file() and (folder / page).with_name("start_here.ipynb").is_file():
            return page
    raise ValueError(f"{folder} has no copy of the notebooks. Make one: knockkit notebooks DIR")
