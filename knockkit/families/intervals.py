"""Confidence intervals for contrasts of a regression's coefficients."""

import numpy as np
from scipy.special import stdtrit

from knockkit.base.arrays import Floats, Indices
from knockkit.families.base import Family
from knockkit.families.regression import Regression
from knockkit.families.units import sandwich, units_in


def covariance(family: Family, fit: Regression, y: Floats) -> Floats:
    """The inverse information. Where a baseline moves with the fit, it is found by differences."""
    if not family.has_baseline:
        return fit.inverse
    moved = (family.scores(y, fit.eta + 1e-5 * column).residual for column in fit.D.T[1:])
    information = np.array([(fit.residual - one) @ fit.D[:, 1:] for one in moved]) / 1e-5
    information = (information + information.T) / 2 + 1e-8 * len(y) * np.eye(len(information))
    return np.pad(np.linalg.inv(information), (1, 0))


def dispersion(family: Family, fit: Regression) -> float:
    return float(fit.residual @ (fit.residual / fit.weight) / fit.df) if family.is_additive else 1.0


def intervals(
    fit: Regression, inverse: Floats, scale: float, C: Floats, codes: Indices | None, miss: float
) -> Floats:
    """For each row c of C: c'b, and the ends of an interval that misses with the chance `miss`.

    The variance is the larger of the model's, scale x c' inverse c, and the sandwich's. What the
    rows do not determine is NaN.
    """
    units, n = units_in(codes, fit.D, fit.weight, fit.inverse), len(fit.D)
    found = np.full((len(C), 3), np.nan)
    directions = C @ inverse.T
    by_model = np.einsum("ij,ij->i", directions, C)
    known = np.flatnonzero(by_model * n < 1e5 * np.einsum("ij,ij->i", C, C))
    # One product serves many contrasts, as those of a category with a thousand labels.
    for some in np.array_split(known, 1 + len(known) * n // 2_000_000):
        for k, influence in zip(some, directions[some] @ fit.D.T, strict=True):
            robust, df = sandwich(fit.residual * influence, fit.weight * influence**2, units)
            error = np.sqrt(max(robust * n / fit.df, scale * by_model[k]))
            reach = -stdtrit(np.clip(df, 1, fit.df - 1), miss / 2) * error
            found[k] = C[k] @ fit.coefficients + np.array([0, -reach, reach])
    return found
