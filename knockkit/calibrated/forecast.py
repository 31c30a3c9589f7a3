"""A forecast of the number of discoveries that does not use hypothesis j's own p-value."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from knockkit.base.arrays import Floats
from knockkit.calibrated.evidence import TestResult
from knockkit.formulas.stepup import at_most


def forecasts(results: dict[int, TestResult], m: int, fdr: float) -> dict[int, Floats]:
    """For each tested j, the p-values that the others would have if z_j were just significant.

    If two normal statistics have the correlation rho, z_k - rho z_j is independent of z_j. So
    z_k + rho (z* - z_j) is too, for a fixed z* on z_j's side. It is discounted by |rho|, since a
    true z_j is rarely just at z*. Untested hypotheses have 1.
    """
    if all(one.forecast is not None for one in results.values()):
        return {j: one.forecast for j, one in results.items() if one.forecast is not None}
    tested, pvalues = list(results), np.ones(m)
    pvalues[tested] = [one.pvalue for one in results.values()]
    found: dict[int, Floats] = dict.fromkeys(tested, pvalues)
    straight = {j: one for j, one in results.items() if one.direction is not None}
    if straight:
        towards = np.array([np.sign(one.effect) * one.direction for one in straight.values()])
        size = -ndtri(np.maximum(pvalues[list(straight)], 1e-300) / 2)
        for j, own, rho in zip(straight, size, towards @ towards.T, strict=True):
            found[j], count = pvalues.copy(), 1
            # z* is first the cutoff for one discovery, and then that for the count which follows.
            for _ in range(2):
                moved = np.abs(size + rho * (-ndtri(fdr * count / m / 2) - own)) - np.abs(rho)
                found[j][list(straight)] = 2 * ndtr(-np.maximum(moved, 0))
                count = _count(found[j], j, fdr)
    return found


def count_prior(
    forecast: Floats, j: int, fdr: float, caution: float, reach: float, hedge: float
) -> Floats:
    """A prior on 1, 2, ... discoveries, mostly a little under BH's count if j were selected."""
    count = _count(forecast, j, caution * fdr)
    least, most = (math.ceil(count - spread * math.sqrt(count)) for spread in (reach, 0.3))
    counts = np.arange(1, most + 1)
    likely, any_smaller = counts >= least, 1 / counts
    return (1 - hedge) * likely / likely.sum() + hedge * any_smaller / any_smaller.sum()


def _count(forecast: Floats, j: int, level: float) -> int:
    """BH's number of discoveries if j's p-value were 0."""
    with_j = np.where(np.arange(len(forecast)) == j, 0, forecast)
    small = np.sort(with_j[with_j <= level])
    cutoffs = level * np.arange(1, len(small) + 1) / len(forecast)
    return int(np.flatnonzero(at_most(small / cutoffs, 1))[-1]) + 1
