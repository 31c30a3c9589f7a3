"""Every notebook has the agreed parts, and runs through papermill."""

import ast
import re
from itertools import pairwise

import nbformat
import numpy as np
import pytest

import knockkit as kk
from knockkit.base.locations import PARAMETERS, RECORDS
from knockkit.datasets import load_published
from knockkit.runs.catalog import notebooks, tagged
from knockkit.runs.parameters import read_parameters
from knockkit.runs.scoreboard import CLAIMS_TYPE, ORIGINS, read_record, read_stored_run
from knockkit.studies import designs
from knockkit.studies.designs import shared

every_notebook = pytest.mark.parametrize("notebook", notebooks().values(), ids=notebooks())
RECORDED = [notebook for notebook in notebooks().values() if notebook.has_record]


def outputs(content):
    return [output for cell in content.cells for output in cell.get("outputs", [])]


def warnings_in(content):
    return [out for out in outputs(content) if "stderr" in out.values() or "error" in out.values()]


@every_notebook
def test_parts(notebook):
    content = notebook.read()
    assert notebook.title.endswith("?")
    assert all("  # " in line for line in tagged(content, "parameters")[0].source.splitlines())
    assert 2 <= len(tagged(content, "exercise")) <= min(4, len(tagged(content, "solution")))
    shown = {kind for output in outputs(content) for kind in output.get("data", {})}
    assert "image/png" in shown and (CLAIMS_TYPE in shown) == notebook.has_record
    assert tagged(content, "check")
    assert "hollow" not in "".join(cell.source for cell in content.cells).lower()
    assert notebook.defaults().get("use_record")
    assert not warnings_in(content) and not tagged(content, "injected-parameters")
    for cell in content.cells:
        for link in re.findall(r"\]\(([\w./-]+\.(?:ipynb|md))\)", cell.source):
            assert (notebook.path.parent / link).exists(), link


@pytest.mark.parametrize("notebook", RECORDED, ids=lambda notebook: notebook.name)
def test_a_lecture_shows_its_record(notebook):
    content, kept = notebook.read(), read_stored_run(RECORDS / f"{notebook.name}.ipynb")
    sources = "".join(cell.source for cell in content.cells)
    assert f"records/{notebook.name}.ipynb)" in sources and "## Further reading" in sources
    assert "quick size" not in sources
    folded = tagged(content, "claims")
    assert all(cell.metadata.jupyter.source_hidden for cell in folded)
    stored = folded[-1].outputs[-1].data[CLAIMS_TYPE]
    assert all(row["origin"] in ORIGINS for row in stored["rows"])
    assert stored.get("recorded") == kept.claims and kept.tables


@pytest.mark.parametrize("model", ["linear", "logistic"])
def test_the_shared_draws_are_those_that_the_lecture_writes_out(model):
    cells = notebooks()["power_and_variability"].read().cells
    written = ast.parse(next(cell.source for cell in cells if "def simulate(" in cell.source))
    written.body = [node for node in written.body if isinstance(node, ast.FunctionDef)]
    deviations = load_published("ren_barber_coefficients")["deviation"].to_numpy()
    names = {"kk": kk, "designs": designs, "deviations": deviations, "fdr": 0.1}
    exec(compile(written, "the lecture", "exec"), names)

    size = {"n": 120, "p": 12, "signals": 4}
    data, W = names["simulate"](np.random.default_rng(0), model, 20, 2, size)
    fit = shared._data_set(np.random.default_rng(0), model, 2, amplitude=20, **size)
    assert W.any() and np.array_equal(fit["W"], W) and np.array_equal(fit["real"], data.signals)


def test_each_notebook_links_to_the_next():
    for notebook, following in pairwise(notebooks().values()):
        assert f"{following.path.name})" in "".join(cell.source for cell in notebook.read().cells)


@every_notebook
def test_sizes(notebook):
    quick = read_parameters(PARAMETERS / f"{notebook.name}.quick.yaml")
    assert notebook.parameters("quick", quick) == notebook.defaults()
    assert notebook.has_record == (notebook.name != "your_data")
    for size in ("record", "paper") if notebook.has_record else ():
        assert notebook.parameters(size, {}) != notebook.defaults()
        assert notebook.parameters(size, {})["seed"] == 0


@pytest.mark.notebook
@every_notebook
def test_runs(notebook, run_quickly):
    executed = run_quickly(notebook.name)
    assert not warnings_in(nbformat.read(executed, 4))
    if notebook.has_record:
        shown = tagged(nbformat.read(executed, 4), "claims")[-1].outputs[-1].data[CLAIMS_TYPE]
        assert shown["rows"]
        assert shown["recorded"] == read_record(RECORDS / f"{notebook.name}.ipynb")[1]
