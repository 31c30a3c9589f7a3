"""A notebook's check of a theorem stops the run when the package is broken."""

import nbformat
import pytest

from knockkit.commands.cli import main
from knockkit.runs.catalog import find

DROP_THE_PLUS_ONE = """
from knockkit import evidence

sound = evidence.estimated_fdp
evidence.estimated_fdp = lambda W, t, copies, offset: sound(W, t, copies, 0)
"""


@pytest.mark.notebook
def test_a_broken_threshold_trips_theorem_1(tmp_path, capsys):
    content = find("e_bh_equivalence").read()
    set_up = next(i for i, cell in enumerate(content.cells) if "studies.setup()" in cell.source)
    content.cells.insert(set_up + 1, nbformat.v4.new_code_cell(DROP_THE_PLUS_ONE))
    nbformat.write(content, tmp_path / "broken.ipynb")
    out = tmp_path / "out"

    status = main(["run", str(tmp_path / "broken.ipynb"), "-p", "n_jobs", "1", "--out", str(out)])

    assert status == 1
    assert "AssertionError: Theorem 1: the two lists differ" in capsys.readouterr().err
    assert (out / "broken.failed.ipynb").exists() and not (out / "broken.ipynb").exists()
