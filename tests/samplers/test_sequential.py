from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import knockkit as kk
from knockkit.studies.designs import ar1, ar1_rows


def mixed(n, rng):
    dose = rng.standard_normal(n)
    site = np.argmax(np.outer(dose, [0, 1, -1]) + rng.gumbel(size=(n, 3)), axis=1)
    flag = rng.logistic(dose - 2.5) > 0
    return pd.DataFrame({"dose": np.exp(dose), "site": np.array([*"abc"])[site], "flag": flag})


def exact_s(order, copies):
    """Each variable's variance given the others and all the knockoffs before its own."""
    G, s = ar1(3, 0.5), np.zeros(3)
    for j in order:
        s[j] = 1 / np.linalg.inv(G)[j, j]
        for _ in range(copies):
            row = G[j] - s[j] * (np.arange(len(G)) == j)
            G = np.block([[G, row[:, None]], [row, 1]])
    return s


@pytest.mark.parametrize("copies", [1, 3])
def test_gaussian_rows_get_exchangeable_covariances(copies):
    """A short cut through each column's neighbours would be 0.1 off here."""
    X = ar1_rows(np.random.default_rng(0), 20_000, 3, 0.5)
    versions = np.hstack([X, *kk.Sequential().fit(X, copies).sample(0)])
    found = np.corrcoef(versions.T)
    s = 1 - np.diag(found[:3, 3:6])
    shared = np.kron(np.ones((copies + 1,) * 2), ar1(3, 0.5) - np.diag(s))
    np.testing.assert_allclose(found, shared + np.diag(np.tile(s, copies + 1)), atol=0.025)
    assert min(np.abs(s - exact_s(order, copies)).max() for order in permutations(range(3))) < 0.025


def test_two_categories_keep_their_joint_law_under_each_swap():
    rng = np.random.default_rng(0)
    first = rng.choice(3, 20_000, p=[0.6, 0.3, 0.1])
    second = rng.random(20_000) < np.array([0.1, 0.5, 0.8])[first]
    fitted = kk.Sequential().fit(pd.DataFrame({"a": pd.Categorical(first), "b": second}))
    rows = []
    for version in (fitted.X, fitted.sample(0)[0]):
        assert version[:, :2].sum(axis=1).max() == 1
        rows += [version[:, :2] @ [1, 2], version[:, 2]]
    law = np.histogramdd(np.transpose(rows), bins=(3, 2, 3, 2))[0] / 20_000
    for swapped in (law.swapaxes(0, 2), law.swapaxes(1, 3)):
        np.testing.assert_allclose(law, swapped, atol=0.01)
    assert np.mean(rows[0] != rows[2]) > 0.3


def test_passes_the_swap_test_that_gaussian_knockoffs_fail():
    X = mixed(600, np.random.default_rng(0))
    assert not kk.check_knockoffs(X, kk.Sequential(), rng=0).rejected
    assert kk.check_knockoffs(X, kk.Gaussian(), rng=0).rejected


@pytest.mark.parametrize("method", [kk.Derandomized(2, copies=10), kk.QuantileAggregation(2)])
def test_in_select_with_a_covariate_and_a_lone_value(method):
    rng = np.random.default_rng(0)
    X = mixed(200, rng).assign(lone=np.arange(200) == 0)
    y = 2 * (X["site"] == "b") + rng.standard_normal(200)
    how = {"method": method, "sampler": kk.Sequential(), "covariates": ["dose"], "rng": 0}
    one, two = (kk.select(X, y, n_jobs=n_jobs, **how) for n_jobs in (1, 2))
    assert np.array_equal(one.statistics, two.statistics) and one.statistics[0].argmax() == 1
    assert "nothing is proved" in one.guarantee or "No bound" in one.guarantee
