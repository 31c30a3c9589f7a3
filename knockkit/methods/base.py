"""What every method returns, and what the knockoff methods share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Mask
from knockkit.base.checks import as_floats, check_level, counted
from knockkit.base.notes import Note
from knockkit.formulas.evidence import round_up
from knockkit.formulas.stepup import at_most
from knockkit.methods.draws import Problem, run_draws
from knockkit.parallel.progress import waiting
from knockkit.samplers.adapter import fit_to_design

if TYPE_CHECKING:
    from knockkit.calibrated.evidence import FullModel
    from knockkit.calibrated.sets import FoundSet


@dataclass(frozen=True)
class Decision:
    """What a method's `decide` returns: each variable's evidence, and the selection.

    Attributes
    ----------
    kind : str
        What the evidence is: "e_value", "p_value" or "frequency".
    evidence : ndarray of shape (p,)
        The evidence for each variable.
    qvalues : ndarray of shape (p,)
        The least level at which this same evidence selects each variable.
    level : float
        The bound that was asked for.
    error_rate : str
        What is bounded: "fdr", or "pfer" for the expected number of false discoveries.

    See Also
    --------
    knockkit.Selection : The full result, which `select` returns.

    Examples
    --------
    >>> import knockkit as kk
    >>> decision = kk.KnockoffFilter().decide([5, 4, 3, 2, -1.5, 1, 0], fdr=0.25)
    >>> decision.kind, decision.qvalues
    ('e_value', array([0.25, 0.25, 0.25, 0.25, 1.  , 0.4 , 1.  ]))
    """

    kind: str
    evidence: Floats
    qvalues: Floats
    level: float
    error_rate: str = "fdr"

    @property
    def mask(self) -> Mask:
        """Whether each variable is selected, which it is if its q-value is at most `level`."""
        return at_most(self.qvalues, self.level)


@dataclass(frozen=True)
class Findings:
    """What a method found, for each hypothesis.

    `Calibrated` adds p-values, which hypotheses were found `by_curve`, and which were `screened`
    out and never tested. The default adds its `models` of the responses, for the effects, and its
    disjoint `sets` of hypotheses that were not selected.
    """

    decision: Decision
    statistics: Floats
    effects: Floats
    share_won: Floats
    guarantee: str
    notes: tuple[str, ...]
    pvalues: Floats | None = None
    by_curve: Mask | None = None
    screened: Mask | None = None
    models: "tuple[FullModel, ...]" = ()
    sets: "tuple[FoundSet, ...]" = ()


@runtime_checkable
class Method(Protocol):
    """What `select` asks of a method. An optional `prepare` is described in `preparation`."""

    @property
    def statistic_name(self) -> str:
        """What `Findings.statistics` holds, as the label of a plot's axis."""

    def run(self, problem: Problem, fdr: float) -> Findings: ...


class KnockoffMethod(ABC):
    """A method that is a function of W: `draws` independent draws of `copies` knockoffs each."""

    draws: int
    copies: int
    statistic_name = "W, positive where the original wins"

    def run(self, problem: Problem, fdr: float) -> Findings:
        """Fit the sampler, compute W for each draw, and decide. `select` calls this."""
        with waiting("Fitting the sampler", problem.progress):
            sampler = fit_to_design(problem.sampler, problem.design, self.copies)
        W, effects = run_draws(problem, sampler, self.draws)
        decision = self.decide(W, fdr)
        promise = self._fixed_x_guarantee if sampler.fixed_x else self._guarantee
        guarantee = promise(fdr, sampler.assumption, sampler.caveat)
        why = () if decision.mask.any() else (self._why_empty(W, fdr),)
        return Findings(
            decision, W, effects, np.mean(W > 0, axis=0), guarantee, why + sampler.notes
        )

    def decide(self, W: ArrayLike, fdr: float) -> Decision:
        """Apply the method to knockoff statistics that are already computed.

        To try several methods on one W, and keep the one whose selection you prefer, voids the
        guarantee.

        Parameters
        ----------
        W : array_like of shape (draws, p) or (p,)
            The statistics, with a row for each draw, such as a result's `statistics`. They must
            come from draws with this method's number of copies. Only the first `draws` rows are
            used.
        fdr : float
            The target false discovery rate, between 0 and 1.

        Returns
        -------
        Decision
            Each variable's `evidence` and q-value, and the `mask` of the selected ones.
        """
        check_level("fdr", fdr)
        W = np.atleast_2d(as_floats("W", W))
        if W.ndim != 2 or len(W) < self.draws:
            raise ValueError(
                f"W must have a row for each of the method's {self.draws} draws; got the shape "
                f"{W.shape}. Set draws to the number of rows."
            )
        return self._decide(W[: self.draws], fdr)

    @abstractmethod
    def _decide(self, W: Floats, fdr: float) -> Decision: ...

    @abstractmethod
    def _guarantee(self, fdr: float, assumption: str, caveat: str) -> str: ...

    def _fixed_x_guarantee(self, fdr: float, assumption: str, caveat: str) -> str:
        return "No bound on the false discovery rate is proved for this method with FixedX."

    def _fewest(self, fdr: float, p: int) -> int:
        """The size of the smallest selection that is not empty."""
        return round_up(1 / (self.copies * fdr))

    def _why_empty(self, W: Floats, fdr: float) -> str:
        if not W.any():
            return nothing_selected(
                "The statistic gave no variable a lead over its knockoffs, nor any knockoff a "
                "lead, as when a lasso's fit is empty.",
                "If you set a penalty, it may be too large for the units of y: lower it, or let "
                "Lasso() choose. Otherwise no effect shows.",
            )
        p = W.shape[1]
        fewest = self._fewest(fdr, p)
        winners = int(np.sum(np.mean(W > 0, axis=0) >= 0.8))
        often = "" if len(W) == 1 else " in at least 80% of the draws"
        won = f"{winners} of the {counted(p, 'variable')} won the contest{often}"
        floor = (
            f"With {counted(self.copies, 'knockoff copy', 'knockoff copies')} at fdr={fdr:g} "
            f"this method reports at least {fewest} variables or none"
        )
        if p < fewest:
            cause = f"{floor}, and the table has {p}."
        elif winners < fewest and fewest > 1:
            cause = f"{floor}, and {won}."
        else:
            cause = f"{won}, too few or too narrowly to keep false discoveries under {fdr:g}."
        remedy = "More rows or a higher fdr would help."
        if fewest > 1:
            remedy = f"Derandomized(copies={round_up(1 / fdr)}) can report as few as 1. {remedy}"
        return nothing_selected(cause, remedy)


def nothing_selected(cause: str, remedy: str = "") -> Note:
    caution = "Settings chosen after seeing this result carry no guarantee on the same data."
    return Note(f"Nothing selected. {cause}", f"{remedy} {caution}".lstrip())


def fixed_x_source(source: str, copies: int) -> str:
    """The citation for a fixed-X guarantee. With several copies it also names our own proof."""
    if copies == 1:
        return source
    return (
        f"{source}, extended here to several copies using Gimenez and Zou 2019, Lemma 3.2, as "
        "knockkit.samplers.fixed_design shows"
    )


def fdr_guarantee(fdr: float, source: str, assumption: str, caveat: str) -> str:
    return (
        f"The expected share of false discoveries is at most {fdr:g} ({source}), "
        f"provided that {assumption}. {caveat}"
    ).strip()
