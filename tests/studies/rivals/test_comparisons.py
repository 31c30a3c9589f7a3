import numpy as np
import pytest
import statsmodels.api as sm

from knockkit.studies import designs
from knockkit.studies.rivals import comparisons


def simulated(logistic, n=240, p=60):
    rng = np.random.default_rng(0)
    data = designs.candes(rng, n=n, p=p, signals=5, amplitude=8, rho=0.5, logistic=logistic)
    return (data.X + 3) * np.geomspace(0.01, 100, p), data.y


@pytest.mark.parametrize("logistic", [False, True])
def test_marginal_pvalues_are_those_of_simple_regressions(logistic):
    X, y = simulated(logistic)
    expected = [sm.OLS(y, sm.add_constant(column)).fit().pvalues[1] for column in X.T]
    np.testing.assert_allclose(comparisons.marginal_pvalues(X, y), expected, rtol=1e-7)


def test_least_squares_pvalues_match_statsmodels():
    X, y = simulated(logistic=False)
    expected = sm.OLS(y + 10, sm.add_constant(X)).fit().pvalues[1:]
    np.testing.assert_allclose(comparisons.least_squares_pvalues(X, y + 10), expected, rtol=1e-7)


@pytest.mark.parametrize("p", [5, 60])
def test_logistic_pvalues_match_statsmodels(p):
    X, y = simulated(logistic=True, p=p)
    expected = sm.Logit(y, sm.add_constant(X)).fit(disp=False).pvalues[1:]
    np.testing.assert_allclose(comparisons.logistic_pvalues(X, y), expected, rtol=1e-3)


def test_separated_classes_give_pvalues_of_one():
    X, _ = simulated(logistic=True)
    y = X[:, 0] > np.median(X[:, 0])
    np.testing.assert_array_equal(comparisons.logistic_pvalues(X, y), np.ones(60))


@pytest.mark.parametrize("test", [comparisons.least_squares_pvalues, comparisons.logistic_pvalues])
def test_maximum_likelihood_refuses_too_few_rows_and_collinear_columns(test):
    X, y = simulated(logistic=True)
    with pytest.raises(ValueError, match="at least 62 rows"):
        test(X[:61], y[:61])
    with pytest.raises(ValueError, match="collinear"):
        test(np.column_stack([X, X[:, 0] + 1]), y)


def test_logistic_pvalues_refuse_a_continuous_response():
    with pytest.raises(ValueError, match="two values"):
        comparisons.logistic_pvalues(*simulated(logistic=False))
