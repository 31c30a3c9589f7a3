"""One draw of knockoffs."""

from dataclasses import dataclass

from knockkit.base.arrays import Floats
from knockkit.base.checks import check_count, check_offset
from knockkit.formulas.evidence import knockoff_evalues, knockoff_qvalues, round_up
from knockkit.methods.base import Decision, KnockoffMethod, fdr_guarantee, fixed_x_source


@dataclass(frozen=True)
class KnockoffFilter(KnockoffMethod):
    """The knockoff filter (Candes et al. 2018; with copies, Gimenez and Zou 2019, Algorithm 1).

    `offset=1` is knockoff+, which controls the false discovery rate. `offset=0` is plain
    knockoff, which controls a modified rate. Another draw may select other variables.

    >>> KnockoffFilter().decide([5, 4, 3, 2, -1.5, 1, 0], fdr=0.25).mask
    array([ True,  True,  True,  True, False, False, False])
    """

    copies: int = 1
    offset: float = 1
    draws = 1

    def __post_init__(self) -> None:
        check_count("copies", self.copies)
        check_offset(self.offset)

    def _decide(self, W: Floats, fdr: float) -> Decision:
        copies, offset = self.copies, self.offset
        evalues = knockoff_evalues(W[0], fdr, copies=copies, offset=offset, early_stop=False)
        qvalues = knockoff_qvalues(W[0], copies=copies, offset=offset)
        return Decision("e_value", evalues, qvalues, fdr)

    def _fewest(self, fdr: float, p: int) -> int:
        return max(1, round_up(self.offset / (self.copies * fdr)))

    def _guarantee(self, fdr: float, assumption: str, caveat: str) -> str:
        source = "Candes et al. 2018, Theorem 3.4"
        source = source if self.copies == 1 else "Gimenez and Zou 2019, Proposition 3.3"
        return self._bound(fdr, source, assumption, caveat)

    def _fixed_x_guarantee(self, fdr: float, assumption: str, caveat: str) -> str:
        source = fixed_x_source("Barber and Candes 2015", self.copies)
        return self._bound(fdr, source, assumption, caveat)

    def _bound(self, fdr: float, source: str, assumption: str, caveat: str) -> str:
        if self.offset >= 1:
            return fdr_guarantee(fdr, source, assumption, caveat)
        unproved = f"With offset={self.offset:g} no bound on the false discovery rate is proved."
        if self.copies > 1:
            return unproved
        return (
            f"{unproved} The expectation of false discoveries / (discoveries + {1 / fdr:g}) is at "
            f"most {fdr:g} ({source}), provided that {assumption}. {caveat}"
        ).strip()
