"""Step 5: from the statistics W to thresholds, e-values and p-values."""

import math

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import as_vector, check_count, check_level, check_offset
from knockkit.formulas.stepup import ROUNDING, at_most


def knockoff_threshold(W: ArrayLike, fdr: float, *, copies: int = 1, offset: float = 1) -> float:
    """The least t whose estimated share of false discoveries is at most `fdr`; inf if none is.

    Candes et al. (2018, Theorem 3.4); with copies, Gimenez and Zou (2019, Algorithm 1).
    `offset=1` is knockoff+ and `offset=0` plain knockoff. The discoveries are `W >= threshold`.

    >>> knockoff_threshold([5, 4, 3, 2, -1.5, 1, 0], fdr=0.25)
    2.0
    """
    return _stopping_time(as_vector("W", W), fdr, copies, offset, early_stop=False)


def knockoff_evalues(
    W: ArrayLike, fdr: float, *, copies: int = 1, offset: float = 1, early_stop: bool = True
) -> Floats:
    """e_j = copies p 1{W_j >= T} / (1 + #{W <= -T}) (Ren and Barber 2024, Eqs. 14 and 15).

    T is the knockoff threshold at `fdr`. The early stop also ends the search once too few
    winners are left to reach that level. `offset` moves T alone (their Remark 4): the 1 in the
    denominator stays, and with it the guarantee. docs/methods.md has the argument for copies.

    >>> knockoff_evalues([5, 4, 3, 2, -1.5, 1, 0], fdr=0.25)
    array([7., 7., 7., 7., 0., 0., 0.])
    """
    W = as_vector("W", W)
    T = _stopping_time(W, fdr, copies, offset, early_stop)
    return copies * W.size * (W >= T) / (1 + np.sum(W <= -T))


def weighted_evalues(
    W: ArrayLike, weights: Floats, fdr: float, *, copies: int = 1, offset: float = 1
) -> Floats:
    """e_j = copies p u_j 1{W_j >= T} / (u_j + the sum of u_k over W_k <= -T).

    Ren and Barber (2024, Eq. A.6), for the weights u. T is as in `knockoff_evalues`, and does not
    depend on them. A weight of zero gives an e-value of zero.

    >>> weighted_evalues([5, 4, -3, 2], np.array([3, 1, 1, 0]), fdr=0.7)
    array([3., 2., 0., 0.])
    """
    W = as_vector("W", W)
    T = _stopping_time(W, fdr, copies, offset, early_stop=True)
    u = weights / weights.max()
    share = np.divide(u, u + u[W <= -T].sum(), out=np.zeros(W.size), where=u > 0)
    return copies * W.size * (W >= T) * share


def intermediate_pvalues(W: ArrayLike, *, offset: float = 1) -> Floats:
    """Turn knockoff statistics into p-values (Nguyen et al. 2020, Eqs. 5 and 15).

    >>> intermediate_pvalues([4, -3, 2, 0])
    array([0.25, 1.  , 0.5 , 1.  ])
    """
    W = as_vector("W", W)
    check_offset(offset)
    return np.where(W > 0, np.minimum((offset + _at_least(-W, W)) / max(W.size, 1), 1), 1.0)


def aggregate_pvalues(pvalues: Floats, quantile: float) -> Floats:
    """The quantile over draws, divided by its level (Nguyen et al. 2020, Eq. 6).

    The proofs need the inverted CDF: the ceil(quantile x draws)-th smallest value.
    """
    rank = round_up(quantile * len(pvalues))
    return np.minimum(1, np.sort(pvalues, axis=0)[rank - 1] / quantile)


def knockoff_qvalues(W: Floats, *, copies: int = 1, offset: float = 1) -> Floats:
    """The least `fdr` at which the knockoff filter selects each variable."""
    t = _candidates(W)
    least_so_far = np.minimum.accumulate(np.append(1.0, estimated_fdp(W, t, copies, offset)))
    return least_so_far[np.searchsorted(t, W, side="right")]


def estimated_fdp(W: Floats, t: Floats, copies: int = 1, offset: float = 1) -> Floats:
    """(offset + losses) / (copies x wins) beyond each t (Gimenez and Zou 2019, Section 3.1)."""
    return (offset + _at_least(-W, t)) / (copies * np.maximum(_at_least(W, t), 1))


def round_up(ratio: float) -> int:
    """The ceiling, for which 0.07 x 100 is 7 although it comes out a little above."""
    return math.ceil(ratio * (1 - ROUNDING))


def _stopping_time(W: Floats, fdr: float, copies: int, offset: float, early_stop: bool) -> float:
    check_level("fdr", fdr)
    check_count("copies", copies)
    check_offset(offset)
    if not np.isfinite(W).all():
        raise ValueError("W holds an infinite value. Give the statistic a finite cap.")
    t = _candidates(W)
    stop = at_most(estimated_fdp(W, t, copies, offset), fdr)
    if early_stop:
        stop |= _at_least(W, t) < round_up(1 / (copies * fdr))
    return float(t[stop].min(initial=np.inf))


def _candidates(W: Floats) -> Floats:
    return np.unique(np.abs(W[W != 0]))


def _at_least(values: Floats, t: Floats) -> Indices:
    """#{j: values_j >= t} for each t."""
    return values.size - np.searchsorted(np.sort(values), t, side="left")
