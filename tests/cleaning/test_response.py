import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from knockkit.cleaning import make_design


@pytest.mark.parametrize(
    ("response", "classes", "codes"),
    [
        ([True, False] * 30, 2, [1, 0, 1]),
        ([7, 3] * 30, 2, [1, 0, 1]),
        (["well", "ill", "Well ", "ill"] * 15, 2, [1, 0, 1]),
        (list("cab") * 20, 3, [2, 0, 1]),
        (pd.Categorical([5, 1, 3] * 20, [3, 5, 1, 9]), 3, [1, 2, 0]),
        ([5, 1, 3] * 20, 0, [5, 1, 3]),
        (["5", "1", "3.5"] * 20, 0, [5, 1, 3.5]),
        (pd.DataFrame({"y": pd.Categorical([5, 1, 3] * 20)}), 3, [2, 0, 1]),
    ],
)
def test_kinds_of_response(X, response, classes, codes):
    design = make_design(X, response, tidy=True)
    assert design.classes == classes and design.y[:3].tolist() == codes
    assert bool(design.notes) == bool(classes)


@pytest.mark.parametrize(
    ("response", "message"),
    [
        ([*range(59), "lost"], "y holds numbers, but 'lost' in row 59"),
        ([*range(59), np.inf], "y has 1 infinite .* row 59"),
        (["well", "ill"] * 29 + ["well", "il"], "at least 5 rows, but 'il' has 1 row"),
        ([0] * 58 + [1, 1], "at least 5 rows, but 1 has 2 rows"),
        ([1, 2, 3] + [None] * 57, "only 3 of 60 rows"),
        (pd.date_range("2020", periods=60), "y holds dates"),
        (pd.Series(range(60), range(1, 61)), "different indexes"),
        (np.ones((60, 2)), "one value for each row"),
    ],
)
def test_refusals(X, response, message):
    with pytest.raises(ValueError, match=message):
        make_design(X, response, tidy=True)


def test_rows_without_y_are_left_out_unless_a_sampler_may_count_them(X, y):
    y = y.mask(y.index < 2)
    design = make_design(X, y, tidy=True)
    assert_array_equal(design.X, X[2:])
    assert_array_equal(design.y, y[2:])
    assert "missing y: 2 of 60 rows" in design.notes[0]
    with pytest.raises(ValueError, match="y has 2 missing"):
        make_design(X, y)


def test_rare_classes_among_many_are_left_out(X):
    design = make_design(X, [*"uvw" * 19, *"ppq"], tidy=True)
    assert design.response_levels == tuple("uvw") and len(design.X) == 57
    assert "3 of 60 rows, in 'p', 'q'" in design.notes[0]


def test_a_copy_of_y_is_refused(X, y):
    thirds = pd.qcut(y, 3, labels=["low", "middle", "high"])
    for response, copy in [
        (y, (3 - 2 * y).astype("float32")),
        (y, y.mask(y.index < 20)),
        (y > 0, np.where(y > 0, "ill", "well")),
        (thirds, thirds.cat.codes**2),
        (thirds, thirds.astype(str).str.upper()),
    ]:
        with pytest.raises(ValueError, match=r"copy of y.* column 'leak'"):
            make_design(X.assign(leak=copy), response, tidy=True)
    assert make_design(X.assign(close=y + X["a"] / 100), y, tidy=True).is_plain
    assert make_design(X.assign(part=thirds == "low"), thirds, tidy=True).is_plain


def test_with_a_sampler_only_y_itself_is_refused(X, y):
    assert make_design(X.to_numpy(), X["a"]).is_plain
    with pytest.raises(ValueError, match=r"copy of y.* column 'outcome'"):
        make_design(X.join(y), y)
