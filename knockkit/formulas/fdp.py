"""A bound on the share of false discoveries that holds for all sets at once."""

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.checks import as_vector, check_count, check_level


def fdp_bound(W: ArrayLike, mask: ArrayLike, *, confidence: float = 0.95, copies: int = 1) -> float:
    """The most that the share of nulls in a set can be (Katsevich and Ramdas 2020).

    With the chance `confidence`, at every threshold t at once, the nulls with W >= t number at
    most C (1 + #{W <= -t}), where C = log(1 / d) / log(1 + copies (1 - d)) and d = 1 - confidence.
    A set's other members count as null, and the best t is taken. So the set may be chosen in any
    way, after looking at W. `W` is one draw's, such as `result.statistics[0]`, with one entry
    for each group if groups were tested. `mask` is True for the set's members.

    >>> W = np.arange(100.0, -3, -1)
    >>> fdp_bound(W, W > 20)
    0.05
    """
    check_level("confidence", confidence)
    check_count("copies", copies)
    if np.ndim(W) == 2 and len(np.asarray(W)) > 1:
        raise ValueError(
            "W holds several draws, and the bound is for one. Pass the first, W[0]: a draw picked "
            "for its bound, or a mean over draws, has no guarantee."
        )
    W, mask = as_vector("W", np.ravel(W) if np.ndim(W) == 2 else W), np.asarray(mask)
    if mask.dtype != bool or mask.shape != W.shape:
        raise ValueError(
            f"mask must hold True or False for each of W's {W.size} values; got the shape "
            f"{mask.shape} and the type {mask.dtype}."
        )
    C = -np.log1p(-confidence) / np.log1p(copies * confidence)
    t = np.unique(W[mask & (W > 0)])
    losses = W.size - np.searchsorted(np.sort(-W), t)
    below = np.searchsorted(np.sort(W[mask]), t)
    false = np.min(np.floor(C * (1 + losses)) + below, initial=mask.sum())
    return float(false / max(mask.sum(), 1))
