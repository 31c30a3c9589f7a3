"""One hypothesis's p-value, with a forecast of the others' that is independent of it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaincc, ndtr, ndtri

from knockkit.base.arrays import Floats
from knockkit.models.surprises import Surprises

# The least share of the level that the side which looks wrong keeps, and how fast it falls to that.
LEAST_SHARE, STEEPNESS = 0.05, 6


@dataclass(frozen=True)
class Trial:
    """One hypothesis's test.

    `size` is |z|, or its like for a group or a curve. `effect` is z, and 0 for a group. A test
    that makes no `forecast` of its own gives z's `direction`: its terms, as a unit vector.
    """

    pvalue: float
    size: float
    effect: float
    forecast: Floats | None
    lean: float = 0.0
    direction: Floats | None = None
    curved: bool = False


class Tests(NamedTuple):
    """For one response: all p-values at a glance, which decide what is worth a test; the test."""

    rough: Floats
    test: Callable[[int], Trial]


def forecast_for(j: int, trials: dict[int, Trial], hypotheses: int) -> Floats:
    """The p-values that the others would have without j. Those not tested have 1."""
    own = trials[j]
    if own.forecast is not None:
        return own.forecast
    forecast = np.ones(hypotheses)
    for k, other in trials.items():
        size = other.size
        if own.direction is not None and other.direction is not None:
            coupling = float(own.direction @ other.direction)
            size = max(abs(other.effect - coupling * own.effect) - 2 * abs(coupling), 0)
        forecast[k] = 2 * ndtr(-size)
    return forecast


def sided_pvalue(two_sided: float, z: float, lean: float) -> float:
    """Share the level unevenly between z's two sides, in favour of the sign of `lean`.

    A signal that is left out of a fit leaves its sign on the columns that resemble it. `lean`
    measures that trace. It must be independent of a null z, and then the p-value stays uniform.

    >>> [round(sided_pvalue(0.01, z=2.6, lean=lean), 4) for lean in (0, 3, -3)]
    [0.01, 0.0053, 0.1]
    """
    share = LEAST_SHARE + (1 - 2 * LEAST_SHARE) * expit(STEEPNESS * lean * np.sign(z))
    return float(min(1, two_sided / 2 / share))


def allow_for_skew(two_sided: float, residual: Floats, surprise: Floats) -> float:
    """Raise the p-value where z has a long tail on its own side, to that of a gamma law.

    A skewed residual times a skewed column, as with a rare class and a rare mutation, is far from
    normal. To raise a p-value is always valid, and for Gaussian columns it hardly moves.
    """
    unit = residual / (np.linalg.norm(residual) or 1)
    skew = np.sum(unit**3) * np.mean(surprise**3) * np.sign(unit @ surprise)
    if skew < 1e-3:
        return two_sided
    shape, size = 4 / skew**2, -ndtri(two_sided / 2)
    return float(np.clip(2 * gammaincc(shape, shape + size * np.sqrt(shape)), two_sided, 1))


def discounted(surprises: Surprises, z: Floats, coupling: Floats) -> Floats:
    """Each hypothesis's size, less what the one left out could have lent it."""
    lent = 2 * surprises.lengths(np.linalg.norm(coupling, axis=1))
    return np.maximum(surprises.lengths(z) - lent, 0)
