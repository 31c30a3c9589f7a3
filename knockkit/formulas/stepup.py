"""Step 6: from p-values or e-values to discoveries."""

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Mask
from knockkit.base.checks import as_vector, check_level

ROUNDING = 1e-12


def at_most(values: ArrayLike, level: float) -> Mask:
    """`values <= level`, where a ratio that equals the level but for rounding counts as equal."""
    return np.asarray(values) <= level * (1 + ROUNDING)


def bh_qvalues(pvalues: Floats) -> Floats:
    """The least level at which Benjamini and Hochberg's step-up selects each variable."""
    order = np.argsort(pvalues)
    ratios = pvalues[order] * pvalues.size / np.arange(1, pvalues.size + 1)
    qvalues = np.empty(pvalues.size)
    qvalues[order] = np.minimum.accumulate(ratios[::-1])[::-1]
    return np.minimum(qvalues, 1)


def by_qvalues(pvalues: Floats) -> Floats:
    """BH on p-values inflated by 1 + 1/2 + ... + 1/p (Nguyen et al. 2020, Eq. 8)."""
    return bh_qvalues(pvalues * harmonic(pvalues.size))


def harmonic(p: int) -> float:
    return float(np.sum(1 / np.arange(1, p + 1)))


def e_bh_qvalues(evalues: Floats) -> Floats:
    """BH on the reciprocals of the e-values (Ren and Barber 2024, Eq. 6)."""
    with np.errstate(divide="ignore", over="ignore"):
        return bh_qvalues(1 / np.abs(evalues))


PVALUE_STEP_UPS = {"bh": bh_qvalues, "by": by_qvalues}


def bh(pvalues: ArrayLike, fdr: float) -> Mask:
    """Benjamini and Hochberg's step-up, valid for independent or positively dependent p-values.

    >>> bh([0.01, 0.5, 0.04, 0.9], fdr=0.1)
    array([ True, False,  True, False])
    """
    check_level("fdr", fdr)
    return at_most(bh_qvalues(as_vector("pvalues", pvalues, 0, 1)), fdr)


def by(pvalues: ArrayLike, fdr: float) -> Mask:
    """Benjamini and Yekutieli's step-up, valid under any dependence.

    >>> by([0.01, 0.5, 0.04, 0.9], fdr=0.1)
    array([ True, False, False, False])
    """
    check_level("fdr", fdr)
    return at_most(by_qvalues(as_vector("pvalues", pvalues, 0, 1)), fdr)


def e_bh(evalues: ArrayLike, fdr: float) -> Mask:
    """The step-up for e-values, valid under any dependence (Ren and Barber 2024, Eq. 6).

    >>> e_bh([20, 0, 25, 3], fdr=0.1)
    array([ True, False,  True, False])
    """
    check_level("fdr", fdr)
    return at_most(e_bh_qvalues(as_vector("evalues", evalues, 0)), fdr)
