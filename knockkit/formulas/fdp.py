"""A bound on the share of false discoveries that holds for all sets at once."""

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.checks import as_vector, check_count, check_level


def fdp_bound(W: ArrayLike, mask: ArrayLike, *, confidence: float = 0.95, copies: int = 1) -> float:
    r"""Bound the share of false discoveries in any set of variables, with high probability.

    The bound holds for all sets at once, so the set may be chosen in any way, also after a look at
    W.

    Parameters
    ----------
    W : array_like of shape (p,)
        One draw's knockoff statistics, such as `result.statistics[0]`. If groups were tested, it
        has one entry for each group.
    mask : array_like of bool, shape (p,)
        True for the members of the set.
    confidence : float, default 0.95
        The probability with which the bounds of all sets hold together.
    copies : int, default 1
        The number of knockoff copies of each variable from which W was computed.

    Returns
    -------
    float
        An upper bound on the share of null variables in the set. It is 0 for an empty set.

    See Also
    --------
    knockoff_threshold : Bounds the expected share, for the one set that it selects.

    Notes
    -----
    With probability `confidence`, at every threshold t > 0 at once,

    .. math:: \#\{\text{null } j : W_j \ge t\} \le C \, (1 + \#\{j : W_j \le -t\}), \qquad
        C = \frac{-\log(1 - \mathrm{confidence})}{\log(1 + \mathrm{copies} \cdot
        \mathrm{confidence})}.

    The set's members with W below t are all counted as null, and the t with the lowest total is
    used. The lecture `summary_statistics` applies the bound.

    References
    ----------
    - Katsevich and Ramdas (2020). Simultaneous high-probability bounds on the false discovery
      proportion in structured, regression and online settings.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> W = np.arange(100.0, -3, -1)
    >>> kk.fdp_bound(W, W > 20)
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
