"""The p-value of residuals of y against residuals of a column, with no variance taken on trust."""

import numpy as np
from scipy.special import betaincc, chdtrc, stdtr

from knockkit.base.arrays import Floats
from knockkit.randomization.likelihoods import Scores
from knockkit.randomization.units import Units, moulton_factor, restored_sums, unit_sums


def score_pvalue(
    scores: Scores, V: Floats, freedom: float, units: Units | None, wide: bool = False
) -> float:
    """The larger of the model's p-value and the sandwich's, for the sum of residual x V.

    Each is too small where the other is safe: the model's for uneven noise, the sandwich's for a
    rare column beside a rare class. `freedom` is that of the residuals, which lack V.
    The sandwich has the freedom of the rows that carry V. In a `wide` table of independent rows
    it has all of it: so few could hardly reach the tiny p-values that many columns demand.
    """
    _, residual, weight = scores
    total, n = residual @ V, len(V)
    information = V.T @ (V * weight[:, None])
    square, size = _quadratic(total, information)
    if size == 0 or freedom <= size or not residual.any():
        return 1.0
    explained = (
        square * weight.sum() / (n * (residual @ residual)) / moulton_factor(residual, V, units)
    )
    by_model = betaincc(size / 2, (freedom - size) / 2, min(explained, 1))

    # The generalised covariance measure (Shah and Peters 2020).
    products = restored_sums(V * residual[:, None], units)
    by_sandwich = chdtrc(size, _quadratic(total, products.T @ products)[0] * freedom / n)
    if V.shape[1] == 1:
        variance, rows = sandwich(scores, V[:, 0], freedom, units)
        rows = freedom if wide and units is None else rows
        if rows > 0.5 and variance > 0:
            by_sandwich = min(by_sandwich, 2 * stdtr(rows, -abs(total[0]) / np.sqrt(variance)))
    return float(max(by_model, by_sandwich))


def sandwich(scores: Scores, v: Floats, freedom: float, units: Units | None) -> tuple[float, float]:
    """The variance of the sum of residual x v, and about how many rows it rests on, less one.

    v's own effect is taken out first: where a few rows carry it, it would pass for noise. Those
    rows' leverage gives the correction and the freedom, after Bell and McCaffrey (2002).
    """
    _, residual, weight = scores
    information = weight * v * v
    share = information / (information.sum() + 1e-300)
    leverage = unit_sums(share, units)
    left = restored_sums(residual * v - (residual @ v) * share, units)
    variance = np.sum(left**2 / np.maximum(1 - leverage, 0.01)) * len(v) / freedom
    return float(variance), min(1 / float(leverage @ leverage + 1e-300), freedom) - 1


def _quadratic(total: Floats, covariance: Floats) -> tuple[float, int]:
    """total' covariance^-1 total, and the rank of the covariance."""
    values, vectors = np.linalg.eigh(covariance)
    kept = values > 1e-9 * values.max(initial=0)
    return float(np.sum((total @ vectors[:, kept]) ** 2 / values[kept])), int(kept.sum())
