import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.datasets import load_diabetes

from knockkit.cleaning import make_design

GRADES = pd.Categorical(["low", "high", "mid"] * 20, ["low", "mid", "high"], ordered=True)
TIME, EVENT = np.tile([9.5, 0, 9.5, 20], 15), np.tile([1, 1, 0, 0], 15)


@pytest.mark.parametrize(
    ("response", "asked", "family", "with_a_sampler", "first"),
    [
        ([0, 7, 2] * 20, None, "count", "numeric", [0, 7, 2]),
        ([0, 7, 2.5] * 20, None, "numeric", "numeric", [0, 7, 2.5]),
        ([0, 7, -2] * 20, None, "numeric", "numeric", [0, 7, -2]),
        (load_diabetes().target[:60], None, "numeric", "numeric", [151, 75, 141]),
        ([1, 7, 2] * 20, "count", "count", "count", [1, 7, 2]),
        ([0, 7, 2] * 20, "numeric", "numeric", "numeric", [0, 7, 2]),
        ([0, 7, 2] * 20, "classes", "classes", "classes", [0, 2, 1]),
        ([0, 7, 2] * 20, "ordinal", "ordinal", "ordinal", [0, 2, 1]),
        (GRADES, None, "ordinal", "classes", [0, 2, 1]),
        ([0, 1] * 30, None, "classes", "classes", [0, 1, 0]),
    ],
)
def test_the_family(X, response, asked, family, with_a_sampler, first):
    design = make_design(X, response, family=asked, tidy=True)
    assert design.family == family and design.y[:3].tolist() == first
    assert design.classes == len(design.response_levels)
    assert make_design(X, response, family=asked).family == with_a_sampler


def test_levels_and_contrasts_are_named(X):
    X = X[["a"]].assign(net=["dsl", "fibre", "dsl", "none"] * 15, tv=["yes", "no"] * 30)
    design = make_design(X, GRADES)
    assert design.response_levels == ("low", "mid", "high")
    assert design.contrasts == ("", "fibre vs dsl", "none vs dsl", "yes vs no")


@pytest.mark.parametrize(
    ("response", "warns"),
    [
        (np.rec.fromarrays([EVENT > 0, TIME], names="event,time"), False),
        (np.column_stack([TIME, EVENT]), False),
        (pd.DataFrame({"t": TIME, "e": np.where(EVENT, "Dead", "Alive")}), False),
        (pd.DataFrame({"status": EVENT + 1, "t": TIME}), True),
        (pd.DataFrame({"censored": EVENT, "t": TIME}), True),
    ],
)
def test_censored_times(X, response, warns):
    design = make_design(X, response, tidy=True)
    assert design.family == "survival" and design.classes == 0
    assert_array_equal(design.y, [2, 1, -2, -3] * 15)
    assert any(note.startswith("Warning:") for note in design.notes) == warns
    for leak in (TIME / 7, EVENT):
        with pytest.raises(ValueError, match="copy of y"):
            make_design(X.assign(leak=leak), response, tidy=True)


@pytest.mark.parametrize(
    ("response", "family", "message"),
    [
        (TIME, "count", "whole numbers .* 9.5"),
        (TIME, "survival", "event flag"),
        (TIME, "poisson", "family must be one of"),
        (TIME * 1e200, None, "over 1e100"),
        (TIME * 1e-200, None, "under 1e-100"),
        (GRADES, "numeric", "holds labels"),
        (list(GRADES), "ordinal", "no known order"),
        (np.column_stack([TIME, EVENT]), "count", "two columns"),
        (np.column_stack([TIME, TIME]), None, "neither has just two"),
        (np.column_stack([EVENT, 1 - EVENT]), None, "both have at most two"),
        (np.column_stack([-TIME, EVENT]), None, "at least 0"),
        (np.column_stack([TIME, 0 * EVENT]), None, "some events are needed"),
        (pd.DataFrame({"t": TIME, "e": ["A", "B"] * 30}), None, "holds 'A', 'B'"),
    ],
)
def test_refusals(X, response, family, message):
    with pytest.raises(ValueError, match=message):
        make_design(X, response, family=family, tidy=True)
