import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from sklearn.linear_model import Lasso

from knockkit.base.arrays import standardize
from knockkit.studies import Estimate, assert_at_most, designs
from knockkit.studies.rivals.debiased import debiased_lasso, dl_bh, nodewise_lassos


def sparse_problem(rng, n=200, p=250, signals=8):
    return designs.candes(rng, n=n, p=p, signals=signals, amplitude=8, rho=0.3)


def test_nodewise_lassos_are_scikit_learns_at_the_scaled_penalty():
    n, p = 60, 80
    X = standardize(designs.ar1_rows(np.random.default_rng(0), n, p, 0.7))
    coefficients = nodewise_lassos(X)
    assert not np.diag(coefficients).any()
    for j in (0, 17, p - 1):
        penalty = np.sqrt(np.log(p) / n) * np.std(X[:, j] - X @ coefficients[j])
        reference = Lasso(penalty, tol=1e-8).fit(np.delete(X, j, axis=1), X[:, j])
        assert np.delete(coefficients[j], j) == pytest.approx(reference.coef_, abs=0.01)


def test_a_tall_table_gives_least_squares():
    data = designs.candes(np.random.default_rng(0), n=5000, p=6, signals=3, amplitude=8, rho=0.5)
    fit, reference = (
        debiased_lasso(data.X, data.y, 0),
        sm.OLS(data.y, sm.add_constant(data.X)).fit(),
    )
    assert fit.standard_errors == pytest.approx(reference.bse[1:], rel=0.06)
    assert (np.abs(fit.estimates - reference.params[1:]) < 0.25 * reference.bse[1:]).all()


def test_estimates_follow_the_units():
    data, units = sparse_problem(np.random.default_rng(0), 80, 100), np.geomspace(0.01, 100, 100)
    plain = debiased_lasso(data.X, data.y, 0)
    scaled = debiased_lasso(data.X * units + 5, 3 * data.y - 7, 0)
    assert scaled.z == pytest.approx(plain.z, abs=0.01)
    assert scaled.standard_errors == pytest.approx(3 * plain.standard_errors / units, rel=0.01)


def test_a_repeated_column_and_a_binary_response_give_finite_values():
    data = sparse_problem(np.random.default_rng(0), 60, 30)
    fit = debiased_lasso(np.column_stack([data.X, data.X[:, 0]]), data.y > 0, 0)
    assert np.isfinite(fit.z).all()
    assert (fit.standard_errors > 0).all()


@pytest.fixture(scope="module")
def replicates():
    rows = []
    for rng in np.random.default_rng(0).spawn(30):
        data = sparse_problem(rng)
        fit = debiased_lasso(data.X, data.y, rng)
        missed = np.abs(fit.estimates - data.beta) > 1.96 * fit.standard_errors
        rows.append(
            data.score(dl_bh(fit.z, 0.2))
            | {"signals missed": missed[data.signals].mean()}
            | {"nulls missed": np.mean(fit.pvalues[~data.signals] < 0.05)}
        )
    return pd.DataFrame(rows)


def test_intervals_cover_and_are_not_needlessly_wide(replicates):
    assert_at_most(replicates["nulls missed"], 0.05)
    assert replicates["nulls missed"].mean() > 0.02
    # Some shrinkage is left at a finite n, so a signal's 95% interval is held to 90%.
    assert_at_most(replicates["signals missed"], 0.1)


def test_dl_bh_holds_its_level_with_power(replicates):
    assert_at_most(replicates["fdp"], 0.2)
    assert replicates["power"].mean() > 0.9


@pytest.mark.parametrize("signals", [0, 3, 10, 60])
def test_dl_bh_is_the_search_that_defines_it(signals):
    p, fdr = 200, 0.1
    grid = np.linspace(0, np.sqrt(2 * np.log(p) - 2 * np.log(np.log(p))), 3000)
    for rng in np.random.default_rng(signals).spawn(5):
        z = rng.standard_normal(p) + designs.sparse_effects(rng, p, signals, 3.5)
        selections = np.maximum((np.abs(z) >= grid[:, None]).sum(axis=1), 1)
        passing = grid[2 * p * stats.norm.sf(grid) / selections <= fdr]
        threshold = passing[0] if passing.size else np.sqrt(2 * np.log(p))
        assert np.array_equal(dl_bh(z, fdr), np.abs(z) >= threshold)


def test_without_signals_the_fallback_threshold_misses_the_level():
    nulls = np.random.default_rng(0).standard_normal((600, 1000))
    low, high = Estimate.of([dl_bh(z, 0.1).any() for z in nulls]).interval(0.003)
    assert 0.1 < low < 0.18 < high


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="fdr must lie"):
        dl_bh([1.0, 2.0], 10)
    with pytest.raises(ValueError, match="z must hold numbers"):
        dl_bh([1.0, np.nan], 0.1)
    with pytest.raises(ValueError, match="X is constant"):
        debiased_lasso(np.ones((20, 2)), np.arange(20))
