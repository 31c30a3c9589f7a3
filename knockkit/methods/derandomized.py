"""Derandomized knockoffs, which combine many draws by averaging their e-values.

The method is two lines (Ren and Barber 2024, Algorithm 1). `Derandomized` selects the same
variables, and adds q-values:

>>> from knockkit import e_bh
>>> W, fdr = np.array([[5, 4, 3, 2, -1], [4, 6, 2, 3, 0]]), 0.5
>>> evalues = np.mean([knockoff_evalues(draw, fdr / 2) for draw in W], axis=0)
>>> selected = e_bh(evalues, fdr)
>>> selected, np.array_equal(selected, Derandomized(draws=2).decide(W, fdr).mask)
(array([ True,  True,  True,  True, False]), True)
"""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.checks import check_count, check_level, check_offset
from knockkit.formulas.evidence import knockoff_evalues
from knockkit.formulas.stepup import e_bh_qvalues
from knockkit.methods.base import Decision, KnockoffMethod, fdr_guarantee, fixed_x_source


class AveragedEvalues(KnockoffMethod):
    """e-BH on the mean of the draws' e-values.

    A subclass may define its own e-values, if the expected sum of the nulls' is at most p.
    """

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
        inner_fdr = fdr / 2 if self.inner_fdr is None else self.inner_fdr
        evalues = sum((self._evalues(draw, inner_fdr) for draw in W), np.zeros(W.shape[1])) / len(W)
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
    r"""Derandomized knockoffs (Ren and Barber 2024): e-BH on the mean e-value of many draws.

    The selection depends far less on the seed than that of one draw, and the false discovery rate
    has the same bound.

    Parameters
    ----------
    draws : int, default 50
        The number of independent draws of knockoffs. More draws take longer, and make the selection
        depend less on the seed.
    copies : int, default 1
        The number of knockoff copies of each variable in one draw. A selection that is not empty
        has at least 1 / (copies x fdr) variables, and in practice about twice as many.
    inner_fdr : float, optional
        The level of each draw's threshold. By default it is half of `fdr`. It affects the power,
        never the guarantee.
    offset : float, default 1
        The constant that is added to the count of negative statistics when each draw's threshold is
        set. It too affects the power alone.

    See Also
    --------
    KnockoffFilter : One draw.
    QuantileAggregation : Combines the draws by a quantile of p-values.
    knockoff_evalues : The e-values of one draw.
    select : Runs this method on a table.

    Notes
    -----
    Draw m has the statistics :math:`W^{(m)}`, and the threshold :math:`T^{(m)}` of
    `knockoff_evalues` at the level `inner_fdr`. With M draws, the method applies `e_bh` at the
    level `fdr` to

    .. math:: e_j = \frac{\mathrm{copies} \cdot p}{M} \sum_{m=1}^M
        \frac{\mathbf{1}\{W_j^{(m)} \ge T^{(m)}\}}{1 + \#\{k : W_k^{(m)} \le -T^{(m)}\}}.

    The guarantee needs valid knockoffs, and so rests on the sampler's assumption. The paper treats
    one copy, and docs/methods.md extends its argument to several.

    The lecture `e_bh_equivalence` explains the method, the lecture `choosing_levels` its settings,
    and the lecture `power_and_variability` what it costs and gains.

    References
    ----------
    - Ren and Barber (2024). Derandomised knockoffs: leveraging e-values for false discovery rate
      control. Algorithm 1, Theorem 3 and Section 3.2.

    Examples
    --------
    The first twelve of thirty variables matter.

    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((300, 30))
    >>> y = X[:, :12].sum(axis=1) + rng.standard_normal(300)
    >>> method = kk.Derandomized(draws=10, copies=2)
    >>> kk.select(X, y, fdr=0.1, method=method, rng=0).selected
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]

    With statistics of your own, a row for each draw:

    >>> W = [[5, 4, 3, -1], [4, 6, 2, 1]]
    >>> kk.Derandomized(draws=2, inner_fdr=0.4).decide(W, fdr=0.4).mask
    array([ True,  True,  True, False])
    """

    draws: int = 50
    copies: int = 1
    inner_fdr: float | None = None
    offset: float = 1
    _source = "Ren and Barber 2024, Theorem 3"
    _fixed_x_source = "Barber and Candes 2015; Ren and Barber 2024, Theorem A.1"
