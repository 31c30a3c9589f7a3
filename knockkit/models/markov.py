"""Estimates a Markov chain's probabilities from a table of codes, and tests the Markov property."""

from itertools import pairwise

import numpy as np

from knockkit.base.arrays import Codes, Floats, Mask

# The z-score beyond which a column is reported. Chance gives one as large in 2 of 10^9 columns.
Z_LIMIT = 6


def estimate_chain(codes: Codes, sizes: list[int]) -> tuple[Floats, tuple[Floats, ...]]:
    """The first column's frequencies, and each step's smoothed ones, from p x n codes.

    Each state gets one pseudo-observation, spread as the next column is. Equal pseudo-counts
    would make a rare value far more common in the knockoffs than in X.
    """
    n = codes.shape[1]
    transitions = []
    for (u, v), shape in zip(pairwise(codes), pairwise(sizes), strict=True):
        pairs = np.ravel_multi_index((u, v), shape)
        counts = np.bincount(pairs, minlength=shape[0] * shape[1]).reshape(shape)
        transitions.append((counts + counts.sum(axis=0) / n) / (counts.sum(axis=1)[:, None] + 1))
    return np.bincount(codes[0], minlength=sizes[0]) / n, tuple(transitions)


def long_memory(codes: Codes) -> Mask:
    """The columns j for which X_j-1 and X_j+1 are correlated given X_j, which a chain rules out.

    The z-score sums the products of the neighbours' residuals within each state of X_j. Two rare
    values in one row would inflate it, so its variance is taken to be at least the sum of the
    squared products.
    """
    found = np.zeros(len(codes), dtype=bool)
    for j in range(1, len(codes) - 1):
        strata = codes[j].astype(np.intp)
        sizes = np.maximum(np.bincount(strata), 1)
        left, right = (
            side - (np.bincount(strata, side) / sizes)[strata]
            for side in (codes[j - 1], codes[j + 1])
        )
        variance = np.sum(np.bincount(strata, left**2) * np.bincount(strata, right**2) / sizes)
        products = left * right
        found[j] = products.sum() ** 2 > Z_LIMIT**2 * max(variance, np.sum(products**2))
    return found
