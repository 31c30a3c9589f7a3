"""From the statistics W to thresholds, e-values and p-values.

`plain_threshold` tries each threshold in turn, as the papers define it. `_stopping_time` gives the
same answer from one sort, and is what the other functions call.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import as_vector, check_count, check_level, check_offset
from knockkit.formulas.stepup import ROUNDING, at_most


def plain_threshold(W: Floats, fdr: float, copies: int = 1, offset: float = 1) -> float:
    """Candes et al. (2018, Theorem 3.4); with copies, Gimenez and Zou (2019, Algorithm 1)."""
    for t in np.sort(np.abs(W[W != 0])):
        if (offset + np.sum(W <= -t)) / (copies * max(np.sum(W >= t), 1)) <= fdr:
            return t
    return np.inf


def knockoff_threshold(W: ArrayLike, fdr: float, *, copies: int = 1, offset: float = 1) -> float:
    r"""Compute the knockoff filter's threshold T. The discoveries are those with W >= T.

    Parameters
    ----------
    W : array_like of shape (p,)
        One draw's knockoff statistics, positive where the original variable beat its knockoffs.
    fdr : float
        The target false discovery rate, between 0 and 1.
    copies : int, default 1
        The number of knockoff copies of each variable from which W was computed.
    offset : float, default 1
        With 1 this is knockoff+, which controls the false discovery rate. With 0 it is plain
        knockoff, which controls a modified rate.

    Returns
    -------
    float
        The threshold T. It is infinite if no threshold reaches `fdr`, and nothing is then selected.

    See Also
    --------
    KnockoffFilter : The whole method, from a table to a selection.
    knockoff_evalues : The same threshold, expressed as e-values.

    Notes
    -----
    T is the smallest nonzero :math:`|W_j|` at which the estimated share of false discoveries is at
    most `fdr`:

    .. math:: T = \min \Bigl\{ t :
        \frac{\mathrm{offset} + \#\{j : W_j \le -t\}}
        {\mathrm{copies} \cdot \max(1, \#\{j : W_j \ge t\})} \le \mathrm{fdr} \Bigr\}.

    The lecture `knockoff_filter` explains why the negative statistics count the false discoveries.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Theorem 3.4.
    - Gimenez and Zou (2019). Improving the stability of the knockoff procedure: multiple
      simultaneous knockoffs and entropy maximization. Algorithm 1, for several copies.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> W = np.array([5, 4, 3, 2, -1.5, 1, 0])
    >>> threshold = kk.knockoff_threshold(W, fdr=0.25)
    >>> threshold, np.flatnonzero(W >= threshold)
    (2.0, array([0, 1, 2, 3]))
    """
    return _stopping_time(as_vector("W", W), fdr, copies, offset, early_stop=False)


def knockoff_evalues(
    W: ArrayLike, fdr: float, *, copies: int = 1, offset: float = 1, early_stop: bool = True
) -> Floats:
    r"""Turn one draw's knockoff statistics into e-values.

    Parameters
    ----------
    W : array_like of shape (p,)
        One draw's knockoff statistics, positive where the original variable beat its knockoffs.
    fdr : float
        The level at which the threshold is set, between 0 and 1. The paper calls it alpha_kn.
    copies : int, default 1
        The number of knockoff copies of each variable from which W was computed.
    offset : float, default 1
        The constant that is added to the count of negative statistics when the threshold is set.
        It does not change the 1 in the denominator below, nor the guarantee.
    early_stop : bool, default True
        Whether the search for the threshold also stops once fewer than 1 / (copies x fdr) positive
        statistics are left, since the level can then no longer be reached.

    Returns
    -------
    ndarray of shape (p,)
        The e-values. The expected sum of those of the null variables is at most p.

    See Also
    --------
    e_bh : Selects from these e-values, or from their mean over draws.
    Derandomized : The whole method, from a table to a selection.
    knockoff_threshold : The threshold without the early stop.

    Notes
    -----
    With the threshold T,

    .. math:: e_j = \mathrm{copies} \cdot p \cdot
        \frac{\mathbf{1}\{W_j \ge T\}}{1 + \#\{k : W_k \le -T\}}.

    The paper treats one copy, and docs/methods.md extends its argument to several. The
    lecture `e_bh_equivalence` derives the formula.

    References
    ----------
    - Ren and Barber (2024). Derandomised knockoffs: leveraging e-values for false discovery rate
      control. Eqs. 14 and 15, and Remark 4.

    Examples
    --------
    >>> import knockkit as kk
    >>> evalues = kk.knockoff_evalues([5, 4, 3, 2, -1.5, 1, 0], fdr=0.25)
    >>> evalues
    array([7., 7., 7., 7., 0., 0., 0.])
    >>> kk.e_bh(evalues, fdr=0.25)
    array([ True,  True,  True,  True, False, False, False])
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
    r"""Turn one draw's knockoff statistics into the p-values of Nguyen et al. (2020).

    Parameters
    ----------
    W : array_like of shape (p,)
        One draw's knockoff statistics, positive where the original variable beat its knockoffs.
    offset : float, default 1
        The constant in the numerator. The proofs need at least 1.

    Returns
    -------
    ndarray of shape (p,)
        The intermediate p-values. `bh` on them selects what the knockoff filter selects.

    See Also
    --------
    QuantileAggregation : Combines these p-values over many draws.
    knockoff_evalues : E-values from the same statistics.

    Notes
    -----
    A variable with a positive statistic gets

    .. math:: \pi_j = \min \Bigl( 1, \frac{\mathrm{offset} + \#\{k : W_k \le -W_j\}}{p} \Bigr),

    and every other variable gets 1. The lecture `ako_proofs` shows in what sense these are
    p-values.

    References
    ----------
    - Nguyen, Chevalier, Thirion and Arlot (2020). Aggregation of multiple knockoffs. Eqs. 5 and 15.

    Examples
    --------
    >>> import knockkit as kk
    >>> kk.intermediate_pvalues([4, -3, 2, 0])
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
    """(offset + #{W <= -t}) / (copies x #{W >= t}) for each t: the estimated FDP."""
    return (offset + _at_least(-W, t)) / (copies * np.maximum(_at_least(W, t), 1))


def round_up(ratio: float) -> int:
    """The ceiling, allowing for rounding: 0.07 x 100 gives 7, though its float is just above 7."""
    return math.ceil(ratio * (1 - ROUNDING))


def _stopping_time(W: Floats, fdr: float, copies: int, offset: float, early_stop: bool) -> float:
    """The threshold of `plain_threshold`, with the early stop of Ren and Barber (2024, Eq. 15)."""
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
    """The possible thresholds: the distinct nonzero sizes of W, in rising order."""
    return np.unique(np.abs(W[W != 0]))


def _at_least(values: Floats, t: Floats) -> Indices:
    """#{j: values_j >= t} for each t."""
    return values.size - np.searchsorted(np.sort(values), t, side="left")
