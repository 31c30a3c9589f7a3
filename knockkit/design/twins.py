"""Columns that repeat one another, exactly or nearly, found without a p x p matrix."""

import numpy as np

from knockkit.base.arrays import Floats, Indices, column_chunks, standardize
from knockkit.design.matrix import MOST_SQUARED
from knockkit.parallel import one_thread

# Absolute correlations: equal up to sign, units and rounding; and close enough to mask.
SAME, NEAR = 1 - 1e-9, 0.95
DIRECTIONS = 32


def closest_earlier(X: Floats) -> tuple[Indices, Floats]:
    """For each column, the earlier one that is most like it, and their absolute correlation.

    Random projections propose the partner and the whole columns confirm it, so the correlation
    is exact. A duplicate has the same projections, and is found. Without a close partner, it is 0.
    In a table too wide to compare all pairs, a partner short of a duplicate is sought nearby.

    >>> a, b = np.random.default_rng(0).standard_normal((2, 50))
    >>> partner, correlation = closest_earlier(np.column_stack([a, b, 32 - 1.8 * b]))
    >>> partner[2], correlation.round(9)
    (np.int64(1), array([0., 0., 1.]))
    """
    p = X.shape[1]
    partner, correlation = np.arange(p), np.zeros(p)
    reach = p if p <= MOST_SQUARED else 256
    with one_thread():
        vectors = sketch(X, DIRECTIONS)
        for start in range(0, p, 256):
            low = max(0, start - reach)
            products = vectors[start : start + 256] @ vectors[low : start + 256].T
            alike = np.abs(products, out=products)
            alike[:, start - low :] = np.tril(alike[:, start - low :], -1)
            close = np.flatnonzero(alike.max(axis=1) > 0.85)
            partner[start + close] = low + alike[close].argmax(axis=1)
        if reach < p:
            first = _first_duplicates(vectors)
            partner = np.where(first < np.arange(p), first, partner)
    paired = np.flatnonzero(partner < np.arange(p))
    for part in column_chunks(X[:, : len(paired)]):
        one, other = standardize(X[:, paired[part]]), standardize(X[:, partner[paired[part]]])
        correlation[paired[part]] = np.abs(np.einsum("ij,ij->j", one, other)) / len(X)
    return partner, correlation


def sketch(X: Floats, directions: int) -> Floats:
    """A unit vector for each centred column, whose inner products are near the correlations."""
    n, p = X.shape
    rng, mean = np.random.default_rng(0x7477696E), X.mean(axis=0, dtype=float)
    vectors, height = np.zeros((p, directions)), max(200, 100_000 // max(p, directions))
    for start in range(0, n, height):
        rows = X[start : start + height]
        random = rng.standard_normal((len(rows), directions))
        if directions >= n:
            random = np.eye(n, directions)
        for part in column_chunks(rows, 250_000):
            vectors[part] += (rows[:, part] - mean[part]).T @ random
    vectors /= np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
    return vectors


def components(count: int, links: list[tuple[int, int]]) -> Indices:
    """A number for each of `count` things, shared by those that a chain of links joins."""
    if not links:
        return np.arange(count)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(links)), tuple(np.transpose(links))), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def _first_duplicates(vectors: Floats) -> Indices:
    """Sorted by one projection, duplicates lie side by side, or within rounding of that."""
    order = np.argsort(np.abs(vectors @ np.sqrt(np.arange(2, DIRECTIONS + 2))))
    ordered = vectors[order]
    links: list[tuple[int, int]] = []
    for lag in (1, 2, 3):
        same = np.abs(np.einsum("ij,ij->i", ordered[lag:], ordered[:-lag])) > 1 - 1e-8
        links += zip(order[lag:][same].tolist(), order[:-lag][same].tolist(), strict=True)
    sets = components(len(order), links)
    return np.unique(sets, return_index=True)[1][sets]
