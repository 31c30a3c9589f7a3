"""What a table of codes says about a Markov chain: its probabilities, and whether it is one."""

from itertools import pairwise

import numpy as np

from knockkit.base.arrays import Codes, Floats, Mask

# A normal score this large turns up in 2 of a billion columns.
PLAIN = 6


def estimate_chain(codes: Codes, sizes: list[int]) -> tuple[Floats, tuple[Floats, ...]]:
    """The first column's frequencies, and each step's smoothed ones, from p x n codes.

    Each state gets one imaginary observation, spread as the next column is. Equal pseudo-counts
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
    """The columns whose two neighbours are plainly correlated given them, as in no Markov chain.

    The score sums the products of their residuals within each state. A chance meeting of two
    rare values would inflate it, so its variance is taken as no less than the products' squares.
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
        found[j] = products.sum() ** 2 > PLAIN**2 * max(variance, np.sum(products**2))
    return found
