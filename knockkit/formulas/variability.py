"""How much a selection changes from run to run (Ren and Barber 2024, Section 4)."""

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Mask


def marginal_variability(selections: ArrayLike, *, corrected: bool = False) -> float:
    """sum_j p_j (1 - p_j) / (s (1 - s / p)), over new data sets and new knockoffs.

    p_j is the share of all runs that select variable j, and s the mean number selected. The
    result is 0 if the list never changes, near 1 if it is drawn at random, and NaN if every list
    is empty or every list is full.

    Parameters
    ----------
    selections
        Masks, as data sets x reruns x p, or as data sets x p.
    corrected
        The paper's formula runs low with few data sets. This makes its numerator and its
        denominator unbiased, for independent data sets. The ratio can then exceed 1.

    Examples
    --------
    >>> marginal_variability([[True, True, False, False], [True, False, True, False]])
    0.5
    """
    masks = _as_masks(selections, "data sets")
    shares = masks.mean(axis=1) if masks.ndim == 3 else masks
    return _variability(shares[None], corrected, "data sets")


def conditional_variability(selections: ArrayLike, *, corrected: bool = False) -> float:
    """sum_d sum_j p_jd (1 - p_jd) / sum_d s_d (1 - s_d / p), over new knockoffs alone.

    p_jd is the share of the reruns on data set d that select variable j, and s_d the mean number
    that they select. The result is 0 if the data settle the list, near 1 if it is drawn at random,
    and NaN if the lists of each data set are all empty or all full.

    Parameters
    ----------
    selections
        Masks, as data sets x reruns x p, or as reruns x p for one data set.
    corrected
        The paper's numerator is low by the factor 1 - 1 / reruns. This makes it and the
        denominator unbiased, for reruns that share no draws. The ratio can then exceed 1.

    Examples
    --------
    >>> reruns = [[True, True, False, False], [True, False, True, False]]
    >>> conditional_variability(reruns), conditional_variability(reruns, corrected=True)
    (0.5, 1.0)
    """
    masks = _as_masks(selections, "reruns")
    return _variability(masks if masks.ndim == 3 else masks[None], corrected, "reruns")


def _variability(shares: Floats | Mask, corrected: bool, runs: str) -> float:
    """The variables' summed variances over those of a random list, for groups x runs x p."""
    _, count, p = shares.shape
    if count < 2:
        raise ValueError(f"selections must hold at least two {runs} to compare; got {count}.")
    observed = _coin_variance(shares, corrected).sum()
    at_random = p * _coin_variance(shares.mean(axis=2), corrected).sum()
    return float(observed / at_random) if at_random > 0 else np.nan


def _coin_variance(shares: Floats | Mask, corrected: bool) -> Floats:
    """m (1 - m) for the mean m along axis 1. It falls short, on average, by the variance of m."""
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
