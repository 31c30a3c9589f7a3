"""The debiased lasso and its step-up, which Nguyen et al. (2020, Section 5) call DL-BH.

Its theory is asymptotic, for a sparse linear model with independent rows.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from knockkit.base.arrays import Floats, Mask, standardize
from knockkit.base.checks import as_vector
from knockkit.base.seeds import Rng
from knockkit.formulas.stepup import bh
from knockkit.lasso.kernels import descend
from knockkit.scores.lasso import Lasso
from knockkit.studies.rivals.uncensored import uncensored_design

MAX_ROUNDS = 20
MIN_RESIDUAL_SD = 0.01


@dataclass(frozen=True)
class Debiased:
    """Each column's coefficient and its standard error, in the units of X and y."""

    estimates: Floats
    standard_errors: Floats

    @property
    def z(self) -> Floats:
        return self.estimates / self.standard_errors

    @property
    def pvalues(self) -> Floats:
        """Two-sided, from the normal law."""
        return 2 * stats.norm.sf(np.abs(self.z))


def debiased_lasso(X: ArrayLike, y: ArrayLike, rng: Rng = None) -> Debiased:
    """Undo the lasso's shrinkage (Zhang and Zhang 2014; van de Geer et al. 2014).

    With b the cross-validated lasso, and R_j the residual of X_j's lasso on the other columns,

        estimate_j = b_j + R_j'(y - X b) / R_j'X_j,    standard error_j = sigma |R_j| / R_j'X_j.

    Here sigma^2 = |y - X b|^2 / (n - the number of fitted coefficients), as in Reid, Tibshirani
    and Friedman (2016). The model is linear even for a binary y. `rng` draws the folds.

    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((100, 200))
    >>> fit = debiased_lasso(X, 2 * X[:, 0] + rng.standard_normal(100), rng)
    >>> bool(abs(fit.estimates[0] - 2) < 3 * fit.standard_errors[0])
    True
    """
    design = uncensored_design(X, y)
    X, sd = standardize(design.X), design.X.std(axis=0, dtype=float)
    lasso = Lasso(model="linear").fit(X, design.y, rng)
    b = lasso.coefficients
    residual = design.y - lasso.intercept - X @ b
    sigma = np.sqrt(residual @ residual / max(len(X) - np.count_nonzero(b) - 1, 1))

    R = X - X @ nodewise_lassos(X).T
    denominators = np.einsum("ij,ij->j", R, X)
    estimates = b + residual @ R / denominators
    return Debiased(estimates / sd, sigma * np.linalg.norm(R, axis=0) / denominators / sd)


def nodewise_lassos(X: Floats) -> Floats:
    """Regress each column of the standardized X on the others. Row j holds column j's lasso.

    The penalty is sigma_j sqrt(log(p) / n), where sigma_j is the standard deviation of that fit's
    own residual. This is the scaled lasso of Sun and Zhang (2012), which needs no cross-validation.
    All p fits share one Gram matrix.
    """
    n, p = X.shape
    rate = np.sqrt(np.log(max(p, 2)) / n)
    # `descend` keeps place 0 for an intercept, and leaves alone a column whose diagonal entry is 0.
    gram = np.pad(X.T @ X / n, (1, 0)).astype(np.float32)
    index, coefficients = np.arange(p + 1), np.zeros((p + 1, p + 1))
    for j in range(1, p + 1):
        b, slope, sigma = coefficients[j], gram[j].astype(float), 1.0
        gram[j, j] = 0
        for _ in range(MAX_ROUNDS):
            penalty = rate * sigma
            descend(gram[None], np.ones(1), index, b[None], slope[None], penalty, penalty / 1000)
            before, sigma = sigma, np.sqrt(max(1 - (gram[j] + slope) @ b, MIN_RESIDUAL_SD**2))
            if sigma > 0.99 * before:
                break
        gram[j, j] = 1
    return coefficients[1:, 1:]


def dl_bh(z: ArrayLike, fdr: float) -> Mask:
    """Select |z| >= t, with the threshold of Javanmard and Javadi (2019).

    t is the least value at which 2 p (1 - Phi(t)) / max(selections, 1) <= fdr, as in BH, provided
    that it is at most sqrt(2 log p - 2 log log p). Otherwise t is sqrt(2 log p), whatever `fdr`.
    So with few signals the level can be missed: among 1000 independent nulls, at least one passes
    that threshold about 18% of the time.

    >>> dl_bh([5.0, -4.0, 0.3, 1.0, -0.5], fdr=0.1)
    array([ True,  True, False, False, False])
    """
    size = np.abs(as_vector("z", z))
    p = len(size)
    selected = bh(2 * stats.norm.sf(size), fdr)
    if p < 2:
        return selected
    threshold = stats.norm.isf(fdr * max(selected.sum(), 1) / (2 * p))
    if threshold <= np.sqrt(2 * np.log(p) - 2 * np.log(np.log(p))):
        return selected
    return size >= np.sqrt(2 * np.log(p))
