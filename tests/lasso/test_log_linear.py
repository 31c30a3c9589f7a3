import numpy as np
import pytest
import statsmodels.api as sm

import knockkit as kk
from knockkit.base.arrays import standardize
from knockkit.datasets import load_table
from knockkit.lasso.fit import _random_folds
from knockkit.scores.refit import ColumnRefits


@pytest.fixture(scope="module")
def visits(real_data):
    table = real_data(load_table, "NMES1988").select_dtypes("number")
    return standardize(table.drop(columns="visits").to_numpy(float)), table["visits"].to_numpy()


@pytest.fixture(scope="module")
def relapses(real_data):
    """Times in whole months, so that many are tied."""
    table = real_data(load_table, "gbsg").drop(columns="pid")
    months, event = np.ceil(table.pop("rfstime").to_numpy() / 30), table.pop("status").to_numpy()
    return standardize(table.to_numpy(float)), np.where(event, months, -months)


def cox_model(Z, y):
    return sm.PHReg(np.abs(y), Z, y > 0, ties="breslow")


def assert_optimal(fit, slopes):
    signs, slopes = np.sign(fit.coefficients), slopes / fit.penalty
    assert signs.any() and not signs.all()
    assert np.where(signs == 0, np.abs(slopes) - 1, np.abs(slopes - signs)).max() < 2e-3


@pytest.mark.parametrize("times", [1, 100_000])
def test_poisson_against_statsmodels(visits, times):
    Z, y = visits
    fit = kk.Lasso(0.2 * times, model="poisson").fit(Z, y * times)
    model = sm.GLM(y, sm.add_constant(Z), sm.families.Poisson())
    peer = model.fit_regularized(alpha=np.r_[0, np.full(Z.shape[1], 0.2)], cnvrg_tol=1e-6).params
    ours = np.r_[fit.intercept - np.log(times), fit.coefficients]
    np.testing.assert_allclose(ours, peer, atol=1e-3)
    assert_optimal(fit, times * model.score(ours)[1:] / len(y))


def test_cox_meets_the_optimality_conditions_of_statsmodels_likelihood(relapses):
    Z, y = relapses
    fit = kk.Lasso(0.03, model="cox").fit(Z, y)
    assert_optimal(fit, cox_model(Z, y).score(fit.coefficients) / len(y))


def test_cox_with_hardly_a_penalty_is_statsmodels_fit(relapses):
    fit = kk.Lasso(1e-6, model="cox").fit(*relapses)
    np.testing.assert_allclose(fit.coefficients, cox_model(*relapses).fit().params, atol=2e-4)


def test_cox_cross_validates_the_partial_likelihood(relapses):
    Z, y = relapses
    fit, whole, added = kk.Lasso(model="cox").fit(Z, y, 0), cox_model(Z, y), 0
    for fold in _random_folds((y > 0).astype(float), 5, 0):
        rest = np.delete(Z, fold, axis=0), np.delete(y, fold)
        b = kk.Lasso(fit.penalty, model="cox").fit(*rest).coefficients
        added += cox_model(*rest).loglike(b) - whole.loglike(b)
    assert fit.error == pytest.approx(added / len(y), abs=2e-4)


@pytest.mark.parametrize(("model", "penalty"), [("poisson", 0.1), ("cox", 0.02)])
def test_a_warm_refit_is_a_fresh_fit(visits, relapses, model, penalty):
    (Z, y), lasso = visits if model == "poisson" else relapses, kk.Lasso(penalty, model=model)
    b = lasso.fit(Z, y).coefficients
    j, without = np.abs(b).argmax(), Z.copy()
    without[:, j] = 0
    assert ColumnRefits(lasso, without, y, j, 0).score(Z[:, j])[1] == pytest.approx(b[j], rel=0.01)


@pytest.mark.parametrize("model", ["poisson", "cox"])
def test_wide_tables_with_outliers_and_one_event_give_finite_fits(model):
    Z = standardize(np.random.default_rng(0).standard_cauchy((40, 80)))
    ranks = np.argsort(np.argsort(Z[:, 0])) + 1.0
    lone = np.where(ranks == 3, 1, -ranks * (model == "cox"))
    for y in (ranks, ranks**6, lone):
        assert np.isfinite(kk.Lasso(model=model).fit(Z, y, 0).coefficients).all()


@pytest.mark.parametrize(
    ("model", "y"), [("poisson", [1, -1]), ("poisson", [0, 0]), ("cox", [0, 1]), ("cox", [-1, -2])]
)
def test_a_y_outside_the_model_is_refused(model, y):
    with pytest.raises(ValueError, match=model):
        kk.Lasso(0.1, model=model).fit(np.eye(2), y)
