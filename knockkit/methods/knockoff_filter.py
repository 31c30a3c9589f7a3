"""The knockoff filter, which selects from one draw of knockoffs.

The method is one line. `KnockoffFilter` selects the same variables, and adds q-values:

>>> import numpy as np
>>> from knockkit import knockoff_threshold
>>> W = np.array([5, 4, 3, 2, -1.5, 1, 0])
>>> selected = W >= knockoff_threshold(W, fdr=0.25)
>>> np.array_equal(selected, KnockoffFilter().decide(W, fdr=0.25).mask)
True
"""

from dataclasses import dataclass

from knockkit.base.arrays import Floats
from knockkit.base.checks import check_count, check_offset
from knockkit.formulas.evidence import knockoff_evalues, knockoff_qvalues, round_up
from knockkit.methods.base import Decision, KnockoffMethod, fdr_guarantee, fixed_x_source


@dataclass(frozen=True)
class KnockoffFilter(KnockoffMethod):
    r"""The knockoff filter of Candes et al. (2018), with the copies of Gimenez and Zou (2019).

    It draws knockoffs once, so another seed may select other variables.

    Parameters
    ----------
    copies : int, default 1
        The number of knockoff copies of each variable. More copies allow shorter selections: one
        that is not empty has at least offset / (copies x fdr) variables.
    offset : float, default 1
        With 1 this is knockoff+, which controls the false discovery rate. With 0 it is plain
        knockoff, which with one copy controls the expectation of false discoveries / (discoveries +
        1 / fdr).

    See Also
    --------
    Derandomized : Averages many draws, so that the selection depends less on the seed.
    knockoff_threshold : The threshold alone.
    select : Runs this method on a table.

    Notes
    -----
    Each variable and its knockoffs get a score. The size of :math:`W_j` is the highest of those
    scores minus the second highest, and :math:`W_j` is positive if the original has the highest.
    The filter selects the variables with :math:`W_j \ge T`, where

    .. math:: T = \min \Bigl\{ t > 0 :
        \frac{\mathrm{offset} + \#\{j : W_j \le -t\}}
        {\mathrm{copies} \cdot \max(1, \#\{j : W_j \ge t\})} \le \mathrm{fdr} \Bigr\}.

    The guarantee needs valid knockoffs, and so rests on the sampler's assumption. The
    lecture `knockoff_filter` explains the method, and the lecture `multi_knockoffs` the copies.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Section 3.3 and Theorem 3.4.
    - Gimenez and Zou (2019). Improving the stability of the knockoff procedure: multiple
      simultaneous knockoffs and entropy maximization. Algorithm 1 and Proposition 3.3.

    Examples
    --------
    The first twelve of thirty variables matter.

    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((300, 30))
    >>> y = X[:, :12].sum(axis=1) + rng.standard_normal(300)
    >>> kk.select(X, y, fdr=0.1, method=kk.KnockoffFilter(), rng=0).selected
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]

    With statistics of your own:

    >>> kk.KnockoffFilter().decide([5, 4, 3, 2, -1.5, 1, 0], fdr=0.25).mask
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
