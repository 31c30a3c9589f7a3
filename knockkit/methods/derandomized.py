"""Many draws, combined by averaging their e-values."""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.checks import check_count, check_level, check_offset
from knockkit.formulas.evidence import knockoff_evalues
from knockkit.formulas.stepup import e_bh_qvalues
from knockkit.methods.base import Decision, KnockoffMethod, fdr_guarantee, fixed_x_source


class AveragedEvalues(KnockoffMethod):
    """e-BH on the mean of each draw's e-values. Those of the nulls must sum to p on average."""

    inner_fdr: float | None
    offset: float
    _source: str
    _fixed_x_source: str
    _also_assumed = ""

    def __post_init__(self) -> None:
        check_count("draws", self.draws)
        check_count("copies", self.copies)
        check_offset(self.offset)
        if self.inner_fdr is not None:
            check_level("inner_fdr", self.inner_fdr)

    def _decide(self, W: Floats, fdr: float) -> Decision:
        inner, total = self.inner_fdr or fdr / 2, np.zeros(W.shape[1])
        for row in W:
            total += self._evalues(row, inner)
        evalues = total / len(W)
        return Decision("e_value", evalues, e_bh_qvalues(evalues), fdr)

    def _evalues(self, W: Floats, inner_fdr: float) -> Floats:
        return knockoff_evalues(W, inner_fdr, copies=self.copies, offset=self.offset)

    def _guarantee(self, fdr: float, assumption: str, caveat: str) -> str:
        source = self._source
        if self.copies > 1:
            source += (
                "; knockkit's manual extends it to several copies, using Gimenez and Zou 2019, "
                "Lemma 3.2"
            )
        return fdr_guarantee(fdr, source, assumption + self._also_assumed, caveat)

    def _fixed_x_guarantee(self, fdr: float, assumption: str, caveat: str) -> str:
        source = fixed_x_source(self._fixed_x_source, self.copies)
        return fdr_guarantee(fdr, source, assumption + self._also_assumed, caveat)


@dataclass(frozen=True)
class Derandomized(AveragedEvalues):
    """Derandomized knockoffs (Ren and Barber 2024, Algorithm 1), for any number of copies.

    Each draw's threshold is set at `inner_fdr`, by default half of `fdr` (their Section 3.2).
    That level and `offset` move the power, never the guarantee. With k copies a selection that
    is not empty has at least 1 / (k fdr) variables, and in practice about twice as many.

    >>> W = [[5, 4, 3, -1], [4, 6, 2, 1]]
    >>> Derandomized(draws=2, inner_fdr=0.4).decide(W, fdr=0.4).mask
    array([ True,  True,  True, False])
    """

    draws: int = 50
    copies: int = 1
    inner_fdr: float | None = None
    offset: float = 1
    _source = "Ren and Barber 2024, Theorem 3"
    _fixed_x_source = "Barber and Candes 2015; Ren and Barber 2024, Theorem A.1"
