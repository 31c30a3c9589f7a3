"""How far knockoffs from a wrong Gaussian law are from valid ones."""

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats
from knockkit.base.checks import as_floats


def empirical_kl(X: ArrayLike, knockoffs: ArrayLike, true: ArrayLike, used: ArrayLike) -> Floats:
    """Each variable's empirical KL divergence (Ren and Barber 2024, Appendix A.2).

    The rows are N(0, true), and the knockoffs were drawn as if they were N(0, used). `knockoffs`
    is n x p, or draws x n x p, which gives a row for each draw. With d = knockoffs - X and
    G = true^-1 - used^-1, the sum of log ratios is that of d_ij (X G)_ij + G_jj d_ij^2 / 2 over i.

    >>> empirical_kl([[1.0], [0.0]], [[2.0], [1.0]], true=[[1]], used=[[2]])
    array([1.])
    """
    X, knockoffs = as_floats("X", X), as_floats("knockoffs", knockoffs)
    true, used = as_floats("true", true), as_floats("used", used)
    square = X.shape[-1:] * 2
    if X.ndim != 2 or knockoffs.shape[-2:] != X.shape or not true.shape == used.shape == square:
        raise ValueError(
            "X and each draw of knockoffs must be n x p, and both covariances p x p; got the "
            f"shapes {X.shape}, {knockoffs.shape}, {true.shape} and {used.shape}."
        )
    d, G = knockoffs - X, np.linalg.inv(true) - np.linalg.inv(used)
    return np.sum(d * (X @ G + np.diag(G) / 2 * d), axis=-2)
