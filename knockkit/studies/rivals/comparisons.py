"""The p-values that Candes et al. (2018, Section 5.3) compare knockoffs with.

All are two-sided, and every model has an intercept.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, stats
from scipy.special import expit

from knockkit.base.arrays import Floats, column_chunks, standardize
from knockkit.base.linalg import SINGULAR, cholesky, inverse_from
from knockkit.studies.rivals.uncensored import uncensored_design

MAX_STEPS = 100


def marginal_pvalues(X: ArrayLike, y: ArrayLike) -> Floats:
    """The t-test of each column's correlation with y, which ignores the other columns.

    It is exact for any y, binary included, if the column is Gaussian and independent of y.

    >>> X = np.random.default_rng(0).standard_normal((50, 2))
    >>> marginal_pvalues(X, X[:, 0]) < 0.01
    array([ True, False])
    """
    design = uncensored_design(X, y)
    X, response, n = design.X, stats.zscore(design.y), len(design.y)
    r = np.concatenate([response @ standardize(X[:, part]) / n for part in column_chunks(X)])
    return 2 * stats.beta.cdf((1 - np.abs(r)) / 2, n / 2 - 1, n / 2 - 1)


def least_squares_pvalues(X: ArrayLike, y: ArrayLike) -> Floats:
    """The t-test of each coefficient, which is exact in the Gaussian linear model."""
    Z, y = _with_intercept(X, y)
    inverse = inverse_from(_gram_factor(Z))
    b, df = inverse @ (Z.T @ y), Z.shape[0] - Z.shape[1]
    variances = np.sum((y - Z @ b) ** 2) / df * np.diag(inverse)
    return 2 * stats.t.sf(np.abs(b / np.sqrt(variances)), df)[1:]


def logistic_pvalues(X: ArrayLike, y: ArrayLike) -> Floats:
    """Wald's test of each coefficient in logistic regression, which needs n much larger than p.

    Where a hyperplane separates the classes, no estimate exists. Every p-value is then 1, which is
    its limit as the fit diverges.
    """
    Z, y = _with_intercept(X, y)
    if not np.isin(y, (0, 1)).all():
        raise ValueError("logistic_pvalues needs a y with two values. Use least_squares_pvalues.")
    b, signs = np.zeros(Z.shape[1]), 2 * y - 1
    factor: Floats | None = _gram_factor(Z) / 2
    for _ in range(MAX_STEPS):
        if factor is None or (signs * (Z @ b) > 0).all():
            return np.ones(len(b) - 1)
        gradient = Z.T @ (y - expit(Z @ b))
        step = linalg.cho_solve((factor, True), gradient, check_finite=False)
        if gradient @ step < 1e-8:
            return 2 * stats.norm.sf(np.abs(b) / np.sqrt(np.diag(inverse_from(factor))))[1:]
        loss = np.logaddexp(0, -signs * (Z @ b)).sum()
        while np.logaddexp(0, -signs * (Z @ (b + step))).sum() > loss:
            step /= 2
        b += step
        probability = expit(Z @ b)
        weighted = Z * np.sqrt(probability * (1 - probability))[:, None]
        factor = cholesky(weighted.T @ weighted)
    raise ValueError(f"Logistic regression did not converge in {MAX_STEPS} steps. Drop columns.")


def _with_intercept(X: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    design = uncensored_design(X, y)
    n, p = design.X.shape
    if n < p + 2:
        raise ValueError(
            f"Maximum likelihood needs at least {p + 2} rows for {p} columns and an intercept; "
            f"X has {n}. marginal_pvalues works for any number."
        )
    return np.column_stack([np.ones(n), standardize(design.X)]), design.y


def _gram_factor(Z: Floats) -> Floats:
    """The Cholesky factor of Z'Z."""
    factor = cholesky(Z.T @ Z)
    if factor is None or np.diag(factor).min() ** 2 < SINGULAR * len(Z):
        raise ValueError("X is collinear. Leave out the columns that the others determine.")
    return factor
