"""Aggregation of multiple knockoffs, which combines many draws by a quantile of their p-values.

The method is three lines (Nguyen et al. 2020, Algorithm 1). `QuantileAggregation` selects the same
variables, and adds q-values:

>>> from knockkit import bh
>>> W, gamma, fdr = np.array([[5, 4, 3, 2, -1], [4, 6, 2, 3, 0]]), 0.5, 0.5
>>> by_draw = [intermediate_pvalues(draw) for draw in W]
>>> pvalues = np.minimum(1, np.quantile(by_draw, gamma, axis=0, method="inverted_cdf") / gamma)
>>> selected = bh(pvalues, fdr)
>>> selected, np.array_equal(selected, QuantileAggregation(2, gamma).decide(W, fdr).mask)
(array([ True,  True,  True,  True, False]), True)
"""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.checks import check_choice, check_count, check_offset, check_share
from knockkit.formulas.evidence import aggregate_pvalues, intermediate_pvalues, round_up
from knockkit.formulas.stepup import PVALUE_STEP_UPS, harmonic
from knockkit.methods.base import Decision, KnockoffMethod, fdr_guarantee


@dataclass(frozen=True)
class QuantileAggregation(KnockoffMethod):
    r"""Aggregation of multiple knockoffs, AKO (Nguyen et al. 2020): a quantile of p-values.

    With the default settings, which are those of the paper's experiments, no bound on the false
    discovery rate is proved. `step_up="by"` has one.

    Parameters
    ----------
    draws : int, default 25
        The number of independent draws of knockoffs, each with one copy.
    quantile : float, default 0.3
        The quantile of each variable's p-values over the draws, above 0 and at most 1. A selection
        that is not empty has at least offset / (quantile x fdr) variables.
    step_up : {"bh", "by"}, default "bh"
        The procedure that selects from the aggregated p-values: `bh`, as in the paper's
        experiments, or `by`, as in its theorem.
    offset : float, default 1
        The constant in the numerator of each draw's p-values. The guarantee needs at least 1.

    See Also
    --------
    Derandomized : Combines the draws by the mean of e-values.
    intermediate_pvalues : The p-values of one draw.
    select : Runs this method on a table.

    Notes
    -----
    Each of the B draws gives variable j a p-value, by `intermediate_pvalues`. With those in rising
    order, and :math:`\gamma` for `quantile`, the step-up procedure is applied to

    .. math:: \bar\pi_j = \min \bigl( 1, \pi_j^{(\lceil \gamma B \rceil)} / \gamma \bigr).

    The lecture `ako_proofs` proves the bound, without the paper's constant 3.24. The
    lecture `ako_stability` measures how steady the selection is.

    References
    ----------
    - Nguyen, Chevalier, Thirion and Arlot (2020). Aggregation of multiple knockoffs. Algorithm 1,
      Eqs. 5 to 8, and Theorem 1.

    Examples
    --------
    Twelve variables matter, so the settings must allow a selection as short as that: here 1 / (0.5
    x 0.2) = 10.

    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((300, 30))
    >>> y = X[:, :12].sum(axis=1) + rng.standard_normal(300)
    >>> method = kk.QuantileAggregation(draws=10, quantile=0.5)
    >>> kk.select(X, y, fdr=0.2, method=method, rng=0).selected
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]

    With statistics of your own, a row for each draw:

    >>> W = [[5, 4, 3, -1], [4, 6, 2, 0]]
    >>> kk.QuantileAggregation(draws=2, quantile=1).decide(W, fdr=0.4).evidence
    array([0.25, 0.25, 0.25, 1.  ])
    """

    draws: int = 25
    quantile: float = 0.3
    step_up: str = "bh"
    offset: float = 1
    copies = 1

    def __post_init__(self) -> None:
        check_count("draws", self.draws)
        check_choice("step_up", self.step_up, PVALUE_STEP_UPS)
        check_offset(self.offset)
        check_share("quantile", self.quantile)

    def _decide(self, W: Floats, fdr: float) -> Decision:
        by_draw = np.array([intermediate_pvalues(row, offset=self.offset) for row in W])
        pvalues = aggregate_pvalues(by_draw, self.quantile)
        return Decision("p_value", pvalues, PVALUE_STEP_UPS[self.step_up](pvalues), fdr)

    def _fewest(self, fdr: float, p: int) -> int:
        inflation = harmonic(p) if self.step_up == "by" else 1
        return max(1, round_up(self.offset * inflation / (self.quantile * fdr)))

    def _guarantee(self, fdr: float, assumption: str, caveat: str) -> str:
        if self.step_up == "bh" or self.offset < 1:
            return (
                "No bound on the false discovery rate is proved for these settings: Theorem 1 of "
                'Nguyen et al. 2020 needs step_up="by" and an offset of at least 1.'
            )
        source = (
            "Nguyen et al. 2020, Theorem 1; the notebook ako_proofs removes its constant 3.24 "
            "and its Assumption 1"
        )
        return fdr_guarantee(fdr, source, assumption, caveat)
