import numpy as np
import pytest
from scipy.special import expit
from sklearn import linear_model
from sklearn.datasets import load_breast_cancer

import knockkit as kk
from knockkit.base.arrays import standardize
from knockkit.lasso import kernels
from knockkit.lasso.fit import _random_folds
from knockkit.studies import designs
from tests.references import l1_logistic


def table(n, p, logistic=False):
    rng = np.random.default_rng(0)
    data = designs.candes(rng, n=n, p=p, signals=8, amplitude=8, rho=0.5, logistic=logistic)
    return standardize(data.X), data.y if logistic else 30 * data.y + 100


def worst_violation(fit, Z, y, logistic):
    """The optimality conditions, in double precision and as a share of the penalty."""
    predictor = fit.intercept + Z @ fit.coefficients
    slopes = Z.T @ (y - (expit(predictor) if logistic else predictor)) / len(y) / fit.penalty
    signs = np.sign(fit.coefficients)
    return np.where(signs == 0, np.abs(slopes) - 1, np.abs(slopes - signs)).max()


@pytest.mark.parametrize(("n", "p"), [(100, 300), (200, 100), (2000, 30)])
@pytest.mark.parametrize("penalty", [None, 2.0])
def test_linear_against_scikit_learn(n, p, penalty):
    Z, y = table(n, p)
    fit = kk.Lasso(penalty).fit(Z, y, rng=0)
    peer = linear_model.Lasso(fit.penalty, tol=1e-12, max_iter=100_000).fit(Z, y)
    assert np.count_nonzero(peer.coef_) >= 8
    np.testing.assert_allclose(fit.coefficients, peer.coef_, atol=2e-4 * y.std())
    assert fit.intercept == pytest.approx(peer.intercept_, abs=2e-4 * y.std())


@pytest.mark.parametrize(("n", "p"), [(150, 200), (1000, 30)])
@pytest.mark.parametrize("penalty", [None, 0.02])
def test_logistic_against_scikit_learn(n, p, penalty):
    Z, y = table(n, p, logistic=True)
    fit = kk.Lasso(penalty).fit(Z, y, rng=0)
    peer = l1_logistic(1 / (n * fit.penalty), max_iter=20_000, random_state=0).fit(Z, y)
    assert np.count_nonzero(peer.coef_) >= 4
    np.testing.assert_allclose(fit.coefficients, peer.coef_[0], atol=1e-3)


@pytest.mark.parametrize(("n", "p"), [(200, 100), (1000, 30)])
def test_cross_validation_picks_what_scikit_learn_picks(n, p):
    Z, y = table(n, p)
    grid = np.geomspace(20, 0.1, 14)
    splits = [(np.setdiff1d(np.arange(n), fold), fold) for fold in _random_folds(np.zeros(n), 5, 0)]
    peer = linear_model.LassoCV(alphas=grid, cv=splits, tol=1e-8, max_iter=100_000).fit(Z, y)
    assert grid[-1] < peer.alpha_ < grid[0]
    assert kk.Lasso(grid).fit(Z, y, rng=0).penalty == pytest.approx(peer.alpha_)


def test_nearly_collinear_columns_converge():
    X, y = load_breast_cancer(return_X_y=True)
    Z = standardize(np.hstack([X, kk.Gaussian().fit(X).sample(0)[0]]))
    assert worst_violation(kk.Lasso().fit(Z, y, rng=0), Z, y, logistic=True) < 2e-3


def test_a_working_set_that_outgrows_its_room_stays_right():
    Z, y = table(1200, 1500)
    fit = kk.Lasso(0.1).fit(Z, y)
    assert np.count_nonzero(fit.coefficients) > 900
    assert worst_violation(fit, Z, y, logistic=False) < 5e-3


def test_separable_and_lopsided_classes_give_finite_fits():
    Z, _ = table(60, 10)
    for y in (Z[:, 0] > 0, Z[:, 0] == Z[:, 0].max()):
        assert np.isfinite(kk.Lasso().fit(Z, y, rng=0).coefficients).all()
    assert kk.Lasso()(Z, Z[:, 0] > 0, 0).argmax() == 0


@pytest.mark.parametrize("options", [{"penalty": 0}, {"penalty": []}, {"folds": 1}, {"model": "x"}])
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        kk.Lasso(**options)


def test_units_stay_in_one_fold_so_that_copies_of_rows_do_not_flatter_the_fit():
    rng = np.random.default_rng(0)
    units = np.repeat(np.arange(40), 5)
    Z, y = rng.standard_normal((40, 60))[units], rng.standard_normal(40)[units]
    assert kk.Lasso().fit(Z, y, 0).error < 0.1 * y.var() / 2
    assert kk.Lasso().fit(Z, y, 0, units=units).error > 0.7 * y.var() / 2
    with pytest.raises(ValueError, match="two units"):
        kk.Lasso().fit(Z, y, 0, units=np.zeros(200, int))


@pytest.mark.parametrize("fits", [2, 6, 7])
@pytest.mark.parametrize("width", [1, 8, 9])
def test_the_products_are_a_matrix_product_whatever_is_left_over(fits, width):
    rng = np.random.default_rng(0)
    columns, residuals = (rng.standard_normal((m, 77), dtype=np.float32) for m in (width, fits))
    assert np.allclose(kernels.products(columns, residuals), residuals @ columns.T, atol=1e-4)
