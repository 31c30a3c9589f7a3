from itertools import product

import numpy as np
import pytest
from scipy import integrate, stats

import knockkit as kk
from knockkit.base.arrays import standardize
from knockkit.methods.draws import Lineup
from knockkit.scores import single_effects
from knockkit.scores.one_against_rest import OneAgainstRest
from knockkit.scores.single_effects import SingleEffects
from knockkit.scores.single_effects_gibbs import posterior_means


def test_the_chain_agrees_with_enumeration():
    """Two effects on three columns. Priors of great weight hold both variances fixed."""
    rng, n, slab = np.random.default_rng(0), 60, 0.1
    Z = standardize(rng.standard_normal((n, 1)) + 0.6 * rng.standard_normal((n, 3)))
    y = 0.4 * Z[:, 0] + rng.standard_normal(n)
    weights, means = [], []
    for places in product(range(4), repeat=2):
        variances = slab * np.bincount(places, minlength=4)[:3]
        present, covariance = np.sum(np.less(places, 3)), np.eye(n) + Z * variances @ Z.T
        prior = integrate.quad(lambda s, k=present: (s / 3) ** k * (1 - s) ** (2 - k), 0, 1)[0]
        weights.append(prior * stats.multivariate_normal(cov=covariance).pdf(y))
        means.append(variances * (Z.T @ np.linalg.solve(covariance, y)))
    products = np.float32(Z.T @ Z), np.float32(Z.T @ y), float(y @ y)
    found = posterior_means(*products, n, 3, 2, (1e9, 1e9 * slab), (1e9, 1e9), 40_000, rng)
    shrunk = found * n / (n + 1 / slab)
    np.testing.assert_allclose(shrunk, np.average(means, axis=0, weights=weights), atol=0.005)


def test_near_copies_share_what_the_lasso_gives_to_one():
    rng, leads = np.random.default_rng(0), []
    for _ in range(10):
        x, noise, *others = rng.standard_normal((6, 400))
        Z, y = standardize(np.column_stack([x, x + 0.02 * others[0], *others[1:]])), x / 2 + noise
        scores = (statistic(Z, y, rng)[:2] for statistic in (kk.Lasso(), SingleEffects()))
        leads.append([abs(a - b) / (a + b) for a, b in scores])
    lasso, shared = np.mean(leads, axis=0)
    assert shared < 0.25 < 0.5 < lasso


@pytest.mark.parametrize("candidates", [2000, 2])
def test_scores_are_in_standard_errors_whatever_the_unit_of_y(monkeypatch, candidates):
    monkeypatch.setattr(single_effects, "CANDIDATES", candidates)
    rng = np.random.default_rng(0)
    Z = standardize(rng.standard_normal((900, 8)))
    y = Z[:, :3] @ [1, -0.7, 0.5] + rng.standard_normal(900)
    signed = SingleEffects().signed_scores(Z, y, 0)
    np.testing.assert_allclose(signed, [30, -21, 15, 0, 0, 0, 0, 0], atol=3)
    np.testing.assert_allclose(SingleEffects()(Z, 5 + 1e6 * y, 0), abs(signed), atol=0.1)


@pytest.mark.parametrize("statistic", [SingleEffects(), OneAgainstRest(SingleEffects())])
def test_a_group_with_under_one_standard_error_holds_no_contest(statistic):
    lineup = Lineup(np.empty((0, 8)), np.repeat([[0], [1]], 4, axis=1), np.array([0, 0, 1, 2]))
    scores = np.array([0.75, 0.75, 0.75, 0.25, 0, 0, 0.25, 2])
    assert lineup.judge(scores, scores, statistic)[0].tolist() == [1.5, 0, -2]
    assert lineup.judge(scores, scores, kk.Lasso())[0].tolist() == [1.5, 0.5, -1.75]
