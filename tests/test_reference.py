"""The reference covers the public names, and the papers' methods and lectures link both ways."""

import inspect
import re

import pytest

import knockkit as kk
from book.docstrings import linked
from book.links import relink
from book.public import entries
from knockkit import datasets, studies
from knockkit.runs.catalog import find, notebooks

PAPERS_METHODS = [
    "KnockoffFilter",
    "Derandomized",
    "QuantileAggregation",
    "ConditionalRandomization",
]


def test_every_public_name_and_result_has_a_page():
    pages = {entry.name: entry for entry in entries()}
    for module in (kk, studies, datasets):
        for name in set(module.__all__) - {"designs"}:
            assert f"{module.__name__}.{name}" in pages
    assert {"knockkit.studies.designs.ar1", "knockkit.tables.read_table"} <= set(pages)
    assert {"Selection", "Decision", "FittedGaussian", "Rehearsal"} <= {
        entry.value.__name__ for entry in pages.values() if entry.is_result
    }
    assert list(pages["knockkit.Derandomized"].members) == ["decide"]


@pytest.mark.parametrize("name", PAPERS_METHODS)
def test_a_method_and_its_lectures_link_to_each_other(name):
    lectures = re.findall(r"lecture\s+`(\w+)`", getattr(kk, name).__doc__)
    assert lectures
    for lecture in lectures:
        assert f"[`{name}`](" in find(lecture).read().cells[0].source


def test_the_lectures_that_docstrings_name_exist():
    text = " ".join(getattr(kk, name).__doc__ for name in kk.__all__)
    assert {"start_here"} < set(re.findall(r"lecture\s+`(\w+)`", text)) <= set(notebooks())


def test_a_lecture_links_to_the_file_that_defines_the_name():
    found = 0
    for notebook in notebooks().values():
        prose = "".join(cell.source for cell in notebook.read().cells)
        for name, file in re.findall(r"\[`(\w+)`\]\(([\w./]+\.py)\)", prose):
            assert (notebook.path.parent / file).samefile(inspect.getfile(getattr(kk, name)))
            found += 1
    assert found >= len(PAPERS_METHODS)


def test_in_the_book_that_link_leads_to_the_reference():
    page, downloads = find("start_here").path, set()
    text = relink("[`select`](../knockkit/api/pipeline.py)", page, page.parent, downloads)
    assert text == "[`select`](../api/names/knockkit.select.rst)" and not downloads


def test_what_a_docstring_mentions_becomes_a_link():
    assert linked("See docs/checks.md, `select`, `fdr` and the lecture `start_here`.") == (
        "See :doc:`/docs/checks`, :py:obj:`select <knockkit.select>`, `fdr` and the lecture "
        ":doc:`start_here </notebooks/start_here>`."
    )
    assert linked(":obj:`select` and ``select``") == ":obj:`select` and ``select``"
