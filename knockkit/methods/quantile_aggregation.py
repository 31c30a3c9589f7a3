"""Many draws, combined by a quantile of their p-values."""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.checks import check_choice, check_count, check_offset, check_share
from knockkit.formulas.evidence import aggregate_pvalues, intermediate_pvalues, round_up
from knockkit.formulas.stepup import PVALUE_STEP_UPS, harmonic
from knockkit.methods.base import Decision, KnockoffMethod, fdr_guarantee


@dataclass(frozen=True)
class QuantileAggregation(KnockoffMethod):
    """Aggregation of multiple knockoffs, AKO (Nguyen et al. 2020, Algorithm 1).

    `step_up` is "bh", as in their experiments, or "by", as in their theorem. A selection that is
    not empty has at least offset / (quantile x fdr) variables.

    >>> W = [[5, 4, 3, -1], [4, 6, 2, 0]]
    >>> QuantileAggregation(draws=2, quantile=1).decide(W, fdr=0.4).evidence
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
