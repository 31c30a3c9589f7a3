"""The model of y whose residuals are tested. It need not be right, but a better one finds more."""

from functools import partial

import numpy as np
from scipy.special import ndtri

from knockkit.base.arrays import Floats, standardize
from knockkit.design import Design
from knockkit.randomization.curves import Term, ranks
from knockkit.randomization.likelihoods import (
    cox,
    logistic,
    negative_binomial,
    normal,
    proportional_odds,
)
from knockkit.randomization.regression import Regression, regress
from knockkit.randomization.units import unit_size

LIKELIHOODS = {"classes": logistic, "ordinal": proportional_odds, "survival": cox}
# A normal prior with a variance of 5 on each standardized slope, against separated classes.
PRIOR = 0.2


def is_tall(design: Design) -> bool:
    """Whether the rows can afford a regression on all of the columns. A unit counts as one."""
    return len(design.X) / unit_size(design.units) > 4 * design.X.shape[1]


def as_numbers(y: Floats, family: str) -> Floats:
    """y for least squares. For times, the martingale residual of a fit with no columns."""
    return cox(y, np.zeros(len(y))).residual if family == "survival" else y


def family_fit(D: Floats, y: Floats, family: str) -> Regression:
    """The family's usual regression. Counts may vary more than Poisson's."""
    if family == "numeric":
        # A millionth of noise keeps rounding errors from passing for effects where y has none.
        noise = np.random.default_rng(0).standard_normal(len(y))
        scaled = 1e6 * standardize(y[:, None])[:, 0] + noise
        return regress(D, partial(normal, scaled, np.ones(len(y))), np.zeros(1))
    if family != "count":
        return regress(D, partial(LIKELIHOODS[family], y), np.zeros(1), PRIOR)
    start, mean, dispersion = np.log([y.mean()]), np.full(len(y), y.mean()), 0.0
    for _ in range(2):
        excess = (1 + dispersion * mean) ** 2
        dispersion = max(np.sum(((y - mean) ** 2 - y) / excess) / np.sum(mean**2 / excess), 0)
        fit = regress(D, partial(negative_binomial, y, dispersion), start, PRIOR)
        start, mean = fit.coefficients, np.exp(fit.eta)
    return fit


def best_scale(fit: Regression, y: Floats) -> Floats:
    """y, unless its least-squares residuals are far from normal and another scale's are nearer.

    The others are the logarithm and the normal scores. The measure is Jarque and Bera's.
    """
    _, places, counts = np.unique(y, return_inverse=True, return_counts=True)
    scales = [y, ndtri((np.cumsum(counts) - counts / 2) / len(y))[places]]
    Y = standardize(np.column_stack([*scales, np.log(y)] if y.min() > 0 else scales))
    left = standardize(Y - fit.D @ (fit.inverse @ (fit.D.T @ Y)))
    misfit = len(y) * (np.mean(left**3, axis=0) ** 2 / 6 + (np.mean(left**4, axis=0) - 3) ** 2 / 24)
    best = np.argmin(misfit)
    return Y[:, best] if best and misfit[0] > 10 else y


def with_terms(fit: Regression, terms: list[Term]) -> Regression:
    if not terms:
        return fit
    D = np.vstack([fit.D.T, *(term.values.T for term in terms)]).T
    return regress(D, fit.likelihood, fit.coefficients, fit.penalty)


def reweighted(fit: Regression, R: Floats) -> Regression:
    """Weighted least squares, if the residuals' size follows up to three of R and the fit."""
    size, candidates = np.abs(fit.scores.residual), [*R.T, ranks(fit.eta[:, None])[:, 0]]
    size, spread, used = size / (size.mean() or 1), np.ones(len(size)), []
    for _ in range(3):
        excess = standardize((size / spread)[:, None])[:, 0]
        z = np.array([excess @ one for one in candidates]) / np.sqrt(len(size))
        if np.abs(z).max() < 4:
            break
        used.append(candidates[np.abs(z).argmax()])
        D = np.column_stack([np.ones(len(size)), *used])
        # With large values, this likelihood is that of a gamma regression.
        like_gamma = partial(negative_binomial, 100 * size, 1.0)
        spread = np.exp(regress(D, like_gamma, np.log([100.0])).eta) / 100
    if not used:
        return fit
    weight = spread**-2 / np.mean(spread**-2)
    return regress(fit.D, partial(normal, fit.eta + fit.scores.residual, weight), fit.coefficients)
