"""A test of each variable, calibrated so that e-BH can combine the tests."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import counted, listing
from knockkit.formulas.calibration import calibrated_evalue, count_prior
from knockkit.formulas.stepup import bh, e_bh_qvalues
from knockkit.methods.base import Decision, Findings, fdr_guarantee, nothing_selected
from knockkit.methods.draws import Problem
from knockkit.parallel import one_thread, run_tasks
from knockkit.randomization.routes import choose_route
from knockkit.randomization.trials import Tests, Trial, forecast_for

SOURCE = "conditional calibration, proved in knockkit's manual, and Ren and Barber 2024, Theorem 2"


@dataclass(frozen=True)
class Calibrated:
    """The default: a conditional randomization test of each variable, turned into an e-value.

    It has no floor on the number of discoveries and draws no knockoffs. It serves every family of
    y, finds straight and U-shaped effects, and allows for uneven noise, curves and rare values.
    `.guarantee` says what is proved for the table at hand; docs/default.md has the method.

    Parameters
    ----------
    exact
        By default the robust tests serve, unless a covariance, blocks or a lasso's settings are
        given. True uses plain least-squares tests, which are exact for Gaussian rows or a linear
        y, and have no protection beyond those. False uses the lasso's residuals and the sampler's
        Gaussian law of X, which is exact if its covariance is known.

    Examples
    --------
    >>> from knockkit import select
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((100, 5))
    >>> select(X, X[:, 2] + rng.standard_normal(100), method=Calibrated(), rng=0).selected
    [2]
    """

    exact: bool | None = None
    statistic_name = "|z|, the evidence in standard errors"

    def __post_init__(self) -> None:
        if not (self.exact is None or isinstance(self.exact, bool | np.bool_)):
            raise ValueError(f"exact must be True, False or None; got {self.exact!r}.")

    def __repr__(self) -> str:
        return "Calibrated()" if self.exact is None else f"Calibrated(exact={self.exact})"

    def run(self, problem: Problem, fdr: float) -> Findings:
        design, m = problem.design, len(problem.design.labels)
        with one_thread():
            named = (problem.sampler, problem.statistic, problem.seed, self.exact)
            route = choose_route(design, *named, fdr, problem.progress)
        rough = _any_class([tests.rough for tests in route.tests])
        tested = _worth_a_test(np.where(route.testable, rough, 1), fdr).tolist()
        results = run_tasks(
            partial(_trials, route.tests),
            tested,
            n_jobs=problem.n_jobs,
            progress=problem.progress,
            unit="variable",
            prefer="threads",
        )
        by_class = [dict(zip(tested, one, strict=True)) for one in zip(*results, strict=True)]
        (evalues, sizes, effects, curved), pvalues = np.zeros((4, m)), np.full(m, np.nan)
        for j in tested:
            evalues[j], pvalues[j], sizes[j], effects[j], curved[j] = _evidence(by_class, m, fdr, j)

        decision = Decision("e_value", evalues, e_bh_qvalues(evalues), fdr)
        notes = [route.warning, "" if decision.mask.any() else _why_empty(pvalues, fdr, problem)]
        if not route.testable.all():
            notes.append(
                f"No test can tell {listing(design.labels[~route.testable])} from the other "
                "columns, of which each is a combination. Leave one out, or test them together "
                "with groups=."
            )
        guarantee = (
            fdr_guarantee(fdr, SOURCE, route.assumption, route.caveat)
            if route.assumption
            else f"The expected share of false discoveries is meant to be at most {fdr:g}. That "
            f"is approximate: nothing is proved for a table of this size. {route.caveat}"
        )
        never_drawn, said = np.full(m, np.nan), tuple(filter(None, notes))
        return Findings(
            decision, sizes[None], effects, never_drawn, guarantee, said, pvalues, curved > 0
        )


def _worth_a_test(rough: Floats, fdr: float) -> Indices:
    """Those within a factor of 20 of BH's cutoff. The rest get e = 0, which is always valid."""
    cutoff = fdr * (bh(rough, fdr).sum() + 1) / len(rough)
    return np.flatnonzero((rough <= min(20 * cutoff, 2 * fdr)) & (rough < 1))


def _trials(by_class: list[Tests], j: int) -> list[Trial]:
    return [tests.test(j) for tests in by_class]


def _evidence(by_class: list[dict[int, Trial]], m: int, fdr: float, j: int) -> tuple[float, ...]:
    """Hypothesis j's e-value, p-value, statistic and signed effect, and whether it is curved."""
    found = [trials[j] for trials in by_class]
    pvalue = float(_any_class([trial.pvalue for trial in found]))
    forecast = _any_class([forecast_for(j, trials, m) for trials in by_class])
    evalue = calibrated_evalue(pvalue, count_prior(forecast, j, fdr), m, fdr)
    strongest = max(found, key=lambda trial: trial.size)
    return evalue, pvalue, strongest.size, strongest.effect * (len(found) == 1), strongest.curved


def _any_class(pvalues: list) -> Floats:
    """Bonferroni's p-value over y's classes, each against the rest."""
    return np.minimum(1, len(pvalues) * np.min(pvalues, axis=0))


def _why_empty(pvalues: Floats, fdr: float, problem: Problem) -> str:
    if np.isnan(pvalues).all() and getattr(problem.statistic, "penalty", None) is not None:
        return nothing_selected(
            "The lasso's fit is empty, or nearly. Its penalty may be too large for the units of y: "
            "lower it, or let Lasso() choose it."
        )
    among = counted(len(pvalues), "variable")
    cause = "No variable stands out once the others are accounted for."
    if (pvalues < 1).any():
        cause = (
            f"The least p-value is {np.nanmin(pvalues):.2g}. Among {among}, one needs "
            f"{fdr / len(pvalues):.2g} or somewhat less to be selected alone."
        )
    return nothing_selected(
        f"{cause} More rows or a higher fdr would help; so would groups=, if similar columns hide "
        "each other, or a forest as the statistic, if variables act only in combination."
    )
