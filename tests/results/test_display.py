import io
import re
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_diabetes

import knockkit as kk
from knockkit.base.notes import Note, Severity
from knockkit.results.report import as_report
from knockkit.tables import as_csv

HOSTILE = "=1+1<script>$x_$"
NAMES = {"bmi": "<script>alert(1)</script>", "s5": "$\\nosuch{$", "bp": "red\x1b[31m\nline"}


def test_names_stay_text_everywhere():
    X, y = load_diabetes(return_X_y=True, as_frame=True)
    result = kk.select(X.rename(columns=NAMES), y, method=kk.Derandomized(3, 20), rng=0)
    assert set(NAMES.values()) <= set(result.selected)
    assert "\x1b" not in repr(result) and NAMES["bmi"] in repr(result)
    for page in (result._repr_html_(), as_report(result, "<script>")):
        assert "<script" not in page and "&lt;script&gt;alert(1)" in page
    ax = result.plot()
    ax.figure.savefig(io.BytesIO())
    assert NAMES["s5"] in [label.get_text() for label in ax.get_yticklabels()]
    plt.close(ax.figure)


@pytest.fixture
def grouped():
    """Two groups, two single variables and a covariate, from a method without contests."""
    table = pd.DataFrame(
        {
            "selected": [False, True, True, True, False, False, False],
            "e_value": [np.nan, 50, 900, 50, 0, 0, 2],
            "q_value": [np.nan, 0.04, 0.004, 0.04, 1, 1, 0.7],
            "sign": [0, 0, -1, 0, 0, 0, 1],
            "share_won": np.nan,
            "p_value": [np.nan, 1e-3, 1e-9, 1e-3, 0.9, 0.9, 0.1],
            "group": [None, HOSTILE, "dose", HOSTILE, "pair", "pair", "noise"],
        },
        index=pd.Index(["age", "left", "dose", "right", "up", "down", "noise"], name="variable"),
    )
    notes = ("A plain note.", "Warning: <b> does not fit.")
    statistics = np.array([[0, 3, 6, 3, 0.1, 0.1, 1.5]])
    method = kk.ConditionalRandomization()
    return kk.Selection(table, statistics, "fdr", 0.1, method, "Proved.", notes, 7)


def test_a_group_counts_once_and_a_covariate_not_at_all(grouped):
    assert repr(grouped).startswith(
        "2 of 4 groups selected at fdr=0.1 (3 of 6 variables; 1 other column not tested)"
    )
    ax = grouped.plot()
    ax.figure.savefig(io.BytesIO())
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert names == ["dose", f"{HOSTILE} (group of 2)", "noise", "pair (group of 2)"]
    assert not any(label.get_parse_math() for label in ax.get_yticklabels())
    plt.close(ax.figure)


def test_warnings_come_first_and_stand_out(grouped):
    text, page = repr(grouped), grouped._repr_html_()
    assert text.index("!! Warning: <b>") < text.index("dose") < text.index("A plain note")
    assert page.index('bold">Warning: &lt;b&gt;') < page.index("dose") < page.index("A plain note")


def test_the_report_explains_only_what_it_shows(grouped):
    page = as_report(grouped, "y")
    words = re.sub('base64,[^"]*', "", page)
    for part in ("An e-value", "A p-value", "1e-09", "Proved.", "Seed 7", np.__version__):
        assert part in words
    assert not re.search('wins a draw|nan|>None|<script|href="(?!data:)|https?:', words)
    assert page.count("src=") == page.count('src="data:image/svg+xml') == 1
    bare = replace(grouped, table=grouped.table.drop(columns=["share_won", "p_value", "group"]))
    assert "p-value" not in repr(bare) and "3 of 6 variables selected" in repr(bare)


def test_the_gravest_warning_leads(grouped):
    notes = (
        Note("A name is garbled.", "", Severity.GARBLED_NAMES),
        "Warning: New.",
        Note("Left out: a.", "", Severity.UNUSED_DATA),
        Note("These are codes.", "Empty them.", Severity.WRONG_RESULT),
    )
    for shown in (repr(result := replace(grouped, notes=notes)), as_report(result, "y")):
        places = [shown.index(words) for words in ("are codes", "New.", "Left out", "is garbled")]
        assert places == sorted(places)


def test_no_evidence_is_shown_as_zero(grouped):
    table = grouped.table.copy()
    table.loc["dose", ["p_value", "q_value"]], table.loc["noise", "p_value"] = 0.0, np.nan
    result = replace(grouped, table=table)
    page = as_report(result, "y")
    assert "<1e-300" in repr(result) and "&lt;1e-300" in page
    assert pd.read_csv(io.StringIO(as_csv(result)))["p_value"].min() > 0
    assert re.search(
        r"noise</bdi></td><td>too weak to test</td>(<td>(<bdi></bdi>)?</td>)+</tr>", page
    )
    ax = result.plot()
    drawn = [row for line in ax.lines if line.get_marker() == "o" for row in line.get_ydata()]
    assert sorted(drawn) == [0, 1, 3] and [one.xy for one in ax.texts] == [(0, 2)]
    plt.close(ax.figure)


def test_the_csv_names_its_error_rate_and_keeps_groups_as_text(grouped):
    written = pd.read_csv(io.StringIO(as_csv(replace(grouped, error_rate="pfer", level=2))))
    assert written["group"].fillna("")[:3].tolist() == ["", f"'{HOSTILE}", "dose"]
    assert "fdr" not in written and set(written["pfer"]) == {2}
