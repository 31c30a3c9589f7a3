"""The result of one hypothesis's test, and the two adjustments that all the tests share."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaincc, ndtri

from knockkit.base.arrays import Floats
from knockkit.calibrated.constants import LEAST_SHARE, STEEPNESS
from knockkit.calibrated.terms import Term
from knockkit.calibrated.working_model import Likelihood
from knockkit.models.whitened_residuals import WhitenedResiduals


class TestResult(NamedTuple):
    """`size` is |z|, or its like for a group or a curve. `effect` is z, and 0 for a group.

    A Gaussian test has a `forecast` of the others' p-values that is independent of its own. The
    default's gives the `direction` of z, the unit vector of its rows' parts, to make one from.
    """

    pvalue: float
    size: float
    effect: float
    forecast: Floats | None = None
    direction: Floats | None = None
    by_curve: bool = False


class FullModel(NamedTuple):
    """The default's model of y on all columns. `weight` is None unless it suits y's own scale."""

    terms: tuple[Term, ...]
    weight: Floats | None
    residual: Floats


class Leads(NamedTuple):
    """Where to look for sets: the columns that the full model `used`, and y on that model's scale.

    Those that are `bent` have more than a line in it.
    `model` says how y is regressed on given terms. It was chosen from y alone.
    """

    model: Likelihood
    used: list[int]
    bent: list[int]
    response: Floats


class Tests(NamedTuple):
    """For one response: the `rough` p-values that decide what is worth a test, and the test.

    The default adds its full model, its `leads` for the sets, and in a tall table p-values to be
    `shown` for the untested.
    """

    rough: Floats
    test: Callable[[int], TestResult]
    model: FullModel | None = None
    shown: Floats | None = None
    leads: Leads | None = None


def sided_pvalue(two_sided: float, z: float, lean: float) -> float:
    """Share the level unevenly between z's two sides, in favour of the sign of `lean`.

    A signal that is left out of a fit leaves its sign on the columns that resemble it. `lean`
    measures that trace. It must be independent of a null z, and then the p-value stays uniform.

    >>> [round(sided_pvalue(0.01, z=2.6, lean=lean), 4) for lean in (0, 3, -3)]
    [0.01, 0.0053, 0.1]
    """
    share = LEAST_SHARE + (1 - 2 * LEAST_SHARE) * expit(STEEPNESS * lean * np.sign(z))
    return float(min(1, two_sided / 2 / share))


def gamma_tail(two_sided: float, skew: float) -> float:
    """Raise the p-value to that of a gamma law, if z has this skewness towards its own side."""
    if skew < 1e-3:
        return two_sided
    shape, size = 4 / skew**2, -ndtri(max(two_sided, 1e-300) / 2)
    return float(np.clip(2 * gammaincc(shape, shape + size * np.sqrt(shape)), two_sided, 1))


def allow_for_skew(two_sided: float, residual: Floats, v: Floats) -> float:
    """Raise the p-value of u'v for its skewness, where u is y's residual and v the column's.

    To raise a p-value is always valid, and for Gaussian columns it hardly moves.
    """
    unit = residual / (np.linalg.norm(residual) or 1)
    return gamma_tail(two_sided, np.sum(unit**3) * np.mean(v**3) * np.sign(unit @ v))


def discounted(whitened: WhitenedResiduals, z: Floats, coupling: Floats) -> Floats:
    """Each hypothesis's |z|, less twice its correlation with the one under test, or else 0.

    That is about as much as a just significant z of the one under test could have added to it.
    """
    lent = 2 * whitened.lengths(np.linalg.norm(coupling, axis=1))
    return np.maximum(whitened.lengths(z) - lent, 0)
