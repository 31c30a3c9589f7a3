import numpy as np
import pandas as pd
import pytest

from knockkit.cleaning import make_design

a, b, c, e = np.random.default_rng(0).normal(size=(4, 100))
y, i = a + e, np.arange(100)


def warnings(y, **columns):
    notes = make_design(pd.DataFrame({"a": a, **columns}), y, tidy=True).notes
    return " ".join(note for note in notes if note.startswith("Warning:"))


@pytest.mark.parametrize(
    ("values", "code"),
    [(b, -999), (b, -9), (1 + (b > 0), -9), (b > 0, 9), (i % 5 + 1, 99), (i, -99), (b, -32768)],
)
def test_a_code_for_missing(values, code):
    coded = np.where(i < 5, code, values)
    for said, name in ((warnings(y, b=coded), "'b'"), (warnings(coded), "y")):
        assert f"{code} in {name} (5 cells)" in said and f"--missing {code}" in said


@pytest.mark.parametrize(
    "values",
    [
        i % 10,
        np.minimum(i + 18, 99),
        np.sign(b.round()),
        99 * (b > 0),
        (i > 20) * (500 + b),
        i % 19 - 9,
    ],
)
def test_what_is_no_code(values):
    assert not warnings(y, b=values)


@pytest.mark.parametrize(
    ("response", "columns", "named"),
    [
        (y, {"b": np.where(i < 2, 99 * b, 24 - y)}, "column 'b'"),
        (y, {"b": np.exp(y)}, "column 'b'"),
        (y > 0, {"b": (y > 0) ^ (i < 2)}, "column 'b'"),
        (y > 1, {"b": y}, "column 'b'"),
        (a - b, {"b": b, "c": c}, "columns 'a', 'b'"),
    ],
)
def test_a_column_that_all_but_determines_y(response, columns, named):
    assert f"all but determined by {named}." in warnings(response, **columns)


def test_a_strong_predictor_is_no_leak():
    assert not warnings(y, b=y + b / 3) and not warnings(y > 0, b=y + b / 2)
