"""Each family's residual: the slope of a row's log-likelihood in its linear predictor.

That is all that a test needs to know of y.
Thresholds and the baseline hazard are set to their best values for the predictor at hand.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from knockkit.base.arrays import Floats
from knockkit.lasso.breslow import breslow


class Scores(NamedTuple):
    """The log-likelihood, and each row's first and (negated) second derivative of it."""

    loglik: float
    residual: Floats
    weight: Floats


Likelihood = Callable[[Floats], Scores]


def normal(y: Floats, weight: Floats, eta: Floats) -> Scores:
    return Scores(-float(weight @ (y - eta) ** 2) / 2, weight * (y - eta), weight)


def logistic(y: Floats, eta: Floats) -> Scores:
    chance = expit(eta)
    return Scores(y @ eta - np.logaddexp(0, eta).sum(), y - chance, chance * (1 - chance))


def negative_binomial(y: Floats, dispersion: float, eta: Floats) -> Scores:
    """Counts with the mean exp(eta) and the variance mean + dispersion x mean^2; 0 is Poisson."""
    mean = np.exp(np.minimum(eta, 50))
    excess = 1 + dispersion * mean
    cost = (y + 1 / dispersion) @ np.log(excess) if dispersion else mean.sum()
    return Scores(y @ eta - cost, (y - mean) / excess, mean / excess)


def proportional_odds(y: Floats, eta: Floats) -> Scores:
    """P(Y <= k) = expit(threshold_k - eta). The residual is P(Y < y) + P(Y <= y) - 1."""
    codes = y.astype(int)
    shares = np.cumsum(np.bincount(codes))[:-1] / len(y)
    # The thresholds that would fit if eta were logistic too.
    thresholds = eta.mean() + logit(shares) * np.hypot(1, 0.55 * eta.std())
    for _ in range(50):
        edges = np.concatenate([[-np.inf], thresholds, [np.inf]])
        low, high = expit(edges[codes] - eta), expit(edges[codes + 1] - eta)
        chance = np.maximum(high - low, 1e-12)
        at_low, at_high = low * (1 - low), high * (1 - high)
        a, b = at_low / chance, at_high / chance
        slope = np.bincount(codes, b)[:-1] - np.bincount(codes, a)[1:]
        between = np.bincount(codes, a * b)[1:-1]
        own = np.bincount(codes, a * b + at_high)[:-1] + np.bincount(codes, a * b + at_low)[1:]
        step = np.linalg.solve(
            np.diag(own + 1e-9) - np.diag(between, 1) - np.diag(between, -1), slope
        )
        if np.abs(step).max() < 1e-9:
            break
        step /= max(1, np.abs(step).max() / 2)
        while np.any(np.diff(thresholds + step) <= 0):
            step /= 2
        thresholds += step
    return Scores(np.log(chance).sum(), low + high - 1, at_low + at_high)


def cox(y: Floats, eta: Floats) -> Scores:
    """The martingale residual, with Breslow's hazard. y is the time's rank, negated if censored."""
    expected, loss = breslow(np.abs(y).astype(int), y > 0, eta - eta.max())
    return Scores(-loss, (y > 0) - expected, expected)
