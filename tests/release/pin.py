"""Pin the checked-out commit as a release: `make pin-release`.

Its interface, and a file of each stored format, go into a new folder here, which the tests find.
"""

import ast
import inspect
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
import numpy as np
from nbformat import v4

from knockkit import studies
from knockkit.base.locations import DATA, PACKAGE, PARAMETERS, ROOT
from tests.release.interface import (
    describe,
    describe_commands,
    describe_notebooks,
    resolve,
)

EXPORTING = ("knockkit", "knockkit.studies", "knockkit.datasets")
# Prose uses these without importing them.
IN_PROSE = {
    "knockkit": "knockkit",
    "kk": "knockkit",
    "studies": "knockkit.studies",
    "datasets": "knockkit.datasets",
}

# What the stored files hold. The tests compare with these, so they stay as they are.
ROW = {
    "count": 3,
    "share": 0.1,
    "infinite": float("inf"),
    "selected": True,
    "nothing": None,
    "method": "Candès",
    "mask": np.array([True, False]),
    "W": np.array([[0.5, np.nan], [-2, 0]], dtype=np.float32),
}
CELLS = (
    "seed = 0\nlevels = [0.1]",
    "import knockkit as kk\nfrom knockkit import studies\n\n"
    "found = int(kk.bh([0.001, 0.01, 0.9], levels[-1]).sum())\nprint(found)",
    'claims = studies.Claims("candes-2018")\n'
    'claims.exact("Table 1", "BH selects two of three", found == 2, ours=found)\n'
    "claims",
)


def exports():
    yield "knockkit:__version__"
    yield "knockkit.tables:read_table"
    for module in EXPORTING:
        for name in resolve(module).__all__:
            yield f"{module}:{name}"
            if inspect.ismodule(value := resolve(f"{module}:{name}")):
                for inner, member in vars(value).items():
                    if inner[0] != "_" and getattr(member, "__module__", "") == value.__name__:
                        yield f"{module}:{name}.{inner}"


def modules():
    files = PACKAGE.rglob("*.py")
    names = (".".join(file.relative_to(ROOT).with_suffix("").parts) for file in files)
    return sorted({name.removesuffix(".__init__") for name in names} - {"knockkit.__main__"})


def documents():
    """The code and the prose of each notebook, record and page."""
    for folder in ("notebooks", "papermill_runs/records"):
        for file in (ROOT / folder).rglob("[!.]*.ipynb"):
            cells = nbformat.read(file, 4).cells
            prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
            yield [cell.source for cell in cells if cell.cell_type == "code"], prose
    for pattern in ("README.md", "docs/*.md", "data/README.md", "notebooks/README.md"):
        for file in ROOT.glob(pattern):
            yield [], file.read_text("utf-8")


def shown(cells, prose):
    """The names of ours that a document imports or uses, and every attribute that it mentions."""
    blocks = re.findall(r"```python\n(.*?)```", prose, flags=re.S)
    nodes = [node for code in cells + blocks for node in ast.walk(ast.parse(code))]
    quoted = " ".join(re.findall(r"`([^`\n]+)`", prose))
    imports = [*nodes, *map(_statement, re.findall(r"`((?:from|import) knockkit[^`]*)`", prose))]
    bound = dict(IN_PROSE)
    for node in imports:
        for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
            name = f"{node.module}:{alias.name}" if hasattr(node, "module") else alias.name
            if name.startswith("knockkit"):
                bound[alias.asname or alias.name] = name
    uses = [ast.unparse(node) for node in nodes if isinstance(node, ast.Attribute)]
    names = set(bound.values())
    for use in re.findall(r"(?<![\w./])\w+(?:\.\w+)+", " ".join([*uses, quoted])):
        first, *rest = use.split(".")
        if first in bound:
            names.add(_within_modules(bound[first], rest))
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    return names, attributes | set(re.findall(r"\.(\w+)", quoted))


def _statement(code):
    return ast.parse(code).body[0]


def _within_modules(name, attributes):
    """Follow the attributes for as long as they are those of a module."""
    for attribute in attributes:
        if not inspect.ismodule(resolve(name)):
            break
        try:
            resolve(name := f"{name}.{attribute}")
        except ModuleNotFoundError:
            name = ":".join(name.rsplit(".", 1))
    return name


def _only_shown(described, attributes, returned=False):
    """A class that is only ever returned promises the members that the documents use."""
    kept = dict(described)
    if "members" in kept:
        kept["members"] = {
            name: _only_shown(member, attributes)
            for name, member in kept["members"].items()
            if not returned or name in attributes
        }
    if "returns" in kept:
        kept["returns"] = _only_shown(kept["returns"], attributes, returned=True)
    return kept


def interface():
    names, attributes = (
        set().union(*sets) for sets in zip(*(shown(*one) for one in documents()), strict=True)
    )
    return {
        "exports": {module: resolve(module).__all__ for module in EXPORTING},
        "names": {
            name: _only_shown(describe(resolve(name)), attributes)
            for name in sorted({*names, *exports()})
        },
        "commands": describe_commands(),
        "notebooks": describe_notebooks(),
    }


def write_formats(folder):
    def knockkit(*arguments):
        subprocess.run([sys.executable, "-m", "knockkit", *map(str, arguments)], check=True)

    shutil.copy(PARAMETERS / "power_and_variability.record.yaml", folder)
    example = DATA / "example.csv"
    knockkit("select", example, "--response", "y", "--ignore", "id", "--out", folder / "result.csv")
    studies.replicate(
        lambda rng, n: [ROW, ROW], {"n": [10]}, replicates=1, seed=0, save=folder / "replicates"
    )

    with tempfile.TemporaryDirectory() as scratch:
        cells = [v4.new_markdown_cell("# A small notebook"), *map(v4.new_code_cell, CELLS)]
        cells[1].metadata.tags = ["parameters"]
        nbformat.write(v4.new_notebook(cells=cells), source := Path(scratch, "executed.ipynb"))
        knockkit("run", source, "-p", "levels", "0.05,0.2", "--out", Path(scratch, "out"))
        shutil.copy(Path(scratch, "out", source.name), folder)


def main():
    def git(*arguments):
        return subprocess.check_output(["git", "-C", ROOT, *arguments], text=True).strip()

    if git("status", "--porcelain", "--untracked-files=no"):
        sys.exit("A release is a commit. Commit your changes first.")
    folder = Path(__file__).with_name(git("rev-parse", "--short=7", "HEAD"))
    if folder.exists():
        sys.exit(f"{folder.name} is pinned already, and a pin never changes.")
    with tempfile.TemporaryDirectory() as scratch:
        text = json.dumps(interface(), indent=1)
        Path(scratch, "interface.json").write_text(f"{text}\n", "utf-8")
        Path(scratch, "modules.txt").write_text("\n".join(modules()) + "\n", "utf-8")
        write_formats(Path(scratch))
        shutil.copytree(scratch, folder)
    print(f"Pinned. Commit tests/release/{folder.name}.")


if __name__ == "__main__":
    main()
