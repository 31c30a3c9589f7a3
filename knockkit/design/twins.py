"""Columns that repeat one another, exactly or nearly, found without a p x p matrix."""

import numpy as np

from knockkit.base.arrays import Floats, Indices, column_chunks, standardize
from knockkit.parallel import one_thread

# Absolute correlations: equal up to sign, units and rounding; and close enough to mask.
SAME, NEAR = 1 - 1e-9, 0.95
DIRECTIONS = 32


def closest_earlier(X: Floats) -> tuple[Indices, Floats]:
    """For each column, the earlier one that is most like it, and their absolute correlation.

    Random projections propose the partner and the whole columns confirm it, so the correlation
    is exact. A duplicate has the same projections, and is found. Without a close partner, it is 0.

    >>> a, b = np.random.default_rng(0).standard_normal((2, 50))
    >>> partner, correlation = closest_earlier(np.column_stack([a, b, 32 - 1.8 * b]))
    >>> partner[2], correlation.round(9)
    (np.int64(1), array([0., 0., 1.]))
    """
    p = X.shape[1]
    partner, correlation = np.arange(p), np.zeros(p)
    with one_thread():
        sketch = _sketch(X)
        for start in range(0, p, 256):
            alike = np.tril(
                np.abs(sketch[start : start + 256] @ sketch[: start + 256].T), start - 1
            )
            close = np.flatnonzero(alike.max(axis=1) > 0.85)
            partner[start + close] = alike[close].argmax(axis=1)
    paired = np.flatnonzero(partner < np.arange(p))
    for part in column_chunks(X[:, : len(paired)]):
        one, other = standardize(X[:, paired[part]]), standardize(X[:, partner[paired[part]]])
        correlation[paired[part]] = np.abs(np.einsum("ij,ij->j", one, other)) / len(X)
    return partner, correlation


def _sketch(X: Floats) -> Floats:
    """A unit vector for each centred column, whose inner products are near the correlations."""
    n, p = X.shape
    rng, mean = np.random.default_rng(0x7477696E), X.mean(axis=0, dtype=float)
    sketch, height = np.zeros((p, DIRECTIONS)), max(1, 250_000 // max(p, DIRECTIONS))
    for start in range(0, n, height):
        centred = X[start : start + height] - mean
        sketch += centred.T @ rng.standard_normal((len(centred), DIRECTIONS))
    return sketch / np.linalg.norm(sketch, axis=1, keepdims=True)
