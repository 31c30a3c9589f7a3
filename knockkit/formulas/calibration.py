"""From p-values that depend on each other to e-values, at little cost in power.

BH would select a variable if p <= fdr R / m, where R counts the discoveries among m hypotheses.
Its proof breaks because R depends on p. Here a forecast of R that is independent of p takes its
place, as in Fithian and Lei (2022), and is hedged by a prior, as in Blanchard and Roquain (2008).
docs/default.md has the proof. The constants below move the power, never the guarantee.
"""

import math

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.formulas.stepup import at_most, bh_qvalues

# A forecast that is too high costs far more than one that is too low, so it is made at a lower
# level, and some of the prior is spread over all smaller counts.
CAUTION, HEDGE = 0.7, 0.1


def count_prior(forecast: Floats, j: int, fdr: float) -> Floats:
    """Chances for 1, 2, ... discoveries, were j among them, from the others' forecast p-values."""
    with_j = np.where(np.arange(len(forecast)) == j, 0, forecast)
    count = int(at_most(bh_qvalues(with_j), CAUTION * fdr).sum())
    least, most = (math.ceil(count - spread * math.sqrt(count)) for spread in (0.8, 0.3))
    counts = np.arange(1, most + 1)
    likely, any_smaller = counts >= least, 1 / counts
    return (1 - HEDGE) * likely / likely.sum() + HEDGE * any_smaller / any_smaller.sum()


def calibrated_evalue(pvalue: float, prior: Floats, hypotheses: int, fdr: float) -> float:
    """m / (fdr r), for the least r with p <= fdr (1 prior_1 + ... + r prior_r) / m; else 0.

    If the p-value is valid given the prior, the expectation is at most 1. e-BH selects the
    variable as soon as there are r discoveries.

    >>> [calibrated_evalue(p, np.array([0.5, 0.5]), 10, fdr=0.1) for p in (0.004, 0.01, 0.02)]
    [100.0, 50.0, 0.0]
    """
    counts = np.arange(1, len(prior) + 1)
    enough = counts[pvalue <= fdr * np.cumsum(counts * prior) / hypotheses]
    return float(hypotheses / (fdr * enough[0])) if enough.size else 0.0
