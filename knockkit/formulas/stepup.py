"""From p-values or e-values to discoveries.

`plain_bh` is the step-up procedure as it is printed. BY is the same at the level fdr / (1 + 1/2 +
... + 1/p), and e-BH the same on the reciprocals of the e-values. The other functions compute
q-values, which give the selection at every level at once.
"""

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Mask
from knockkit.base.checks import as_vector, check_level

# The relative error up to which two numbers count as equal.
ROUNDING = 1e-12


def plain_bh(pvalues: Floats, fdr: float) -> Mask:
    """Reject the k smallest p-values, for the largest k with p_(k) <= k fdr / p."""
    ordered, p = np.sort(pvalues), len(pvalues)
    passing = ordered[ordered <= np.arange(1, p + 1) * fdr / p]
    return pvalues <= passing.max(initial=-np.inf)


def at_most(values: ArrayLike, level: float) -> Mask:
    """Test `values <= level`, where a value that equals the level up to rounding passes."""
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
    """The harmonic number 1 + 1/2 + ... + 1/p."""
    return float(np.sum(1 / np.arange(1, p + 1)))


def e_bh_qvalues(evalues: Floats) -> Floats:
    """BH on the reciprocals of the e-values (Ren and Barber 2024, Eq. 6)."""
    with np.errstate(divide="ignore", over="ignore"):
        return bh_qvalues(1 / np.abs(evalues))


PVALUE_STEP_UPS = {"bh": bh_qvalues, "by": by_qvalues}


def bh(pvalues: ArrayLike, fdr: float) -> Mask:
    r"""Select by Benjamini and Hochberg's step-up procedure.

    It controls the false discovery rate if the p-values are independent or positively dependent.

    Parameters
    ----------
    pvalues : array_like of shape (p,)
        A p-value for each hypothesis.
    fdr : float
        The target false discovery rate, between 0 and 1.

    Returns
    -------
    ndarray of bool, shape (p,)
        True for each hypothesis that is rejected.

    See Also
    --------
    by : The same under any dependence, at a cost in power.
    e_bh : The step-up procedure for e-values.

    Notes
    -----
    With the p-values in rising order, it rejects the first k hypotheses, where

    .. math:: k = \max \{ i : p_{(i)} \le i \cdot \mathrm{fdr} / p \}.

    A p-value that equals its cutoff up to rounding counts as reaching it.

    References
    ----------
    - Benjamini and Hochberg (1995). Controlling the false discovery rate: a practical and powerful
      approach to multiple testing.
    - Nguyen, Chevalier, Thirion and Arlot (2020). Aggregation of multiple knockoffs. Eq. 7.

    Examples
    --------
    >>> import knockkit as kk
    >>> kk.bh([0.01, 0.5, 0.04, 0.9], fdr=0.1)
    array([ True, False,  True, False])
    """
    check_level("fdr", fdr)
    return at_most(bh_qvalues(as_vector("pvalues", pvalues, 0, 1)), fdr)


def by(pvalues: ArrayLike, fdr: float) -> Mask:
    r"""Select by Benjamini and Yekutieli's step-up procedure.

    It controls the false discovery rate under any dependence among the p-values.

    Parameters
    ----------
    pvalues : array_like of shape (p,)
        A p-value for each hypothesis.
    fdr : float
        The target false discovery rate, between 0 and 1.

    Returns
    -------
    ndarray of bool, shape (p,)
        True for each hypothesis that is rejected.

    See Also
    --------
    bh : More powerful, for independent or positively dependent p-values.
    e_bh : The step-up procedure for e-values.

    Notes
    -----
    With the p-values in rising order, it rejects the first k hypotheses, where

    .. math:: k = \max \Bigl\{ i : p_{(i)} \le \frac{i \cdot \mathrm{fdr}}{p H_p} \Bigr\},
        \qquad H_p = 1 + \frac12 + \dots + \frac1p.

    References
    ----------
    - Benjamini and Yekutieli (2001). The control of the false discovery rate in multiple testing
      under dependency.
    - Nguyen, Chevalier, Thirion and Arlot (2020). Aggregation of multiple knockoffs. Eq. 8.

    Examples
    --------
    >>> import knockkit as kk
    >>> kk.by([0.01, 0.5, 0.04, 0.9], fdr=0.1)
    array([ True, False, False, False])
    """
    check_level("fdr", fdr)
    return at_most(by_qvalues(as_vector("pvalues", pvalues, 0, 1)), fdr)


def e_bh(evalues: ArrayLike, fdr: float) -> Mask:
    r"""Select by e-BH, the step-up procedure for e-values.

    It controls the false discovery rate under any dependence, provided that the expected sum of the
    null hypotheses' e-values is at most p.

    Parameters
    ----------
    evalues : array_like of shape (p,)
        An e-value of at least 0 for each hypothesis. A large one is evidence against it.
    fdr : float
        The target false discovery rate, between 0 and 1.

    Returns
    -------
    ndarray of bool, shape (p,)
        True for each hypothesis that is rejected.

    See Also
    --------
    knockoff_evalues : E-values from knockoff statistics.
    bh : The same procedure, on p-values.

    Notes
    -----
    With the e-values in falling order, it rejects the first k hypotheses, where

    .. math:: k = \max \Bigl\{ i : e_{(i)} \ge \frac{p}{i \cdot \mathrm{fdr}} \Bigr\}.

    The lecture `e_bh_equivalence` shows that the knockoff filter is a case of it.

    References
    ----------
    - Wang and Ramdas (2022). False discovery rate control with e-values.
    - Ren and Barber (2024). Derandomised knockoffs: leveraging e-values for false discovery rate
      control. Eq. 6 and Theorem 2.

    Examples
    --------
    >>> import knockkit as kk
    >>> kk.e_bh([20, 0, 25, 3], fdr=0.1)
    array([ True, False,  True, False])
    """
    check_level("fdr", fdr)
    return at_most(e_bh_qvalues(as_vector("evalues", evalues, 0)), fdr)
