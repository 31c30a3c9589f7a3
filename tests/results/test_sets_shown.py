"""Sets, long tables and results with nothing tested, in each form that a result takes."""

import io
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import knockkit as kk
from knockkit.base.notes import Note
from knockkit.cleaning import make_design
from knockkit.results.report import as_report
from knockkit.tables import as_csv

NAMES = ["dose", "=1+1<script>$x_$", "left, upper", "up", "down", "noise"]


def result_of(names, sets, selected=0, tested=0):
    """The first variables are selected, and all after the first `tested` are screened out."""
    places, numbers = np.arange(len(names)), pd.array(sets, dtype="Int64")
    columns = {
        "selected": places < selected,
        "e_value": 100.0 * (places < selected),
        "q_value": np.where(places < selected, 0.05, 1),
        "sign": 1,
        "p_value": np.where(places < tested, 0.01, np.nan),
        "screened": places >= tested,
        "set": numbers,
        "set_p_value": 0.002 * numbers.to_numpy(float, na_value=np.nan),
    }
    table = pd.DataFrame(columns, pd.Index(names, name="variable"))
    statistics = 1.0 * (places < tested)[None]
    return kk.Selection(table, statistics, "fdr", 0.1, kk.Calibrated(), "Proved.", (), 0)


def names_in(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


@pytest.fixture
def with_sets():
    return result_of(NAMES, [None, 1, 1, 2, 2, None], selected=1, tested=2)


def test_the_text_lists_each_set(with_sets):
    text = repr(with_sets)
    assert text.startswith("1 of 6 variables selected at fdr=0.1; 2 sets found")
    assert f'  1    2   0.002  {NAMES[1]}, "left, upper"\n  2    2   0.004  up, down\n' in text


def test_the_pages_list_each_set_as_text(with_sets):
    report = as_report(with_sets, "y")
    for page in (with_sets._repr_html_(), report):
        assert "<bdi>up, down</bdi>" in page and "at least one variable that matters" in page
        assert "&lt;script&gt;$x_$, " in page and "<script" not in page
    assert report.count("<td>in set 2</td>") == 2 and "also looked for sets" in report


def test_the_plot_draws_each_set_as_a_band_around_its_members(with_sets):
    ax = with_sets.plot()
    ax.figure.savefig(io.BytesIO())
    lines = dict(zip(names_in(ax), ax.get_yticks(), strict=True))
    inside = [
        [name for name, line in lines.items() if 0 < line - band.get_y() < band.get_height()]
        for band in ax.patches
    ]
    assert inside == with_sets.sets
    assert "set 2: at least one of 2 matters (p-value 0.004)" in [t.get_text() for t in ax.texts]


def test_many_discoveries_leave_room_for_a_set():
    ax = result_of(range(50), [None] * 48 + [1, 1], selected=40, tested=40).plot()
    assert len(names_in(ax)) == 30 and names_in(ax)[-2:] == ["48", "49"]


def test_the_csv_numbers_the_sets(with_sets):
    written = pd.read_csv(io.StringIO(as_csv(with_sets)), dtype=str, keep_default_na=False)
    assert written["set"].tolist() == ["", "1", "1", "2", "2", ""]
    assert written["set_p_value"].tolist() == ["", "0.002", "0.002", "0.004", "0.004", ""]


def test_the_whole_table_is_not_spelled_out():
    result = result_of([f"gene{j}" for j in range(500)], [1] * 500)
    assert "1 set found, the whole table" in repr(result) and "gene" not in repr(result)
    ax = result.plot()
    assert names_in(ax) == [] and "one of 500 matters" in ax.texts[0].get_text()


@pytest.mark.parametrize("count", [5, 100])
def test_with_nothing_tested_no_column_is_called_strong(count):
    ax = result_of(range(count), [None] * count).plot()
    ax.figure.savefig(io.BytesIO())
    assert names_in(ax) == [] and "strongest" not in ax.get_title()
    assert "none passed the screen" in ax.get_title()


def test_a_table_in_a_box_gives_its_count_of_rows(with_sets):
    page = as_report(result_of(range(1200), [None] * 1200, selected=70, tested=70), "y")
    counts = re.findall(r'>([\d,]+) rows<.*\n<div class="scroll long"', page)
    assert counts == ["70", "1,200"] and page.count('"scroll long"') == 2
    assert '"count"' not in as_report(with_sets, "y")


def test_all_that_explains_an_empty_answer_precedes_the_notes_on_the_data():
    X = np.random.default_rng(0).normal(size=(30, 7))
    design = replace(make_design(X[:, 1:], X[:, 0]), notes=(Note("A cell was filled."),))
    notes = ("None is selected.", "y is predictable.", *design.notes)
    page = as_report(replace(result_of(NAMES, [1] * 6), notes=notes), "y", design=design)
    places = [page.index(words) for words in (*notes[:2], "The data that were used", notes[2])]
    assert places == sorted(places)
