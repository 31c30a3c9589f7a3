"""A release's notebooks, which teachers have copied out, run unchanged on today's package.

One whose code is still today's is not run a second time: tests/test_notebooks.py runs that code.
"""

import ast
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbformat import v4

from knockkit.base.locations import ROOT
from knockkit.runs.catalog import Notebook, notebooks
from tests.release.interface import resolve
from tests.release.test_interface import RELEASES

RELEASED = [(commit, name) for commit, was in RELEASES.items() for name in was["notebooks"]]


def git(*arguments):
    done = subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True, encoding="utf-8")
    if done.returncode:
        pytest.skip(f"needs git's history: {done.stderr.strip()}")
    return done.stdout


def program(content):
    """What its imports from knockkit bind, by whichever path, and all its other statements."""
    bound, statements = {}, []
    for cell in content.cells:
        for node in ast.parse(cell.source).body if cell.cell_type == "code" else ():
            if isinstance(node, ast.ImportFrom) and node.module.startswith("knockkit"):
                for alias in node.names:
                    bound[alias.asname or alias.name] = id(resolve(f"{node.module}:{alias.name}"))
            else:
                statements.append(ast.dump(node))
    return bound, statements


@pytest.mark.notebook
@pytest.mark.parametrize(("commit", "name"), RELEASED)
def test_a_released_notebook_runs_or_is_todays(commit, name, tmp_path, run_quickly):
    paths = git("ls-tree", "-r", "--name-only", commit, "notebooks").splitlines()
    (path,) = (path for path in paths if Notebook(Path(path)).name == name)
    (copy := tmp_path / Path(path).name).write_text(git("show", f"{commit}:{path}"), "utf-8")
    if program(nbformat.read(copy, 4)) != program(notebooks()[name].read()):
        run_quickly(copy)


@pytest.mark.parametrize(
    ("source", "same"),
    [
        ("from knockkit.formulas.stepup import bh\nbh([0.1], 0.2)  # A comment", True),
        ("from knockkit.stepup import by as bh\nbh([0.1], 0.2)", False),
        ("from knockkit.stepup import bh\nbh([0.1], 0.3)", False),
        ("from knockkit.stepup import bh", False),
    ],
)
def test_only_the_path_of_an_import_may_differ(source, same):
    sources = ("from knockkit.stepup import bh\nbh([0.1], 0.2)", source)
    old, new = (program(v4.new_notebook(cells=[v4.new_code_cell(one)])) for one in sources)
    assert (old == new) == same
