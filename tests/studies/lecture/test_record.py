import json

import pandas as pd
import pytest

from knockkit.runs.catalog import find, tagged
from knockkit.runs.scoreboard import CLAIMS_TYPE
from knockkit.studies import Claims, Record
from knockkit.studies.lecture import record as module

NAME, FULL = "knockoff_filter", {"n": 3001, "replicates": 500}


def scores(power):
    rows = [("knockoff+", size, power + shift) for size in (1, 2) for shift in (-0.1, 0.1)]
    return pd.DataFrame(rows, columns=["method", "size", "power"])


@pytest.fixture
def recorded(tmp_path, monkeypatch):
    """A record in which the power is 0.8."""
    monkeypatch.setattr(module, "RECORDS", tmp_path)
    record = Record(NAME, FULL)
    record.curves("Figure 1", scores(0.8), "size", "power")
    record.table("names", pd.DataFrame({"name": ["1.10", "NA"], "p": [1.234567e-9, None]}))
    claims = Claims("candes-2018", record)
    claims.of("paper").observed("Figure 1", "It works", True, ours=0.8, published=0.8)
    about = {"format": 2, "parameters": record.parameters}
    cells = [*tagged(find(NAME).read(), "parameters")]
    cells.append({"outputs": [{"data": claims._repr_mimebundle_()}]})
    (tmp_path / f"{NAME}.ipynb").write_text(
        json.dumps({"metadata": {"knockkit": about}, "cells": cells})
    )


@pytest.mark.parametrize(
    ("changes", "shown"),
    [
        ({}, True),
        ({"n_jobs": 1}, True),
        ({"use_record": False}, False),
        ({"seed": 3}, False),
        ({"replicates": 77}, False),
        ({"replicates": 5000}, False),
        ({"fdr": 0.2}, False),
        (FULL, False),
    ],
)
def test_the_record_is_drawn_only_on_its_own_design(recorded, changes, shown):
    record = Record(NAME, changes)
    ax = record.curves("Figure 1", scores(0.3), "size", "power")
    (curve,), (caption,) = ax.lines, ax.figure.texts
    assert curve.get_ydata() == pytest.approx([0.8 if shown else 0.3] * 2)
    assert caption.get_text() == ("Source: the record" if shown else "Source: this run")
    assert record.shown == shown


def test_the_closing_table_gives_the_records_verdicts_and_stores_the_runs(recorded):
    claims = Claims("candes-2018", Record(NAME, {}))
    claims.of("paper").observed("Figure 1", "It works", False, ours=0.3, published=0.8)
    shown = claims._repr_mimebundle_()
    assert shown["text/html"].index("holds") < shown["text/html"].index("differs")
    assert [row["verdict"] for row in shown[CLAIMS_TYPE]["rows"]] == ["differs"]


def test_a_table_comes_back_with_its_text_and_its_small_numbers(recorded):
    table = Record(NAME, {}).table("names", pd.DataFrame({"name": ["live"]}))
    assert table["name"].tolist() == ["1.10", "NA"]
    assert table["p"][0] == pytest.approx(1.234567e-9, rel=1e-5) and table["p"].isna()[1]


def test_a_result_is_never_taken_for_another(recorded):
    record = Record(NAME, {})
    with pytest.warns(UserWarning, match="holds no result 'new'"):
        record.table("new", scores(0.3))
    record.table("names", scores(0.3))
    with pytest.raises(ValueError, match="Two results are named"):
        record.table("names", scores(0.3))
