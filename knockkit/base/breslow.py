"""Cox's partial likelihood, with Breslow's estimate of the hazard and his method for ties."""

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Indices, Mask


def ranks_and_events(y: Floats) -> tuple[Indices, Mask]:
    """The times' ranks and the event indicators. y is a positive time, negated if censored."""
    return np.unique(np.abs(y), return_inverse=True)[1], y > 0


def breslow(
    ranks: Indices, events: Mask, eta: Floats, used: ArrayLike = True
) -> tuple[Floats, float]:
    """Each row's expected number of events, and minus the log partial likelihood.

    Only the rows that are `used` count in either.
    """
    weights = np.asarray(used, dtype=float)
    risk = np.exp(np.clip(eta, -200, 200), dtype=float) * weights
    at_risk = np.maximum(np.cumsum(np.bincount(ranks, risk)[::-1])[::-1], 1e-100)
    counted = events * weights
    at_each_time = np.bincount(ranks, counted)
    expected = risk * np.cumsum(at_each_time / at_risk)[ranks]
    return expected, float(at_each_time @ np.log(at_risk) - counted @ eta)


def martingale_residuals(y: Floats, eta: Floats) -> Floats:
    """Events seen minus events expected. With eta = 0 these are the log-rank test's scores.

    >>> martingale_residuals(np.array([1, 2, -3, 4]), np.zeros(4)).round(2)
    array([ 0.75,  0.42, -0.58, -0.58])
    """
    ranks, events = ranks_and_events(y)
    return events - breslow(ranks, events, eta)[0]
