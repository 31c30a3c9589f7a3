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
    """The p-value and the statistic of one hypothesis.

    `size` is |z|, or its analogue for a group or a curve. `effect` is z, and 0 for a group. A
    Gaussian test gives a `forecast` of the other p-values that is independent of its own. The
    default's test gives `direction` instead: the rows' contributions to z, scaled to length 1, from
    which a forecast is computed.
    """

    pvalue: float
    size: float
    effect: float
    forecast: Floats | None = None
    direction: Floats | None = None
    by_curve: bool = False


class FullModel(NamedTuple):
    """The default's model of y on all columns.

    `weight` is None unless the model is least squares on the untransformed y.
    """

    terms: tuple[Term, ...]
    weight: Floats | None
    residual: Floats


class Leads(NamedTuple):
    """What the full model tells the search for sets.

    `used` holds the columns in that model, and `bent` those with a nonlinear term. `response` is y
    on the model's scale. `model` says how y is regressed on given terms, and was chosen from y
    alone.
    """

    model: Likelihood
    used: list[int]
    bent: list[int]
    response: Floats


class Tests(NamedTuple):
    """The screening p-values, `rough`, and the function that tests a hypothesis, for one response.

    The default adds its full `model` and its `leads` for the sets. In a tall table it also adds
    `shown`, the p-values to report for the hypotheses that are screened out.
    """

    rough: Floats
    test: Callable[[int], TestResult]
    model: FullModel | None = None
    shown: Floats | None = None
    leads: Leads | None = None


def sided_pvalue(two_sided: float, z: float, lean: float) -> float:
    """Share the level unevenly between z's two tails, in favour of the sign of `lean`.

    If a signal is left out of a fit, the residual correlates with its prediction from the other
    columns, with the signal's sign. `lean` measures that correlation. It must be independent of a
    null z, and then the p-value stays valid.

    >>> [round(sided_pvalue(0.01, z=2.6, lean=lean), 4) for lean in (0, 3, -3)]
    [0.01, 0.0053, 0.1]
    """
    share = LEAST_SHARE + (1 - 2 * LEAST_SHARE) * expit(STEEPNESS * lean * np.sign(z))
    return float(min(1, two_sided / 2 / share))


def gamma_tail(two_sided: float, skew: float) -> float:
    """Raise the p-value to that of a standardized gamma law with the skewness `skew`.

    `skew` is positive if z lies in its law's long tail. Otherwise the p-value is unchanged.
    """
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
    """max(|z_k| - 2 |rho_k|, 0) for each hypothesis k, with rho_k its correlation with j.

    Here j is the hypothesis under test. A just significant z_j adds about 2 |rho_k| to |z_k|.
    """
    lent = 2 * whitened.lengths(np.linalg.norm(coupling, axis=1))
    return np.maximum(whitened.lengths(z) - lent, 0)
