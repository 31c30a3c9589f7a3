"""Names for the array types, and the loops over large arrays that several steps share."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Codes = NDArray[np.integer]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def column_chunks(X: NDArray, cells: int = 2_000_000) -> Iterator[slice]:
    """Slices of X's columns with about `cells` entries each, to keep temporary arrays small."""
    n, p = X.shape
    width = max(1, cells // max(n, 1))
    return (slice(start, start + width) for start in range(0, p, width))


def standardize(X: NDArray) -> Floats:
    """A float64 copy whose columns have mean 0 and variance 1; a constant column becomes 0."""
    centred = X - X.mean(axis=0, dtype=float)
    spread = np.sqrt(np.einsum("i...,i...->...", centred, centred) / len(X))
    centred /= np.where(spread > 0, spread, 1)
    return centred


def correlations(X: NDArray) -> Floats:
    standardized = standardize(X)
    return standardized.T @ standardized / len(X)
