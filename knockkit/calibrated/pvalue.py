"""The p-value of u'V, where u is y's residual and V holds the residuals of the columns under test.

Both are adjusted for the same columns and terms. Under the null hypothesis u'V has the mean 0 if
either y or the columns are fitted well, and it remains to say how far it varies.
"""

import numpy as np
from scipy.special import betaincc, chdtrc, stdtr

from knockkit.base.arrays import Floats
from knockkit.calibrated.evidence import gamma_tail
from knockkit.families.units import Units, moulton_factor, restored_sums, sandwich


def score_pvalue(u: Floats, weight: Floats, V: Floats, df: int, units: Units | None) -> float:
    """The largest of three p-values for u'V. Each is too small only where another is valid.

    The first is exact if the columns are Gaussian given the others. The second takes the variance
    of u from y's model, and allows for skewness, as with a rare binary column and a rare class. The
    third estimates the variance from the products u_i v_i.
    """
    V = orthonormal(V)
    if not 0 < V.shape[1] < df or not u.any():
        return 1.0
    u, weight = u / np.linalg.norm(u), weight / weight.mean()
    return max(
        exact(u, V, df), _by_model(u, weight, V, df, units), _robust(u, weight, V, df, units)
    )


def orthonormal(V: Floats) -> Floats:
    """An orthonormal basis of V's columns, without the directions that are only rounding error."""
    values, vectors = np.linalg.eigh(V.T @ V)
    kept = values > 1e-8 * len(V)
    return V @ (vectors[:, kept] / np.sqrt(values[kept]))


def exact(u: Floats, V: Floats, df: int) -> float:
    """The F test. If V points in a uniformly random direction, |u'V|^2 has a beta law."""
    return _beta_tail(np.sum((u @ V) ** 2), V.shape[1], df)


def _by_model(u: Floats, weight: Floats, V: Floats, df: int, units: Units | None) -> float:
    """The score test, with each row's variance and third moment proportional to its weight."""
    total, information = u @ V, V.T @ (V * weight[:, None])
    share = _quadratic(total, information) / moulton_factor(u, V, units)
    pvalue = _beta_tail(share, len(total), df)
    if len(total) > 1:
        return pvalue
    v, n = V[:, 0] * np.sign(total), len(u)
    skew = (u * u @ u) * (weight * v * v @ v / n) / (information.item() / n + 1e-100) ** 1.5
    return gamma_tail(pvalue, skew)


def _robust(u: Floats, weight: Floats, V: Floats, df: int, units: Units | None) -> float:
    """The p-value with an empirical variance, which allows for heteroscedasticity and for units.

    For several columns it is the generalised covariance measure of Shah and Peters (2020). For one,
    it is the smaller p-value of two sandwich t tests: in the regressions of u on v and of v on u.
    """
    products, total, left = V * u[:, None], u @ V, df / len(u)
    if len(total) > 1:
        sums = restored_sums(products, units)
        return float(chdtrc(len(total), _quadratic(total, sums.T @ sums) * left))
    pvalues = []
    for information in (weight * V[:, 0] ** 2, u * u):
        variance, unit_df = sandwich(products[:, 0], information, units)
        t = abs(total[0]) / np.sqrt(variance / left + 1e-300)
        pvalues.append(2 * stdtr(df if units is None else max(min(unit_df, df), 0.1), -t))
    return float(min(pvalues))


def _beta_tail(share: float, size: int, df: int) -> float:
    return float(betaincc(size / 2, (df - size) / 2, min(share, 1)))


def _quadratic(total: Floats, covariance: Floats) -> float:
    return float(total @ np.linalg.solve(covariance + 1e-14 * np.eye(len(total)), total))
