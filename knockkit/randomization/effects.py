"""The discoveries' effects in the user's units, with intervals that allow for the selection."""

from functools import partial

import numpy as np
from scipy.special import stdtrit

from knockkit.base.arrays import Floats, Mask
from knockkit.design import Design
from knockkit.randomization.likelihoods import negative_binomial, normal
from knockkit.randomization.regression import Regression, constant_and, regress
from knockkit.randomization.score_test import sandwich
from knockkit.randomization.units import units_in
from knockkit.randomization.working_model import LIKELIHOODS, is_tall


def effect_intervals(design: Design, y: Floats, selected: Mask, level: float) -> Floats:
    """For each column of the selected hypotheses: its effect, and the ends of its interval.

    The model is the family's usual one: on all columns of a tall table, and otherwise on the
    discoveries and covariates. With R discoveries among m, an interval may miss with the chance
    level x R / m. That bounds the share that miss (Benjamini and Yekutieli 2005). What the rows
    do not determine is NaN.
    """
    wanted = np.append(selected, False)[design.groups]
    fitted = wanted | (design.groups < 0) | is_tall(design)
    if not wanted.any() or fitted.sum() > len(y) - 10:
        return np.full((wanted.sum(), 3), np.nan)
    X = design.X if fitted.all() else design.X[:, fitted]
    fit = _usual_fit(constant_and(X), y, design.family)
    own, (_, residual, weight) = 1 + np.flatnonzero(wanted[fitted]), fit.scores
    inverse = _profiled(fit) if design.family in ("ordinal", "survival") else fit.inverse
    dispersion = residual @ residual / fit.freedom if design.family == "numeric" else 1
    units = units_in(fit, design.units)
    miss, rows = min(level, 0.5) * selected.mean(), []
    for column, influence in zip(own, inverse[own] @ fit.D.T, strict=True):
        variance, freedom = sandwich(fit.scores, influence, fit.freedom, units)
        error = np.sqrt(max(variance, dispersion * inverse[column, column]))
        reach = -stdtrit(max(freedom, 1), miss / 2) * error
        determined = inverse[column, column] * len(weight) < 1e5
        rows.append(
            fit.coefficients[column] + np.array([0, -reach, reach if determined else np.nan])
        )
    found = np.array(rows) / X[:, own - 1].std(axis=0, dtype=float)[:, None]
    found[np.isnan(found).any(axis=1)] = np.nan
    with np.errstate(over="ignore"):
        return found * y.std() if design.family == "numeric" else np.exp(found)


def _usual_fit(D: Floats, y: Floats, family: str) -> Regression:
    start = np.log([y.mean()]) if family == "count" else np.zeros(1)
    if family == "numeric":
        likelihood = partial(normal, (y - y.mean()) / y.std(), np.ones(len(y)))
    elif family == "count":
        likelihood = partial(negative_binomial, y, 0.0)
    else:
        likelihood = partial(LIKELIHOODS[family], y)
    return regress(D, likelihood, start, tolerance=1e-7)


def _profiled(fit: Regression) -> Floats:
    """The inverse information where thresholds or a hazard move with the fit, by differences."""
    moved = (fit.likelihood(fit.eta + 1e-5 * column).residual for column in fit.D.T[1:])
    information = np.array([(fit.scores.residual - one) @ fit.D[:, 1:] for one in moved]) / 1e-5
    information = (information + information.T) / 2 + 1e-8 * len(fit.D) * np.eye(len(information))
    return np.pad(np.linalg.inv(information), (1, 0))
