"""Selection from summary statistics.

z-scores and correlations -> ghost knockoffs -> lasso -> contest -> evidence -> Selection
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import check_choice, check_count, check_level, is_number, listing
from knockkit.base.notes import Note, Severity
from knockkit.base.seeds import Rng, as_seed, stream
from knockkit.design import hypotheses
from knockkit.design.roles import read_groups
from knockkit.formulas.contest import contest
from knockkit.lasso.summaries import tuned_lasso
from knockkit.methods.base import KnockoffMethod
from knockkit.methods.default import default_copies
from knockkit.methods.derandomized import Derandomized
from knockkit.methods.knockoff_filter import KnockoffFilter
from knockkit.methods.quantile_aggregation import QuantileAggregation
from knockkit.models.mismatch import flipped_signs, unrelated_share
from knockkit.models.summaries import invertible, read_blocks, read_scores
from knockkit.parallel import run_tasks
from knockkit.results.selection import Selection
from knockkit.samplers.diagonals import DIAGONALS, too_close
from knockkit.samplers.gaussian import Gaussian
from knockkit.samplers.ghosts import Ghosts, fit_ghosts, panel_noise

ASSUMPTION = (
    "every z comes from the same independent rows, which are Gaussian with the correlations given"
)
CAVEAT = (
    "Correlations that were estimated, rows that are not Gaussian and scores from mixed or "
    "logistic models make the bound approximate."
)
IN_SAMPLE = (
    "z and the correlations come from the same rows, in which y is linear in X, with an intercept "
    "and independent Gaussian noise of one variance"
)
IN_BLOCKS = "Correlations between blocks were taken as zero, so the bound is approximate."


def select_from_summaries(
    z: Any,
    correlation: Any,
    *,
    n: int,
    fdr: float = 0.1,
    in_sample: bool = False,
    panel_size: int | None = None,
    method: KnockoffMethod | None = None,
    groups: Any = None,
    blocks: Any = None,
    diagonal: str = "entropy",
    rng: Rng = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Selection:
    r"""Select variables from their z-scores and correlations, without the rows of the data.

    It draws knockoffs of the z-scores, which are known as ghost knockoffs. A note in the result
    names any z-scores that do not fit the correlations.

    Parameters
    ----------
    z : array_like, Series or dict of shape (p,)
        For each variable, sqrt(n) times its correlation with y. While that correlation is small,
        this is the estimate over its standard error in a regression of y on that variable alone.
    correlation : array_like or DataFrame of shape (p, p), or a list of them
        The variables' correlation matrix, or a list of matrices for blocks that are independent of
        each other. DataFrames are matched to a Series z by name, and all else by order.
    n : int
        The number of rows behind each z-score.
    fdr : float, default 0.1
        The bound on the false discovery rate, the expected share of false discoveries.
    in_sample : bool, default False
        Whether the correlations were computed from those same rows. That allows fixed-X knockoffs,
        which find more where the variables explain much of y. With any other matrix it is invalid.
    panel_size : int, optional
        If the correlations come from other rows, such as a reference panel's, the number of those
        rows. The knockoffs then allow for the panel's sampling error, which otherwise brings false
        discoveries.
    method : method, optional
        `KnockoffFilter`, `Derandomized` or `QuantileAggregation`. The default is `Derandomized`,
        with a number of copies chosen from `fdr` and the number of hypotheses.
    groups : array_like or dict, optional
        Variables to select together: a label for each, or a dict from a group's name to its
        variables.
    blocks : array_like or Series of shape (p,), optional
        A label for each variable, which cuts one matrix into blocks that are taken as independent.
        A Series is matched by name, and an array is in z's order.
    diagonal : str, default "entropy"
        A method of `knockkit.diagonal`.
    rng : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    n_jobs : int, optional
        The number of workers that share out the blocks, or -1 for all cores.
    progress : bool, optional
        Whether to show a progress bar. By default long work shows one.

    Returns
    -------
    Selection
        The discoveries and their evidence, as from `select`, but without effect sizes.

    See Also
    --------
    select : For the rows themselves.
    fdp_bound : Bounds the share of false discoveries in any one list.

    Notes
    -----
    With the correlation matrix :math:`\Sigma` and :math:`D = \operatorname{diag}(s)`, the z-scores
    of one copy of Gaussian knockoffs have the law

    .. math:: \tilde z \mid z \sim N(z - D \Sigma^{-1} z, \; 2D - D \Sigma^{-1} D),

    so they can be drawn without the rows. A lasso that needs inner products alone then scores the
    variables and their knockoffs. See docs/summaries.md and the lecture `summary_statistics`.

    References
    ----------
    - He et al. (2022). GhostKnockoff inference empowers identification of putative causal variants
      in genome-wide association studies.
    - Chen et al. (2024). Controlled variable selection from summary statistics only?

    Examples
    --------
    >>> import pandas as pd
    >>> import numpy as np
    >>> import knockkit as kk
    >>> z = pd.Series([9.0, 0.3, -8.0, -1.1, 7.5], index=list("abcde"))
    >>> kk.select_from_summaries(z, np.eye(5), n=5000, rng=0).selected
    ['a', 'c', 'e']
    """
    n = _as_count("n", n, least=10)
    if panel_size is not None:
        panel_size = _as_count("panel_size", panel_size, least=1)
        if in_sample:
            raise ValueError(
                "Give one of in_sample and panel_size: the matrix is the study's own or a panel's."
            )
    check_level("fdr", fdr)
    check_choice("diagonal", diagonal, DIAGONALS)
    scores, names = read_scores(z, n)
    parts = read_blocks(correlation, blocks, names)
    tested_as, labels = _hypotheses(groups, names)
    if method is None:
        # Fixed-X knockoffs need n > (copies + 1) p + 1 in each block.
        widest = max(len(places) for places, _ in parts)
        most_copies = (n - 2) // widest - 1 if in_sample else n
        copies = default_copies(len(labels), fdr, [(Gaussian(), 1)])
        method = Derandomized(copies=max(1, min(copies, most_copies)))
    if not isinstance(method, KnockoffFilter | Derandomized | QuantileAggregation):
        raise TypeError(
            "method must be KnockoffFilter(), Derandomized() or QuantileAggregation(); "
            f"got {method!r}."
        )
    seed, (versions, p) = as_seed(rng), (method.copies + 1, len(names))
    rows = n if in_sample else None
    task = _BlockAnalysis(scores, tested_as, method, diagonal, rows, panel_size, seed, len(parts))
    how: dict[str, Any] = {"n_jobs": n_jobs, "progress": progress, "prefer": "threads"}
    fits = list(run_tasks(task, list(enumerate(parts)), unit="block", **how))

    totals, effects = np.zeros((len(labels), method.draws, versions)), np.zeros(p)
    for (places, _), (b, _) in zip(parts, fits, strict=True):
        np.add.at(totals, tested_as[places], np.abs(b).transpose(2, 0, 1))
        effects[places] = b[:, 0].mean(axis=0)
    W = np.array([contest(draw) for draw in totals.transpose(1, 2, 0)])
    decision = method.decide(W, fdr)
    qvalues = np.minimum(decision.qvalues, np.where(decision.mask, fdr, np.inf))
    ungrouped = np.bincount(tested_as)[tested_as] == 1
    columns = {
        "selected": decision.mask[tested_as],
        decision.kind: decision.evidence[tested_as],
        "q_value": qvalues[tested_as],
        "sign": np.where(ungrouped, np.sign(effects).astype(int), 0),
        "share_won": np.mean(W > 0, axis=0)[tested_as],
    }
    guarantee = method._guarantee(fdr, ASSUMPTION, CAVEAT)
    if in_sample:
        caveat = IN_BLOCKS if len(parts) > 1 else ""
        guarantee = method._fixed_x_guarantee(fdr, IN_SAMPLE, caveat)
    if not ungrouped.all():
        columns["group"] = labels.to_numpy(dtype=object)[tested_as]
        guarantee += (
            " A group counts as one discovery, which is true if any of its members matters."
        )
    table = pd.DataFrame(columns, names.to_flat_index().rename("variable"))
    table = table.assign(effect=np.nan, effect_low=np.nan, effect_high=np.nan, curved=False)
    why = () if decision.mask.any() else (method._why_empty(W, fdr),)
    notes = (*why, *_notes(pd.concat([checks for _, checks in fits]).sort_index(), names))
    return Selection(table, W[:, tested_as], "fdr", fdr, method, guarantee, notes, seed)


def _as_count(name: str, value: Any, least: int) -> int:
    """A size that was read from a file of statistics is often a float, such as 3000.0."""
    whole = int(value) if is_number(value) and value % 1 == 0 else value
    check_count(name, whole, least)
    return whole


def _hypotheses(groups: Any, names: pd.Index) -> tuple[Indices, pd.Index]:
    if is_number(groups):
        raise ValueError("groups must hold a label for each variable, or be a dict of variables.")
    everything = np.ones(len(names), dtype=bool)
    return hypotheses.number_hypotheses(
        names, everything, read_groups(groups, names, ~everything), []
    )


@dataclass(frozen=True)
class _BlockAnalysis:
    """The task for one block: check its z-scores, draw their knockoffs, and fit the lassos."""

    scores: Floats
    tested_as: Indices
    method: KnockoffMethod
    diagonal: str
    rows: int | None
    panel_size: int | None
    seed: int
    blocks: int

    def __call__(self, numbered: tuple[int, tuple[Indices, Floats]]) -> tuple[Floats, pd.DataFrame]:
        """The coefficients, draws x versions x variables; and the checks of each variable."""
        number, (places, matrix) = numbered
        z, groups = self.scores[places], pd.factorize(self.tested_as[places])[0]
        correlation, deficit = invertible(matrix)
        noise = panel_noise(z, correlation, self.panel_size) if self.panel_size else 1.0
        flipped = np.isin(
            np.arange(len(z)), flipped_signs(z / noise, correlation, len(self.scores))
        )
        share = unrelated_share(np.where(flipped, -z, z) / noise, correlation, self.blocks)
        ghosts = fit_ghosts(z, correlation, groups, self.diagonal, self.method.copies, self.rows)
        ghosts = replace(ghosts, noise=noise)
        streams = (stream(self.seed, draw, number) for draw in range(self.method.draws))
        b = np.array([self._fit(ghosts, groups, rng) for rng in streams])
        close = np.bincount(groups, np.diag(ghosts.D) >= 0.01)[groups] == 0
        checks = {"flipped": flipped, "share": share, "deficit": deficit, "close": close}
        return b, pd.DataFrame(checks | {"block": number, "signed": matrix.min() < 0}, places)

    def _fit(self, ghosts: Ghosts, groups: Indices, rng: np.random.Generator) -> Floats:
        """One draw's coefficients. Versions are shuffled, so that the solver favours none."""
        scores, noise = ghosts.draw(rng)
        order = rng.random((len(scores), groups.max() + 1)).argsort(axis=0)[:, groups]
        hidden = np.ascontiguousarray(np.take_along_axis(scores, order, axis=0))
        b = tuned_lasso(hidden, ghosts.correlation, ghosts.D, noise)
        return np.take_along_axis(b, order.argsort(axis=0), axis=0)


def _notes(checks: pd.DataFrame, names: pd.Index) -> Iterator[str]:
    flipped, misfits = (
        names[checks["flipped"]],
        checks[checks["share"] > 0].drop_duplicates("block"),
    )
    may_be_squared = not checks["signed"].any() and (len(flipped) > 0 or len(misfits) > 0)
    if may_be_squared:
        yield Note(
            "correlation has no negative entry, and the z-scores do not fit it. It may hold r "
            "squared or |r|, from which false discoveries follow.",
            "Give r with its sign, as from plink --r and not --r2. The other causes that are named "
            "here apply only if it holds r already.",
            Severity.WRONG_RESULT,
        )
    if len(flipped):
        yield Note(
            f"The z of {listing(flipped, most=30)} fits the correlations far better with the "
            "opposite sign.",
            "If z and the matrix count different alleles there, false discoveries follow: check "
            "them, and correct z or drop the variable.",
            Severity.WRONG_RESULT,
        )
    if len(misfits):
        yield Note(
            "The z-scores do not fit the correlations in the blocks that begin with "
            f"{listing(names[misfits.index])}: up to {100 * misfits['share'].max():.2g}% of their "
            "noise ignores the matrix, and from that false discoveries follow.",
            "Give panel_size if the matrix is a panel's, and use z-scores that all come from the "
            "same rows.",
            Severity.WRONG_RESULT,
        )
    if (deficit := checks["deficit"].max()) > 0:
        yield (
            f"correlation has an eigenvalue of {-deficit:.1g}, as rounding can cause, and was "
            "shrunk toward the identity until none was negative."
        )
    yield from too_close(names[checks["close"]])
