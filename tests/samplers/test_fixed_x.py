import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression

import knockkit as kk


def skewed_design(n, p):
    """Correlated columns that are far from Gaussian, in units of their own."""
    rng = np.random.default_rng(0)
    X = rng.exponential(size=(n, p)) + 0.7 * (rng.random((n, 1)) < 0.3)
    return (X + 5) * np.geomspace(0.1, 10, p)


def response(X, signals, rng, amplitude=6.0):
    beta = np.zeros(X.shape[1])
    beta[:signals] = amplitude * (-1) ** np.arange(signals) / np.sqrt(len(X))
    return 100 + X / X.std(axis=0) @ beta + rng.standard_normal(len(X))


@pytest.mark.parametrize("diagonal", ["entropy", "sdp", "asdp", "equi"])
@pytest.mark.parametrize(("copies", "n"), [(1, 17), (1, 60), (3, 33)])
def test_gram_identities_hold_down_to_the_fewest_rows(diagonal, copies, n):
    X = skewed_design(n, 8)
    fitted = kk.FixedX(diagonal).fit(X, copies)
    knockoffs = fitted.sample(rng=0)
    assert knockoffs.shape == (copies, n, 8)
    Z = np.hstack((np.concatenate([X[None], knockoffs]) - X.mean(axis=0)) / X.std(axis=0))
    correlation, D = np.corrcoef(X.T), np.diag(fitted.s)
    gram = np.kron(np.ones((copies + 1, copies + 1)), correlation - D)
    np.testing.assert_allclose(Z.T @ Z / n, gram + np.kron(np.eye(copies + 1), D), atol=1e-9)
    np.testing.assert_allclose(Z.mean(axis=0), 0, atol=1e-9)
    np.testing.assert_allclose(fitted.s, kk.diagonal(correlation, diagonal, copies), atol=1e-4)


def test_a_seed_repeats_a_draw_and_draws_average_to_the_fixed_part():
    X = skewed_design(30, 3)
    fitted = kk.FixedX().fit(X)
    np.testing.assert_array_equal(fitted.sample(rng=1), fitted.sample(rng=1))
    draws = [fitted.stack(np.random.default_rng(seed))[1].T for seed in range(400)]
    X = (X - X.mean(axis=0)) / X.std(axis=0)
    centre = X - X @ np.linalg.inv(np.corrcoef(X.T)) * fitted.s
    assert np.abs(np.mean(draws, axis=0) - centre).max() < 4.5 / np.sqrt(400)


@pytest.mark.parametrize(
    ("method", "statistic"),
    [
        (kk.KnockoffFilter(), None),
        (kk.KnockoffFilter(copies=3), None),
        (kk.Derandomized(draws=3), kk.Lasso(penalty=0.05)),
    ],
)
def test_fdr_and_power_on_a_fixed_skewed_design_with_an_intercept(method, statistic):
    X, rng = skewed_design(130, 30), np.random.default_rng(1)
    sampler = kk.FixedX(kk.diagonal(np.corrcoef(X.T), copies=method.copies))
    settings = {"fdr": 0.25, "method": method, "sampler": sampler, "statistic": statistic}
    masks = np.array(
        [kk.select(X, response(X, 12, rng), rng=rng, **settings).mask for _ in range(40)]
    )
    fdp = masks[:, 12:].sum(axis=1) / np.maximum(masks.sum(axis=1), 1)
    assert fdp.mean() <= 0.25 + 3 * fdp.std() / np.sqrt(len(fdp))
    assert masks[:, :12].mean() > 0.6


@pytest.mark.parametrize(("n", "copies"), [(21, 1), (45, 3), (200, 10)])
def test_the_default_method_takes_the_copies_that_the_rows_allow(n, copies):
    X = skewed_design(n, 10)
    y = response(X, 4, np.random.default_rng(1), amplitude=10)
    result = kk.select(X, y, sampler=kk.FixedX(), rng=0)
    assert result.method.copies == copies
    assert "Theorem A.1" in result.guarantee
    assert "homoskedastic Gaussian linear model" in result.guarantee
    assert ("several copies" in result.guarantee) == (copies > 1)
    if copies == 10:
        assert result.table["sign"][:4].tolist() == [1, -1, 1, -1]
        assert result.mask[:4].all()


@pytest.mark.parametrize(
    ("method", "words"),
    [
        (kk.KnockoffFilter(), "share of false discoveries is at most 0.1 (Barber and Candes 2015)"),
        (kk.KnockoffFilter(offset=0), "(discoveries + 10) is at most 0.1 (Barber and Candes 2015)"),
        (kk.QuantileAggregation(draws=2, step_up="by"), "No bound"),
    ],
)
def test_the_guarantee_cites_the_theorem_for_a_fixed_design(method, words):
    X = skewed_design(30, 4)
    y = response(X, 2, np.random.default_rng(1))
    assert words in kk.select(X, y, method=method, sampler=kk.FixedX(), rng=0).guarantee


@pytest.mark.parametrize(
    "statistic",
    [
        kk.Lasso(),
        kk.Lasso(penalty=[0.1, 0.2]),
        kk.Lasso(penalty=0.1, model="logistic"),
        kk.LassoSignedMax(model="logistic"),
        LinearRegression(),
        lambda Z, y, rng: np.abs(Z.T @ y**2),
    ],
)
def test_statistics_that_may_void_the_guarantee_are_refused(statistic):
    X = skewed_design(30, 4)
    with pytest.raises(ValueError, match="Z'Z and Z'y alone"):
        kk.select(X, X[:, 0], sampler=kk.FixedX(), statistic=statistic)


def test_bad_input_is_refused_with_the_way_out():
    X = skewed_design(30, 4)
    linear = kk.LassoSignedMax(model="linear")
    with pytest.raises(ValueError, match="binary y"):
        kk.select(X, np.arange(30) % 2, sampler=kk.FixedX(), statistic=linear)
    with pytest.raises(ValueError, match=r"at least 21 rows.*at most 9 columns"):
        kk.select(skewed_design(20, 10), np.arange(20), sampler=kk.FixedX())
    with pytest.raises(ValueError, match=r"at least 33 rows.*copies=6"):
        kk.FixedX().fit(X, copies=7)
    with pytest.raises(ValueError, match="too large"):
        kk.FixedX(np.full(4, 2.0)).fit(X)
    with pytest.raises(ValueError, match="diagonal must be one of"):
        kk.FixedX("best")
    with pytest.raises(TypeError, match="must be an object"):
        kk.select(X, X[:, 0], sampler=kk.FixedX)


def test_columns_that_are_collinear_with_the_intercept_are_named():
    levels = pd.get_dummies(np.tile(list("abc"), 10))
    with pytest.raises(ValueError, match=r"columns 'a', 'b', 'c': .* Leave out 1 "):
        kk.FixedX().fit(levels.assign(age=np.arange(30) ** 2))
