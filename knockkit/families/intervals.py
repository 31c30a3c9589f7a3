"""Confidence intervals for contrasts of a regression's coefficients."""

import numpy as np
from scipy.special import stdtrit

from knockkit.base.arrays import Floats, Indices
from knockkit.families.base import Family
from knockkit.families.regression import Regression
from knockkit.families.units import sandwich, units_in


def covariance(family: Family, fit: Regression, y: Floats) -> Floats:
    """The coefficients' covariance at the dispersion 1, which is the inverse of the information.

    Thresholds or a baseline hazard are refitted at every eta. The information of that profile
    likelihood is not D'WD, so it is found by finite differences of the score.
    """
    if not family.has_baseline:
        return fit.inverse
    moved = (family.scores(y, fit.eta + 1e-5 * column).residual for column in fit.D.T[1:])
    information = np.array([(fit.residual - one) @ fit.D[:, 1:] for one in moved]) / 1e-5
    information = (information + information.T) / 2 + 1e-8 * len(y) * np.eye(len(information))
    return np.pad(np.linalg.inv(information), (1, 0))


def dispersion(family: Family, fit: Regression) -> float:
    """The residual variance of a linear model, and 1 for every other family."""
    return float(fit.residual @ (fit.residual / fit.weight) / fit.df) if family.is_additive else 1.0


def intervals(
    fit: Regression,
    inverse: Floats,
    scale: float,
    C: Floats,
    codes: Indices | None,
    miscoverage: float,
) -> Floats:
    """For each row c of C, the estimate c'b and its interval at the level 1 - miscoverage.

    The interval is c'b +- t(df) x error. The variance is the larger of the model's, which is scale
    x c' inverse c, and the sandwich estimate. A contrast that is not estimable gets NaN.
    """
    units, n = units_in(codes, fit.D, fit.weight, fit.inverse), len(fit.D)
    found = np.full((len(C), 3), np.nan)
    directions = C @ inverse.T
    model_variance = np.einsum("ij,ij->i", directions, C)
    estimable = np.flatnonzero(model_variance * n < 1e5 * np.einsum("ij,ij->i", C, C))
    # Contrasts are handled in batches, since a categorical variable can have a thousand of them.
    for some in np.array_split(estimable, 1 + len(estimable) * n // 2_000_000):
        for k, influence in zip(some, directions[some] @ fit.D.T, strict=True):
            robust, df = sandwich(fit.residual * influence, fit.weight * influence**2, units)
            error = np.sqrt(max(robust * n / fit.df, scale * model_variance[k]))
            half_width = -stdtrit(np.clip(df, 1, fit.df - 1), miscoverage / 2) * error
            found[k] = C[k] @ fit.coefficients + np.array([0, -half_width, half_width])
    return found
