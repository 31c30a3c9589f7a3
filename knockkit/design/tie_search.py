"""Where to look for ties: among all columns if they are few, or else in small sets of them."""

from collections.abc import Iterator

import numpy as np

from knockkit.base.arrays import Floats, Indices, correlations
from knockkit.design.ties import ROUNDED
from knockkit.design.twins import sketch

RELATIVES, WINDOW, DIRECTIONS = 8, 32, 128
MOST_COMPARED, MOST_SETS = 10_000, 1000


def correlation_of(X: Floats) -> Floats:
    """Summed over slices of rows, so that X is not copied."""
    mean, products = X.mean(axis=0, dtype=float), np.zeros((X.shape[1],) * 2)
    height = max(200, 250_000 // X.shape[1])
    for start in range(0, len(X), height):
        centred = X[start : start + height] - mean
        products += centred.T @ centred
    spread = np.sqrt(np.diag(products))
    return products / np.outer(spread, spread)


def likely_sets(X: Floats, targets: Indices) -> Iterator[tuple[Indices, Floats]]:
    """Sets of columns in which one is nearly a combination of the rest, with their correlations.

    They are runs of neighbours, and each target with the columns most like it. Time and memory
    grow as n p. So past 10,000 columns, those most like it are sought nearby.
    """
    n, p = X.shape
    vectors = sketch(X, DIRECTIONS).astype(np.float32)
    width = min(WINDOW, n // 3, p)
    runs = np.minimum(np.arange(0, p, width // 2 or 1), p - width)[:, None] + np.arange(width)
    runs = runs[np.isin(runs, targets).any(axis=1)]
    for sets in (runs, _with_relatives(vectors, targets, min(RELATIVES, width - 1))):
        parts = np.array_split(sets, 1 + sets.size // 2000)
        left = np.concatenate([_least_left(vectors[part]) for part in parts])
        for k in np.argsort(left, kind="stable")[:MOST_SETS]:
            if left[k] <= 2 * ROUNDED:
                yield (columns := np.sort(sets[k])), correlations(X[:, columns])


def _with_relatives(vectors: Floats, targets: Indices, count: int) -> Indices:
    reach, sets = len(vectors) if len(vectors) <= MOST_COMPARED else 128, []
    for some in np.split(targets, np.flatnonzero(np.diff(targets // 128)) + 1):
        low, rows = max(0, some[0] - reach), np.arange(len(some))
        alike = vectors[some] @ vectors[low : some[-1] + reach + 1].T
        np.square(alike, out=alike)
        found, total = [some], np.zeros(len(some))
        for _ in range(count):
            alike[rows, found[-1] - low] = -1
            found.append(alike.argmax(axis=1) + low)
            total += alike[rows, found[-1] - low]
        # The squared correlations with the parts of a total sum to about 1, or more.
        sets.append(np.column_stack(found)[total > 0.8])
    return np.vstack(sets)


def _least_left(vectors: Floats) -> Floats:
    """For each set of unit vectors, the least share of one that the others leave."""
    products = (vectors @ vectors.transpose(0, 2, 1)).astype(float)
    inverse = np.linalg.inv(products + 1e-4 * np.eye(vectors.shape[1]))
    return 1 / np.diagonal(inverse, axis1=1, axis2=2).max(axis=1)
