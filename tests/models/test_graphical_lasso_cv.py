"""The fast graphical lasso against scikit-learn's, and against its optimality conditions."""

import numpy as np
import pytest
from sklearn import covariance

from knockkit.models.graphical_lasso_cv import PENALTIES, graphical_lasso
from knockkit.studies.designs import ar1_rows


def reference(X, penalty):
    return covariance.graphical_lasso(np.corrcoef(X.T), penalty, tol=1e-6, enet_tol=1e-9)


@pytest.mark.parametrize(("n", "p", "rho"), [(80, 15, 0.3), (24, 30, 0.7)])
def test_equals_scikit_learn(n, p, rho):
    X = ar1_rows(np.random.default_rng(0), n, p, rho)
    estimate, penalty = graphical_lasso(X, rng=0)
    assert np.abs(estimate - np.eye(p)).max() > 0.1
    np.testing.assert_allclose(estimate, reference(X, penalty)[0], atol=1e-3)


def test_the_penalty_has_the_best_held_out_likelihood():
    X = ar1_rows(np.random.default_rng(0), 60, 12, 0.6)
    first, second = np.array_split(np.random.default_rng(1).permutation(X), 2)
    scores = [
        sum(
            covariance.log_likelihood(np.corrcoef(test.T), reference(train, penalty)[1])
            for train, test in ((first, second), (second, first))
        )
        for penalty in PENALTIES[:10]
    ]
    assert graphical_lasso(X, rng=1)[1] == PENALTIES[np.argmax(scores)]


def test_optimality_with_more_columns_than_rows():
    X = ar1_rows(np.random.default_rng(0), 100, 200, 0.8)
    estimate, penalty = graphical_lasso(X, rng=0)
    pull, precision = estimate - np.corrcoef(X.T), np.linalg.inv(estimate)
    edges = (np.abs(precision) > 0.01) & ~np.eye(200, dtype=bool)
    assert edges.sum() >= 2 * 199 and np.abs(pull).max() <= penalty + 1e-3
    np.testing.assert_allclose(pull[edges], penalty * np.sign(precision[edges]), atol=1e-3)


def test_units_do_not_matter():
    X = ar1_rows(np.random.default_rng(0), 50, 8, 0.5)
    rescaled = 3 + X * np.geomspace(1e-3, 1e3, 8)
    np.testing.assert_allclose(graphical_lasso(rescaled, 0)[0], graphical_lasso(X, 0)[0], atol=1e-6)


def test_a_column_that_is_constant_in_one_half_is_refused():
    X = ar1_rows(np.random.default_rng(0), 20, 3, 0.5)
    X[1:, 0] = 0
    with pytest.raises(ValueError, match="must vary in each half"):
        graphical_lasso(X, rng=0)
