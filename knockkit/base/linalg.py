"""Symmetric matrices: factors and inverses."""

import numpy as np
from scipy.linalg import lapack

from knockkit.base.arrays import Floats

# If a correlation matrix has an eigenvalue below this, its inverse is mostly rounding error.
SINGULAR = 1e-9


def cholesky(matrix: Floats) -> Floats | None:
    """The lower factor of a symmetric matrix, or None unless it is positive definite."""
    factor, failed = lapack.dpotrf(matrix.T, lower=True)
    return None if failed else factor


def inverse_from(factor: Floats) -> Floats:
    """The inverse of a matrix, from its lower Cholesky factor."""
    lower, _ = lapack.dpotri(factor, lower=True)
    inverse = lower + lower.T
    np.fill_diagonal(inverse, np.diag(lower))
    return inverse


def flush_tiny(matrix: Floats) -> Floats:
    """Zero the entries too small to matter, whose products would be slow subnormal numbers."""
    return np.where(np.abs(matrix) < 1e-18, 0, matrix)
