"""From p-values that depend on each other to e-values, at little cost in power.

BH would select a variable if p <= fdr R / m, where R counts the discoveries among m hypotheses.
Its proof breaks because R depends on p. Here a forecast of R that is independent of p takes its
place, as in Fithian and Lei (2022), and is hedged by a prior, as in Blanchard and Roquain (2008).
docs/default.md has the proof.
"""

import numpy as np

from knockkit.base.arrays import Floats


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
