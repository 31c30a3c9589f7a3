"""A bound on the expected number of false discoveries, the per-family error rate.

Call a positive W a win, a negative one a loss, and |W| the lead. Go through one draw's variables
from the largest lead down, and give a vote to each win that comes before the v-th loss (Janson and
Su 2016). Keep the variables that get a vote in a share eta of the draws (Ren, Wei and Candes 2023,
as Ren and Barber 2024 describe it in Appendix C.4).

Why at most v / eta nulls are expected: given the leads, the nulls win like fair coins, so on
average at most v of them win before v of them have lost. The signals' losses only end the list
sooner. So the nulls' frequencies have an expected sum of at most v, and each selected null adds at
least eta to that sum. Nothing is assumed about how the draws depend on each other.

Two extensions keep that argument. With k copies a null's odds of a win are 1 / k (Gimenez and Zou
2019, Lemma 3.2), so the list runs to loss number k v. And where that number has a fraction, the
wins in the last stretch get that fraction of a vote, which mixes the two nearest whole numbers.
"""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.checks import check_count, check_share, counted, is_number
from knockkit.formulas.evidence import round_up
from knockkit.formulas.stepup import at_most
from knockkit.methods.base import Decision, KnockoffMethod, nothing_selected


@dataclass(frozen=True)
class PerFamily(KnockoffMethod):
    r"""Knockoffs with a bound on the expected number of false discoveries.

    That number is the per-family error rate. The `fdr` of `select` and of `decide` is not used. A
    selection may hold a single variable.

    Parameters
    ----------
    pfer : float, default 2
        The bound, which is v / eta in the papers. It need not be whole, and must be at least 1 /
        `copies`.
    draws : int, default 50
        The number of independent draws of knockoffs. More draws take longer, and make the selection
        depend less on the seed.
    copies : int, default 1
        The number of knockoff copies of each variable in one draw.
    share : float, default 0.5
        The frequency that a discovery needs, which is eta in the papers. `draws=1, share=1` is the
        filter of Janson and Su.

    See Also
    --------
    Derandomized : Bounds the expected share of false discoveries.
    select : Runs this method on a table.

    Notes
    -----
    Let v = copies x pfer x share. In each draw, a variable with :math:`W_j > 0` gets the vote

    .. math:: \min \bigl( 1, \max(0, v - \#\{k : W_k \le -W_j\}) \bigr),

    and every other variable gets 0. For a whole v, that is a vote for each positive statistic that
    is larger in size than the v-th largest negative one. A variable's evidence is its `frequency`,
    the mean of its votes, and it is selected if that reaches `share`. Its q-value is the least
    `pfer` that selects it, and is infinite if :math:`W_j > 0` in less than `share` of the draws.

    The module `knockkit.methods.per_family` gives the proof, with our extension to several copies
    and to a fractional v. The lecture `other_designs` compares the method with `Derandomized`.

    References
    ----------
    - Janson and Su (2016). Familywise error rate control via knockoffs.
    - Ren, Wei and Candes (2023). Derandomizing knockoffs.
    - Ren and Barber (2024). Derandomised knockoffs: leveraging e-values for false discovery rate
      control. Appendix C.4.

    Examples
    --------
    The first twelve of thirty variables matter.

    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((300, 30))
    >>> y = X[:, :12].sum(axis=1) + rng.standard_normal(300)
    >>> kk.select(X, y, method=kk.PerFamily(pfer=2, draws=10), rng=0).selected
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]

    With statistics of your own, a row for each draw:

    >>> W = [[5, 4, -3, 2], [4, -6, 2, 1], [7, 3, 1, -2]]
    >>> decision = kk.PerFamily(pfer=2, draws=3).decide(W, fdr=0.1)
    >>> decision.evidence.round(2), decision.mask
    (array([0.67, 0.67, 0.  , 0.  ]), array([ True,  True, False, False]))
    """

    pfer: float = 2
    draws: int = 50
    copies: int = 1
    share: float = 0.5

    def __post_init__(self) -> None:
        check_count("draws", self.draws)
        check_count("copies", self.copies)
        check_share("share", self.share, ", usually 0.5")
        if not (is_number(self.pfer) and 0 < self.pfer < np.inf):
            raise ValueError(
                "pfer must be a positive number, such as 2 for two false discoveries on average; "
                f"got {self.pfer!r}."
            )
        if not at_most(1 / self.copies, self.pfer):
            raise ValueError(
                f"With copies={self.copies} no data could give a discovery at pfer={self.pfer:g}. "
                f"Use copies={round_up(1 / self.pfer)}, or a pfer of at least 1 / copies."
            )

    def _decide(self, W: Floats, fdr: float) -> Decision:
        if not np.isfinite(W).all():
            raise ValueError("W holds a value that is not finite. Give the statistic a finite cap.")
        ahead, losses_per_error = np.array([_losses_ahead(w) for w in W]), self.copies * self.share
        frequency = np.clip(self.pfer * losses_per_error - ahead, 0, 1).mean(axis=0)
        qvalues = _least_losses(ahead, self.share) / losses_per_error
        return Decision("frequency", frequency, qvalues, self.pfer, "pfer")

    def _guarantee(self, fdr: float, assumption: str, caveat: str) -> str:
        source = "Janson and Su 2016; Ren, Wei and Candes 2023"
        if self.copies > 1 or self.pfer * self.share % 1:
            source += "; knockkit.methods.per_family extends their argument to these settings"
        return (
            f"The expected number of false discoveries is at most {self.pfer:g} ({source}), "
            f"provided that {assumption}. Their share is not bounded: this method does not use "
            f"fdr. {caveat}"
        ).strip()

    def _fixed_x_guarantee(self, fdr: float, assumption: str, caveat: str) -> str:
        return self._guarantee(fdr, assumption, caveat)

    def _why_empty(self, W: Floats, fdr: float) -> str:
        least = self._decide(W, fdr).qvalues.min()
        often = "" if len(W) == 1 else f" in at least {100 * self.share:g}% of the draws"
        if np.isinf(least):
            cause = f"No variable won the contest{often}, so no pfer would select one. More rows"
        else:
            winners = int(np.sum(np.sum(W > 0, axis=0) >= round_up(self.share * len(W))))
            cause = (
                f"{winners} of the {counted(W.shape[1], 'variable')} won the contest{often}, but "
                f"knockoffs too often had larger leads: the least q-value is {least:.3g}, over "
                f"pfer={self.pfer:g}. More rows or a higher pfer"
            )
        return nothing_selected(f"{cause} could help.")


def _losses_ahead(W: Floats) -> Floats:
    """For each win, the number of losses whose lead is at least as large; otherwise inf."""
    return np.where(W > 0, np.searchsorted(np.sort(W), -W, side="right"), np.inf)


def _least_losses(ahead: Floats, share: float) -> Floats:
    """The least u at which the mean of clip(u - ahead, 0, 1) over the draws reaches `share`."""
    needed = share * len(ahead)
    last = np.sort(ahead, axis=0)[round_up(needed) - 1]
    return last + (needed - np.sum(ahead < last, axis=0)) / np.sum(ahead == last, axis=0)
