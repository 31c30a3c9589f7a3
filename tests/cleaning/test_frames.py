import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import knockkit as kk
from knockkit.cleaning import make_design

pl, pa = pytest.importorskip("polars"), pytest.importorskip("pyarrow")


@pytest.mark.parametrize(
    "convert", [pl.from_pandas, lambda X: pl.from_pandas(X).lazy(), pa.Table.from_pandas]
)
def test_names_and_types_are_kept(X, y, convert):
    X = X.assign(
        text=[None, *"uv" * 29, "u"],
        code=pd.Categorical(["1", "2", "3"] * 20),
        flag=pd.array([True, None, False] + [True, False, False] * 10 + [True] * 27),
        whole=pd.array([None, *np.arange(59) % 7], dtype="Int64"),
        day=pd.date_range("2020", periods=60),
    )
    expected, design = (
        make_design(X, y, tidy=True),
        make_design(convert(X), pl.Series(y), tidy=True),
    )
    assert_array_equal(design.X, expected.X)
    assert design.columns.equals(expected.columns) and design.notes == expected.notes


def test_responses_and_units(X, y):
    grades = pl.Series(["low", "high", "mid"] * 20, dtype=pl.Enum(["low", "mid", "high"]))
    design = make_design(X, grades, units=pa.chunked_array([np.arange(60) // 2]), tidy=True)
    assert design.response_levels == ("low", "mid", "high") and design.units.max() == 29
    times = pl.DataFrame({"time": y.abs(), "event": X["a"] + y > 0})
    assert make_design(X, times).family == "survival"


def test_the_selector(X, y):
    table = pl.from_pandas(X.assign(text=list("uvw") * 20))
    selector = kk.KnockoffSelector(random_state=0).set_output(transform="polars")
    assert selector.fit_transform(table, pl.Series(y + 3 * X["b"]))["b"].equals(table["b"])
