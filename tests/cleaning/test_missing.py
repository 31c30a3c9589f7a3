import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from knockkit.cleaning import make_design


def test_a_few_incomplete_rows_are_left_out(X, y):
    X = X.assign(site=[" ", *"uv" * 29, "u"], once=X.index == 3)
    gappy = X.assign(b=X["b"].astype(object).mask(X.index == 3, "NA"))
    design = make_design(gappy, y, tidy=True)
    complete = make_design(X.drop([0, 3]), y.drop([0, 3]), tidy=True)
    assert_array_equal(design.X, complete.X)
    assert_array_equal(design.y, complete.y)
    assert "2 of 60 rows, which lack values in 'b' (1 cell); 'site' (1 cell)" in design.notes[2]
    assert "constant or empty: 'once'" in design.notes[3]


def test_more_gaps_are_filled_and_the_rest_is_untouched(X, y):
    gaps = X.index % 4 == 0
    X = X.assign(b=X["b"].mask(gaps), site=pd.Series(list("uvw") * 20).mask(gaps))
    design = make_design(X, y, tidy=True)
    assert np.isfinite(design.X).all() and len(design.X) == 60
    assert_array_equal(design.X[~gaps, :4], X.loc[~gaps, list("abcd")])
    assert "'b' (15 cells); 'site' (15 cells)" in design.notes[-1]
    assert "guarantee is then about the filled table" in design.notes[-1]


def test_a_null_relative_gains_nothing_from_the_filling():
    def relative_z(X):
        A = np.column_stack([X, np.ones(n)])
        b, squares = np.linalg.lstsq(A, y)[:2]
        return b[1] / np.sqrt(squares[0] / n * np.linalg.inv(A.T @ A)[1, 1])

    n, rng = 4000, np.random.default_rng(0)
    X = pd.DataFrame(rng.multivariate_normal([5, -5], [[1, 0.7], [0.7, 1]], n))
    y = X[0] + rng.standard_normal(n)
    X[0] = X[0].mask(rng.random(n) < 0.3)
    assert relative_z(X.fillna(X.mean())) > 10
    assert abs(relative_z(make_design(X, y, tidy=True).X)) < 3


def test_a_mostly_empty_column_is_left_out_and_costs_no_rows(X, y):
    X = X.assign(b=X["b"].mask(X.index > 20))
    design = make_design(X, y, tidy=True)
    assert_array_equal(design.X, X[list("acd")])
    assert "empty in over half of the rows: 'b'" in design.notes[0]
    assert make_design(X, y, numeric="b", tidy=True).is_plain
    with pytest.raises(ValueError, match="empty in the covariate 'b'"):
        make_design(X, y, covariates="b", tidy=True)
