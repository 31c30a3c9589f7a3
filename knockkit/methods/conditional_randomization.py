"""A p-value for each variable from the law of X, and a step-up over them."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import check_choice, check_count, counted, listing
from knockkit.base.seeds import stream
from knockkit.design import Design
from knockkit.formulas.evidence import round_up
from knockkit.formulas.stepup import PVALUE_STEP_UPS, harmonic
from knockkit.methods.base import Decision, Findings, fdr_guarantee, nothing_selected
from knockkit.methods.draws import Problem
from knockkit.models.conditional import ConditionalLaws, conditional_laws
from knockkit.models.gaussian import GaussianRows
from knockkit.parallel import one_thread, run_tasks
from knockkit.parallel.progress import waiting
from knockkit.randomization.distilled import check_predicts, distilled_test
from knockkit.randomization.resampled import resampled_test
from knockkit.samplers.base import Sampler
from knockkit.scores.lasso import Lasso
from knockkit.scores.statistic import Statistic, score


@dataclass(frozen=True)
class ConditionalRandomization:
    r"""The conditional randomization test (Candes et al. 2018), for Gaussian rows.

    It gives each variable a p-value from the law of its column given the others, and selects by a
    step-up procedure. It draws no knockoffs. The law is that of the sampler, which must be
    `Gaussian`.

    Parameters
    ----------
    resamples : int, optional
        A number runs the paper's Algorithm 2, with at most that many resamples of each column and
        with any statistic. No p-value is then below 1 / (resamples + 1). The default, None, runs
        the distilled test, which needs one fit for each variable, by `Lasso` or a scikit-learn
        estimator.
    stop_after : int or None, default 10
        Stop resampling a column once this many resamples have scored as high as the original. The
        p-value stays valid, with a relative error of about 1 / sqrt(stop_after). None never stops
        early.
    screen : bool, default True
        Whether to give p = 1, without a test, to each variable whose statistic is zero on the whole
        table. That can only raise a p-value.
    step_up : {"bh", "by"}, default "bh"
        The procedure that selects from the p-values: `bh`, as in the paper, or `by`. The bound on
        the false discovery rate is proved for "by" alone.

    See Also
    --------
    Calibrated : The default method, which builds on the distilled test.
    KnockoffFilter : Tests all variables with one fit.

    Notes
    -----
    Let T be the statistic of column j, and :math:`T_1, \dots, T_K` those of K resamples of that
    column from its law given the others. The p-value is

    .. math:: p_j = \frac{1 + \#\{k : T_k \ge T\}}{1 + K}.

    The distilled test takes the residual r of y on the other columns, and the residual u of column
    j from its conditional mean, divided by its conditional standard deviation. For a null variable
    :math:`z = r'u / \|r\|` is standard normal, and the p-value is two-sided.

    A statistic is given X's p standardized columns, in their order. Where `Lasso` cross-validates,
    it does so once for each variable, without that variable: a penalty that had seen the original
    column and not its resamples would make the p-value inexact. The
    lecture `conditional_randomization` explains the test.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Section 4, Algorithm 2 and Lemma 4.1.
    - Liu, Katsevich, Janson and Ramdas (2022). Fast and powerful conditional randomization testing
      via distillation.
    - Besag and Clifford (1991), for the early stop.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((100, 5))
    >>> y = X[:, 2] + rng.standard_normal(100)
    >>> method = kk.ConditionalRandomization(resamples=199, step_up="by")
    >>> result = kk.select(X, y, method=method, sampler=kk.Gaussian(np.eye(5)), rng=0)
    >>> result.selected, float(result.table["p_value"][2])
    ([2], 0.005)
    """

    resamples: int | None = None
    stop_after: int | None = 10
    screen: bool = True
    step_up: str = "bh"

    def __post_init__(self) -> None:
        if self.resamples is not None:
            check_count("resamples, unless it is None for the distilled test,", self.resamples)
        if self.stop_after is not None:
            check_count("stop_after, unless it is None,", self.stop_after)
        if not isinstance(self.screen, bool | np.bool_):
            raise ValueError(f"screen must be True or False; got {self.screen!r}.")
        check_choice("step_up", self.step_up, PVALUE_STEP_UPS)

    @property
    def statistic_name(self) -> str:
        if self.resamples is None:
            return "|z|, the distilled statistic"
        return "T, the statistic of the original column"

    def run(self, problem: Problem, fdr: float) -> Findings:
        statistic, y, p = problem.statistic, problem.design.y, len(problem.design.labels)
        columns = _single_columns(problem.design)
        if self.resamples is None:
            check_predicts(statistic)
            test = partial(distilled_test)
        else:
            test = partial(resampled_test, resamples=self.resamples, stop_after=self.stop_after)
        with one_thread(), waiting("Fitting the law of X", problem.progress):
            laws = conditional_laws(_law_of(problem.sampler), problem.design)
            tested = np.flatnonzero(_scores(problem, laws)[columns] if self.screen else np.ones(p))
        results = run_tasks(
            partial(test, laws, statistic, y, problem.seed),
            columns[tested].tolist(),
            n_jobs=problem.n_jobs,
            progress=problem.progress,
            unit="variable",
            prefer="threads",
        )
        pvalues, statistics, effects = np.ones(p), np.zeros(p), np.zeros(p)
        for j, result in zip(tested, results, strict=True):
            pvalues[j], statistics[j], effects[j] = result

        decision = Decision("p_value", pvalues, PVALUE_STEP_UPS[self.step_up](pvalues), fdr)
        notes = [] if decision.mask.any() else [self._why_empty(pvalues, len(tested), fdr)]
        if len(tested) < p:
            notes.append(
                f"Screening gave p = 1 to {counted(p - len(tested), 'variable')} whose statistic "
                "is zero on the whole table. That can only raise p-values, so they stay valid."
            )
        guarantee = self._guarantee(fdr, laws, statistic)
        return Findings(
            decision, statistics[None], effects, np.full(p, np.nan), guarantee, tuple(notes)
        )

    def _guarantee(self, fdr: float, laws: ConditionalLaws, statistic: Statistic) -> str:
        tuning = "The statistic's settings must not have been tuned on these data."
        if isinstance(statistic, Lasso):
            tuning = "The penalty must not have been tuned on these data, even by cross-validation."
            if statistic.penalty is None or np.size(statistic.penalty) > 1:
                tuning = "Each variable's penalty was cross-validated without it, which is valid."
        caveat = f"{tuning} {laws.caveat}".strip()
        if self.step_up == "by":
            source = "Candes et al. 2018, Lemma 4.1; Benjamini and Yekutieli 2001"
            return fdr_guarantee(fdr, source, laws.assumption, caveat)
        return (
            "No bound on the false discovery rate is proved for BH on these p-values, which depend "
            'on each other; step_up="by" has one. A null variable\'s p-value is at most any level '
            "with a chance of at most that level (Candes et al. 2018, Lemma 4.1), provided that "
            f"{laws.assumption}. {caveat}"
        )

    def _why_empty(self, pvalues: Floats, tested: int, fdr: float) -> str:
        p = len(pvalues)
        cutoff = fdr / p / (harmonic(p) if self.step_up == "by" else 1)
        cause = (
            f"The least p-value is {pvalues.min():.2g}, and one variable alone needs {cutoff:.2g}. "
            "More rows or a higher fdr would help."
        )
        if not tested:
            cause = (
                "The statistic is zero for every variable, so none was tested. More rows, or a "
                "smaller penalty if you fixed one, would help."
            )
        if self.resamples is not None:
            floor = 1 / (self.resamples + 1)
            fewest, at_floor = round_up(floor / cutoff), int(np.sum(pvalues <= floor))
            if fewest > p or at_floor:
                limit = f"at least {fewest} variables must pass together, and {at_floor} got there"
                cause = (
                    f"With {counted(self.resamples, 'resample')} no p-value is below {floor:.2g}, "
                    f"so at fdr={fdr:g} {'none can pass' if fewest > p else limit}. With "
                    f"resamples={round_up(1 / cutoff)} or more, or None for the distilled test, "
                    "one variable can pass alone."
                )
        return nothing_selected(cause)


def _law_of(sampler: Sampler) -> GaussianRows:
    if not isinstance(sampler, GaussianRows):
        raise TypeError(
            "ConditionalRandomization needs the law of each column given the others, which only "
            f"a sampler such as Gaussian() or Gaussian(covariance) provides; got {sampler.title}. "
            "Use one of those, or keep this sampler and use a knockoff method."
        )
    return sampler


def _single_columns(design: Design) -> Indices:
    members = design.members
    if wide := [design.labels[j] for j, columns in enumerate(members) if len(columns) > 1]:
        raise ValueError(
            f"ConditionalRandomization tests one column at a time, and {listing(wide)} would take "
            "several. The default method and the knockoff methods test groups and categories."
        )
    return np.concatenate(members)


def _scores(problem: Problem, laws: ConditionalLaws) -> Floats:
    Z = laws.Z.copy(order="F")
    return score(problem.statistic, Z, problem.design.y, stream(problem.seed, 0))[0]
