"""How much a selection changes from run to run (Ren and Barber 2024, Section 4)."""

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Mask


def marginal_variability(selections: ArrayLike, *, corrected: bool = False) -> float:
    r"""Measure how much a selection changes with new data and new knockoffs.

    Parameters
    ----------
    selections : array_like of bool, shape (data sets, reruns, p) or (data sets, p)
        The `mask` of each run.
    corrected : bool, default False
        Whether to make the numerator and the denominator unbiased, for independent data sets. The
        paper's formula is too low when data sets are few. The corrected ratio can exceed 1.

    Returns
    -------
    float
        0 if the selection never changes, and near 1 if it is drawn at random. It is NaN if every
        selection is empty, or every selection is full.

    See Also
    --------
    conditional_variability : The part that is due to the knockoffs alone.

    Notes
    -----
    Let :math:`p_j` be the share of all runs that select variable j, and s the mean number selected.
    The variability is

    .. math:: \frac{\sum_j p_j (1 - p_j)}{s \, (1 - s / p)}.

    The lecture `power_and_variability` compares methods by it.

    References
    ----------
    - Ren and Barber (2024). Derandomised knockoffs: leveraging e-values for false discovery rate
      control. Section 4.

    Examples
    --------
    >>> import knockkit as kk
    >>> kk.marginal_variability([[True, True, False, False], [True, False, True, False]])
    0.5
    """
    masks = _as_masks(selections, "data sets")
    shares = masks.mean(axis=1) if masks.ndim == 3 else masks
    return _variability(shares[None], corrected, "data sets")


def conditional_variability(selections: ArrayLike, *, corrected: bool = False) -> float:
    r"""Measure how much a selection changes with new knockoffs, on the same data.

    Parameters
    ----------
    selections : array_like of bool, shape (data sets, reruns, p) or (reruns, p)
        The `mask` of each run.
    corrected : bool, default False
        Whether to make the numerator and the denominator unbiased, for reruns that share no draws.
        The paper's numerator is too low by the factor 1 - 1 / reruns. The corrected ratio can
        exceed 1.

    Returns
    -------
    float
        0 if the data determine the selection, and near 1 if it is drawn at random. It is NaN if the
        selections of each data set are all empty or all full.

    See Also
    --------
    marginal_variability : Also counts the changes from one data set to another.

    Notes
    -----
    Let :math:`p_{jd}` be the share of the reruns on data set d that select variable j, and
    :math:`s_d` the mean number that they select. The variability is

    .. math:: \frac{\sum_d \sum_j p_{jd} (1 - p_{jd})}{\sum_d s_d \, (1 - s_d / p)}.

    The lecture `power_and_variability` compares methods by it.

    References
    ----------
    - Ren and Barber (2024). Derandomised knockoffs: leveraging e-values for false discovery rate
      control. Section 4.

    Examples
    --------
    >>> import knockkit as kk
    >>> reruns = [[True, True, False, False], [True, False, True, False]]
    >>> kk.conditional_variability(reruns), kk.conditional_variability(reruns, corrected=True)
    (0.5, 1.0)
    """
    masks = _as_masks(selections, "reruns")
    return _variability(masks if masks.ndim == 3 else masks[None], corrected, "reruns")


def _variability(shares: Floats | Mask, corrected: bool, runs: str) -> float:
    """sum_j p_j (1 - p_j), divided by its value for random selections of the same mean size.

    `shares` has the shape groups x runs x p. Both parts of the ratio are summed over the groups.
    """
    _, count, p = shares.shape
    if count < 2:
        raise ValueError(f"selections must hold at least two {runs} to compare; got {count}.")
    observed = _coin_variance(shares, corrected).sum()
    at_random = p * _coin_variance(shares.mean(axis=2), corrected).sum()
    return float(observed / at_random) if at_random > 0 else np.nan


def _coin_variance(shares: Floats | Mask, corrected: bool) -> Floats:
    """m (1 - m), for the mean m along axis 1. If `corrected`, add var(m) to make it unbiased."""
    m = shares.mean(axis=1)
    shortfall = shares.var(axis=1, ddof=1) / shares.shape[1] if corrected else 0
    return m * (1 - m) + shortfall


def _as_masks(selections: ArrayLike, runs: str) -> Mask:
    wanted = f"selections must be masks in the shape data sets x reruns x p, or {runs} x p"
    hint = "Stack each result's .mask, which has a True or False for every variable."
    try:
        masks = np.asarray(selections)
    except ValueError:
        raise ValueError(f"{wanted}; got lists of unequal lengths. {hint}") from None
    if masks.ndim not in (2, 3) or masks.size == 0:
        raise ValueError(f"{wanted}; got the shape {masks.shape}. {hint}")
    if masks.dtype != bool:
        raise ValueError(f"{wanted}; got values of the type {masks.dtype}. {hint}")
    return masks
