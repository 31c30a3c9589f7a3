import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import knockkit as kk
from knockkit.cleaning import make_design
from knockkit.cleaning.repeats import find_repeats

TABLES = 30
# At level 0.1, with three standard errors.
MOST = TABLES * 0.1 + 3 * np.sqrt(TABLES * 0.1 * 0.9)


@pytest.mark.parametrize(
    "site",
    [np.arange(300) // 30, np.repeat([f"s{k}" for k in range(55)], [20] * 10 + [4] * 45)],
    ids=["codes", "small levels"],
)
def test_sites_that_shift_everything_give_no_false_discoveries(site):
    codes, false, found = pd.factorize(site)[0], 0, 0
    for seed in range(TABLES):
        rng = np.random.default_rng(seed)
        values = rng.normal(size=(len(site), 6)) + 2 * rng.normal(size=55)[codes, None]
        X, y = pd.DataFrame(values[:, 1:], columns=list("abcde")).assign(site=site), values[:, 0]
        false += bool(kk.select(X, y, covariates="site", rng=seed).selected)
        if seed < 3:
            found += "a" in kk.select(X, y + X["a"] / 2, covariates="site", rng=seed).selected
    assert false <= MOST and found == 3


def test_which_covariates_are_fitted_by_level(X, y):
    def width(values, **options):
        return make_design(X.assign(z=values), y, covariates="z", **options).X.shape[1] - 4

    codes = 10 * (np.arange(60) % 6)
    assert width(codes, tidy=True) == width(codes, categorical="z") == 5
    assert width(codes, numeric="z", tidy=True) == width(codes + 0.5, tidy=True) == 1
    assert width(np.arange(60) % 41 + 18, tidy=True) == 1
    assert width([*"u" * 57, *"pqr"], tidy=True) == 3
    assert "fitted as a straight line" in make_design(X.assign(z=codes), y, covariates="z").notes[0]


@pytest.mark.parametrize("coarse", [np.asarray, np.round, np.sign])
@pytest.mark.parametrize("times", [9, [1] * 25 + [9] * 5])
def test_copies_are_found(coarse, times):
    cases = np.repeat(np.arange(30), times)
    values = coarse(np.random.default_rng(0).normal(size=(30, 21)))[cases]
    assert_array_equal(find_repeats(values[:, 1:], np.sign(values[:, 0])), cases)


@pytest.mark.parametrize(("n", "p"), [(30, 3), (300, 3), (300, 12), (3000, 30)])
@pytest.mark.parametrize("shared", [0, 3])
@pytest.mark.parametrize("cut", [0, 2])
def test_rows_of_few_values_repeat_by_chance(n, p, shared, cut):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(n, p + 1)) + shared * rng.normal(size=(n, 1))
    X = 1.0 * (values[:, 1:] > cut)
    for y in (values[:, 0] > cut, rng.poisson(1 + X[:, 0]), rng.random(n) < 0.1):
        assert find_repeats(X, 1.0 * y) is None


def test_copies_are_one_unit_or_get_a_warning():
    values = np.random.default_rng(0).normal(size=(30, 6)).repeat(9, axis=0)
    X, y = values[:, 1:], values[:, 0]
    assert "count as one unit, so there are 30" in str(kk.select(X, y, rng=0).notes)
    for method in (kk.KnockoffFilter(), kk.Calibrated(exact=True)):
        assert "Warning: 240 of the 270 rows" in str(kk.select(X, y, method=method, rng=0).notes)
    assert "repeat" not in str(kk.select(X, y, units=range(270), rng=0).notes)
