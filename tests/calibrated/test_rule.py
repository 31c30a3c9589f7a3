"""The rule: all that enters the test of j is a function of y and the other columns."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from knockkit.calibrated.columns import Columns, ranks
from knockkit.calibrated.default_tests import prepare
from knockkit.calibrated.evidence import TestResult
from knockkit.calibrated.forecast import forecasts
from knockkit.calibrated.null_model import null_model
from knockkit.calibrated.pvalue import exact, orthonormal, score_pvalue
from knockkit.calibrated.terms import CURVE, LINE, PRODUCT
from knockkit.calibrated.working_model import normal_scores, working_model
from knockkit.cleaning import make_design
from knockkit.families import FAMILIES
from knockkit.studies import assert_at_most, designs, must_fail


def censored(index, rng):
    time, end = rng.exponential(np.exp(-np.tanh(index))), rng.exponential(1, len(index))
    return np.column_stack([time < end, np.minimum(time, end)])


RESPONSES = {
    "normal": lambda index, rng: rng.normal(index),
    "uneven": lambda index, rng: rng.normal(index, np.exp(np.tanh(index))),
    "log-normal": lambda index, rng: rng.lognormal(index),
    "costs": lambda index, rng: (rng.logistic(index) > 3) * rng.lognormal(6, 1, len(index)),
    "count": lambda index, rng: rng.poisson(np.exp(0.5 + np.tanh(index))),
    "binary": lambda index, rng: rng.logistic(2 * index) > 0,
    "ordinal": lambda index, rng: pd.qcut(rng.logistic(2 * index), 4, labels=list("abcd")),
    "survival": censored,
}
every_response = pytest.mark.parametrize("response", RESPONSES)


def bent_table(response, n, p, seed=0):
    rng = np.random.default_rng(seed)
    X = designs.ar1_rows(rng, n, p, 0.5)
    return X, RESPONSES[response](X[:, 0] + X[:, 2] * (1 + X[:, 4]) + X[:, 4] ** 2, rng)


def set_up(X, y):
    design = make_design(X, y, tidy=True)
    return Columns(design), working_model(FAMILIES[design.family], design.y)


def with_noise_in(X, column, seed=1):
    X = X.copy(order="K")  # Another layout would change the rounding.
    X[:, column] = np.random.default_rng(seed).standard_normal(len(X))
    return X


@every_response
@pytest.mark.parametrize("p", [12, 600])
@pytest.mark.parametrize("column", [0, 3])
def test_the_null_fit_is_blind_to_the_column_under_test(response, p, column):
    X, y = bent_table(response, 400, p)
    (first, u, _), (second, again, _) = (
        prepare(*set_up(one, y), np.array([column])) for one in (X, with_noise_in(X, column))
    )
    assert first.terms and all(column not in term.columns for term in first.terms)
    np.testing.assert_array_equal(first.fit.D, second.fit.D)
    np.testing.assert_array_equal(first.fit.weight, second.fit.weight)
    np.testing.assert_array_equal(u, again)


def test_a_fit_that_keeps_the_column_is_not_blind():
    X, y = bent_table("normal", 400, 12)
    first, second = (null_model(*set_up(one, y), np.arange(0)) for one in (X, with_noise_in(X, 0)))
    assert {LINE, CURVE, PRODUCT} <= {term.kind for term in first.terms}
    assert not np.allclose(first.fit.residual, second.fit.residual, atol=0.01)


@every_response
@pytest.mark.parametrize("n", [50, 300])
def test_the_straight_test_is_exact_for_a_gaussian_column(response, n):
    """Given y and the other columns the null fit is fixed, so it serves every draw of column 1."""
    X, y = bent_table(response, n, 10)
    null, u, adjustment = prepare(*set_up(X, y), np.array([1]))
    draws = 0.4 * (X[:, [0]] + X[:, [2]]) + np.random.default_rng(2).normal(0, 0.8, (n, 1000))
    residual, *columns = adjustment.regress(np.column_stack([u, draws]))[0].T
    unit = residual / np.linalg.norm(residual)
    pvalues = np.array([exact(unit, orthonormal(v[:, None]), adjustment.df) for v in columns])
    assert stats.kstest(pvalues, "uniform").pvalue > 0.001
    for v, least in zip(columns[:30], pvalues, strict=False):
        raised = score_pvalue(residual, null.fit.weight, v[:, None], adjustment.df, None)
        assert raised >= least * (1 - 1e-9)


def test_the_exact_test_is_the_t_test_of_u_in_the_regression_of_the_column():
    X, y = bent_table("binary", 300, 10)
    null, u, adjustment = prepare(*set_up(X, y), np.array([0]))
    residual, v = adjustment.regress(np.column_stack([u, X[:, 0]]))[0].T
    ours = exact(residual / np.linalg.norm(residual), orthonormal(v[:, None]), adjustment.df)
    D = sm.add_constant(np.column_stack([X[:, 1:], null.other_terms, u]))
    assert null.other_terms.size and ours == pytest.approx(
        sm.OLS(X[:, 0], D).fit().pvalues[-1], 1e-4
    )


@pytest.mark.parametrize("trap", ["shared spread", "both rare"])
def test_the_other_two_pvalues_hold_where_the_exact_one_fails(trap):
    n, rng, found = 200, np.random.default_rng(0), []
    spread = np.exp(np.linspace(-2, 2, n))
    for _ in range(1500):
        if trap == "both rare":
            u, v = 1.0 * (np.arange(n) < 12), 1.0 * (rng.permutation(n) < 3)
        else:
            u, v = rng.normal(0, spread, (2, n))
        u, V = stats.zscore(u) / np.sqrt(n), (v - v.mean())[:, None]
        found.append((exact(u, orthonormal(V), n - 1), score_pvalue(u, np.ones(n), V, n - 1, None)))
    alone, raised = np.transpose(found) <= (0.06 if trap == "both rare" else 0.05)
    assert_at_most(raised, 0.06)
    with must_fail():
        assert_at_most(alone, 0.06)


def test_the_forecast_is_blind_to_the_size_of_its_own_statistic():
    directions = np.linalg.cholesky(designs.ar1(3, 0.6))

    def forecast(own):
        z = np.array([own, 2.5 + 0.6 * own, 1 + 0.36 * own])
        results = {
            j: TestResult(2 * stats.norm.sf(z[j]), z[j], z[j], direction=directions[j])
            for j in range(3)
        }
        return forecasts(results, 20, 0.1)[0][1:]

    np.testing.assert_allclose(forecast(0.5), forecast(4))
    assert forecast(0.5)[0] < 0.01


def test_ranks_average_ties_and_so_do_normal_scores():
    X = np.random.default_rng(0).poisson(2, (300, 3)) * 1.0
    np.testing.assert_allclose(ranks(X), stats.zscore(stats.rankdata(X, axis=0)))
    expected = stats.norm.ppf((stats.rankdata(X[:, 0]) - 0.5) / 300)
    np.testing.assert_allclose(normal_scores(X[:, 0]), expected)
