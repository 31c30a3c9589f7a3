"""Columns of X that are y again."""

import numpy as np

from knockkit.base.arrays import Floats, Indices, column_chunks
from knockkit.design.twins import SAME


def copies_of_response(X: Floats, origin: Indices, y: Floats, classes: int) -> Indices:
    """The user's columns that are y again: in other units, or under other labels."""
    order = np.argsort(y, kind="stable")
    if classes > 2:
        return _relabellings(X, origin, order, np.searchsorted(y[order], np.arange(classes)))
    some = order[np.linspace(0, len(y) - 1, min(len(y), 30), dtype=int)]
    alone = np.bincount(origin)[origin] == 1
    suspects = np.flatnonzero(alone & (_off_the_line(X[some], y[some]) <= 0))
    return origin[[j for j in suspects if _off_the_line(X[:, [j]], y)[0] < 0]]


def _off_the_line(X: Floats, y: Floats) -> Floats:
    """Negative where a column is linear in y, over the rows that it has; zero for a constant."""
    seen = ~np.isnan(X)
    count = np.maximum(seen.sum(axis=0), 1)
    a, b = (np.where(seen, values, 0).astype(float) for values in (X, y[:, None]))
    a, b = (values / np.maximum(np.abs(values).max(axis=0), 1e-300) for values in (a, b))
    a, b = (seen * (values - values.sum(axis=0) / count) for values in (a, b))
    return SAME * np.linalg.norm(a, axis=0) * np.linalg.norm(b, axis=0) - np.abs(
        (a * b).sum(axis=0)
    )


def _relabellings(X: Floats, origin: Indices, order: Indices, starts: Indices) -> Indices:
    """The user's columns that take one value in each class, and another in each other class."""
    low, high = (
        np.hstack([extreme.reduceat(X[order, part], starts) for part in column_chunks(X)])
        for extreme in (np.fmin, np.fmax)
    )
    steady = np.setdiff1d(origin, origin[(low != high).any(axis=0)])
    return steady[[len(np.unique(low[:, origin == j], axis=0)) == len(starts) for j in steady]]
