import tracemalloc

import numpy as np
import pytest
from sklearn.decomposition import FactorAnalysis

import knockkit as kk
from knockkit.base.arrays import standardize
from knockkit.methods.default import default_method
from knockkit.models.factors import FactorModel, count_factors, fit_factors
from knockkit.samplers.factors import condition_on_factors, entropy_diagonal
from knockkit.samplers.gaussian_draws import condition_on


def table(n, p, k, seed=0):
    """Rows of a factor model, and the model."""
    rng = np.random.default_rng(seed)
    loadings, uniqueness = rng.standard_normal((p, k)) / max(k, 1) ** 0.5, rng.uniform(0.5, 1.5, p)
    model, _ = FactorModel(loadings, uniqueness).as_correlation()
    X = rng.standard_normal((n, k)) @ model.loadings.T
    return X + rng.standard_normal((n, p)) * model.uniqueness**0.5, model


def dense(model):
    return model.loadings @ model.loadings.T + np.diag(model.uniqueness)


@pytest.mark.parametrize("copies", [1, 4])
def test_the_diagonal_and_the_law_are_those_of_the_dense_sampler(copies):
    X, model = table(20, 30, 3)
    s = entropy_diagonal(model, copies)
    np.testing.assert_allclose(s, kk.diagonal(dense(model), copies=copies), rtol=1e-4)
    centres, noise = condition_on_factors(X.T, model, s, copies)
    expected, factor = condition_on(X.T, dense(model), s, copies)
    np.testing.assert_allclose(centres, expected, atol=1e-10)
    covariance = dense(FactorModel(noise.loadings, noise.spread**2))
    np.testing.assert_allclose(covariance, factor @ factor.T, atol=1e-5)


@pytest.mark.parametrize("copies", [1, 3])
def test_draws_have_the_joint_covariance_of_knockoffs_in_the_tables_units(copies):
    X, model = table(10_000, 12, 2)
    units = np.arange(1, 13)
    knockoffs = kk.Gaussian(factors=2).fit(5 + X * units, copies).sample(0)
    s, ones = kk.diagonal(dense(model), copies=copies), np.ones((copies + 1, copies + 1))
    expected = np.kron(ones, dense(model) - np.diag(s)) + np.diag(np.tile(s, copies + 1))
    joint = np.hstack([X, *(knockoffs - 5) / units])
    np.testing.assert_allclose(joint.T @ joint / len(X), expected, atol=0.06)


@pytest.mark.parametrize("k", [0, 1, 8])
def test_the_factors_of_a_wide_table_are_counted(k):
    assert count_factors(standardize(table(100, 1000, k)[0])) in (k, k + 1), "it may err high"


def test_the_fit_is_that_of_scikit_learn():
    X = standardize(table(300, 40, 3)[0])
    fitted, reference = fit_factors(X, 3), FactorAnalysis(3, tol=1e-6, svd_method="lapack").fit(X)
    uncorrected = FactorModel(fitted.loadings, fitted.uniqueness * 296 / 300)
    np.testing.assert_allclose(dense(uncorrected), reference.get_covariance(), atol=0.005)


def test_few_rows_do_not_shrink_the_uniqueness():
    X, model = table(40, 2000, 8)
    fitted = fit_factors(X - X.mean(axis=0), 8)
    assert np.mean(fitted.uniqueness / model.uniqueness) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(("n", "p", "warned"), [(60, 300, True), (120, 300, False), (60, 9, False)])
def test_a_wide_table_of_few_rows_is_warned_of(n, p, warned):
    fitted = kk.Gaussian(factors=2).fit(np.random.default_rng(0).standard_normal((n, p)))
    assert any("Under 100 rows" in note for note in fitted.notes) == warned


def test_a_table_too_small_for_factors_gets_none():
    assert "(0 factors)" in kk.Gaussian(factors="auto").fit(table(30, 3, 1)[0]).caveat


def test_error_rate_and_power_with_groups():
    X, _ = table(150, 300, 3)
    rng, scores = np.random.default_rng(1), []
    options = {"sampler": kk.Gaussian(factors="auto"), "groups": np.arange(300) // 2, "fdr": 0.2}
    for seed in range(20):
        y = X[:, :30:2] @ rng.choice([-1, 1], 15) + rng.standard_normal(150)
        result = kk.select(X, y, method=kk.KnockoffFilter(), rng=seed, **options)
        scores.append((result.mask[30:].sum() / max(result.mask.sum(), 1), result.mask[:30].mean()))
    fdp, power = np.transpose(scores)
    assert fdp.mean() <= 0.2 + 3 * fdp.std() / 20**0.5 and power.mean() > 0.8
    assert "estimated from X (" in result.guarantee and " factors)" in result.guarantee
    assert isinstance(
        default_method(150, 300, 0.1, options["sampler"], kk.Lasso()), kk.Derandomized
    )


def test_a_wide_table_forms_no_square_matrix():
    X, _ = table(100, 20_000, 2)
    options = {"sampler": kk.Gaussian(factors=2), "method": kk.KnockoffFilter(copies=2), "rng": 0}
    tracemalloc.start()
    result = kk.select(X, X[:, :5].sum(axis=1), **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.mask[:5].all() and peak < 20_000**2


@pytest.mark.parametrize("factors", ["auto", 3])
def test_duplicated_columns_give_finite_knockoffs_and_a_note(factors):
    X, _ = table(50, 2, 1)
    fitted = kk.Gaussian(factors=factors).fit(np.repeat(X, 8, axis=1), 2)
    assert np.isfinite(fitted.sample(0)).all() and "Hard to select" in fitted.notes[0]


@pytest.mark.parametrize(
    ("arguments", "method", "message"),
    [
        ({"factors": "many"}, None, 'unless it is "auto"'),
        ({"factors": 0}, None, "at least 1"),
        ({"factors": 6}, None, "Use at most 5"),
        ({"factors": 2, "blocks": [0] * 6}, None, "Leave out covariance, mean and blocks"),
        ({"factors": 2, "diagonal": "sdp"}, None, "Leave diagonal out"),
        ({"factors": 2}, kk.Calibrated(), "is for knockoff methods"),
        ({"factors": 2}, kk.ConditionalRandomization(), "is for knockoff methods"),
    ],
)
def test_refusals(arguments, method, message):
    X, _ = table(50, 6, 1)
    with pytest.raises(ValueError, match=message):
        kk.select(X, X.sum(axis=1), sampler=kk.Gaussian(**arguments), method=method)
