"""A test of each variable, calibrated so that e-BH can combine the tests."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from knockkit.base.arrays import Floats, Indices, Mask
from knockkit.base.checks import counted, listing
from knockkit.base.notes import Note
from knockkit.calibrated.drift import warn_of_drift
from knockkit.calibrated.evidence import TestResult, Tests
from knockkit.calibrated.forecast import count_prior, forecasts
from knockkit.calibrated.routes import Route, choose_route, is_default
from knockkit.calibrated.set_findings import SetFindings, look_for_sets
from knockkit.cleaning.repeats import repeats_as_units, warn_of_repeats
from knockkit.formulas.calibration import calibrated_evalue
from knockkit.formulas.stepup import bh, e_bh_qvalues
from knockkit.methods.base import Decision, Findings, fdr_guarantee, nothing_selected
from knockkit.methods.draws import Problem
from knockkit.parallel import one_thread, run_tasks
from knockkit.parallel.progress import waiting
from knockkit.scores.families import check_family, unsuited

SOURCE = "conditional calibration, proved in knockkit's manual, and Ren and Barber 2024, Theorem 2"


@dataclass(frozen=True)
class Calibrated:
    r"""The default: a conditional randomization test of each variable, turned into an e-value.

    It has no floor on the number of discoveries and draws no knockoffs. It serves every family of
    y, finds straight and U-shaped effects, and allows for uneven noise, curves and rare values.
    Where variables stand in for each other, it also reports sets of them, of which each holds at
    least one that matters. The result's ``guarantee`` says what all this rests on.

    Parameters
    ----------
    exact : bool, optional
        Which tests to use. By default they are the robust ones, unless a covariance, blocks or a
        lasso's settings are given. True uses plain least-squares tests, which are exact for
        Gaussian rows or a linear y, and have no protection beyond those. False uses the lasso's
        residuals and the sampler's Gaussian law of X, which is exact if its covariance is known.

    See Also
    --------
    select : Runs this method unless it is given another.
    ConditionalRandomization : The test of Candes et al., as they propose it.
    Derandomized : The default if the sampler or the statistic calls for knockoffs.

    Notes
    -----
    The test of variable j is based on :math:`u^\top v`. Here u is the residual of y in a model that
    is chosen and fitted without column j, and v is the residual of column j given the others. If j
    is null, the mean of this product is zero as soon as either of the two is fitted well. Each
    p-value becomes an e-value, with the help of a forecast of the number of discoveries, and
    `e_bh` selects among those.

    With the robust tests, the false discovery rate of the whole list is measured and not proved.
    docs/default.md has the method and its limits, and docs/sets.md those of the sets. The lecture
    `which_method` compares it with the papers' methods.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Section 4.
    - Liu, Katsevich, Janson and Ramdas (2022). Fast and powerful conditional randomization testing
      via distillation.
    - Fithian and Lei (2022). Conditional calibration for false discovery rate control under
      dependence.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((100, 5))
    >>> y = X[:, 2] + rng.standard_normal(100)
    >>> kk.select(X, y, method=kk.Calibrated(), rng=0).selected
    [2]
    """

    exact: bool | None = None
    statistic_name = "|z|, the evidence in standard errors"

    def __post_init__(self) -> None:
        if not (self.exact is None or isinstance(self.exact, bool | np.bool_)):
            raise ValueError(f"exact must be True, False or None; got {self.exact!r}.")

    def __repr__(self) -> str:
        return "Calibrated()" if self.exact is None else f"Calibrated(exact={self.exact})"

    def prepare(self, problem: Problem) -> Problem:
        """y stays as it is, since each family has its own residual. Repeated rows may be units."""
        design = problem.design
        check_family(problem.statistic, design.family)
        statistic = unsuited(problem.statistic)
        honours_units = is_default(problem.sampler, statistic, self.exact)
        design = repeats_as_units(design) if honours_units else warn_of_repeats(design)
        return replace(problem, design=design, statistic=statistic)

    def run(self, problem: Problem, fdr: float) -> Findings:
        design, m = problem.design, len(problem.design.labels)
        with one_thread():
            named = (problem.sampler, problem.statistic, problem.seed, self.exact)
            route = choose_route(design, *named, problem.progress)
        rough = np.where(route.testable, _any_class([tests.rough for tests in route.tests]), 1)
        tested = _worth_a_test(rough, fdr, route.reach).tolist()
        results = run_tasks(
            partial(_test_each_class, route.tests),
            tested,
            n_jobs=problem.n_jobs,
            progress=problem.progress,
            unit="variable",
            prefer="threads",
        )
        by_class = [dict(zip(tested, one, strict=True)) for one in zip(*results, strict=True)]
        others = [forecasts(one, m, fdr) for one in by_class]

        evalues, sizes, effects, by_curve = np.zeros((4, m))
        pvalues, needed_alone = np.full(m, np.nan), np.full(m, fdr / m)
        screened = np.isin(np.arange(m), tested, invert=True)
        if route.tests[0].shown is not None:
            pvalues[route.testable] = _any_class([one.shown for one in route.tests])[route.testable]
        for j in tested:
            found = [one[j] for one in by_class]
            pvalues[j] = _any_class([one.pvalue for one in found])
            prior = count_prior(_any_class([one[j] for one in others]), j, fdr, *route.prior)
            evalues[j] = calibrated_evalue(pvalues[j], prior, m, fdr)
            strongest = max(found, key=lambda one: one.size)
            sizes[j], by_curve[j] = strongest.size, strongest.by_curve
            effects[j] = strongest.effect if len(found) == 1 else 0
            needed_alone[j] *= prior[0]

        decision = Decision("e_value", evalues, e_bh_qvalues(evalues), fdr)
        with one_thread(), waiting("Looking for sets", problem.progress):
            sets = look_for_sets(route, decision.mask, fdr)
        return Findings(
            decision,
            sizes[None],
            effects,
            share_won=np.full(m, np.nan),
            guarantee=f"{_guarantee(route, fdr)} {sets.guarantee}".strip(),
            notes=tuple(_notes(route, decision.mask, pvalues, needed_alone, problem, sets)),
            pvalues=pvalues,
            by_curve=by_curve > 0,
            screened=screened,
            models=route.models,
            sets=sets.found,
        )


def _worth_a_test(rough: Floats, fdr: float, reach: float) -> Indices:
    """Those within a factor of BH's cutoff. The rest get e = 0, which is always valid."""
    cutoff = fdr * (bh(rough, fdr).sum() + 1) / len(rough)
    return np.flatnonzero((rough <= min(reach * cutoff, 2 * fdr)) & (rough < 1))


def _test_each_class(by_class: list[Tests], j: int) -> list[TestResult]:
    return [tests.test(j) for tests in by_class]


def _any_class(pvalues: list) -> Floats:
    """Bonferroni's p-value over y's classes, each against the rest."""
    return np.minimum(1, len(pvalues) * np.min(pvalues, axis=0))


def _guarantee(route: Route, fdr: float) -> str:
    if route.assumption:
        return fdr_guarantee(fdr, SOURCE, route.assumption, route.caveat)
    return (
        f"The expected share of false discoveries is meant to be at most {fdr:g}. That is "
        f"approximate: the rate of the whole list is measured, and has no proof. {route.caveat}"
    )


def _notes(
    route: Route,
    selected: Mask,
    pvalues: Floats,
    needed_alone: Floats,
    problem: Problem,
    sets: SetFindings,
) -> Iterator[str]:
    design, residuals = problem.design, [model.residual for model in route.models]
    yield from filter(None, [route.warning, warn_of_drift(design, residuals, selected)])
    if not selected.any():
        yield _why_empty(pvalues, needed_alone, problem, sets)
    if sets.about_the_table:
        yield sets.about_the_table
    if not route.testable.all():
        remedy = "Leave one out, or test them together with {groups}."
        if route.table is not None:
            remedy = "So none of them can be selected alone, but they can be members of sets."
        yield Note(
            f"No test can tell {listing(design.labels[~route.testable])} from the other columns, "
            "of which each is a combination.",
            remedy,
        )


def _why_empty(pvalues: Floats, needed_alone: Floats, problem: Problem, sets: SetFindings) -> str:
    """`needed_alone` is the p-value at or under which each would be selected with no other."""
    if np.isnan(pvalues).all() and getattr(problem.statistic, "penalty", None) is not None:
        return nothing_selected(
            "The lasso's fit is empty, or nearly. Its penalty may be too large for the units of y.",
            "Lower it, or let Lasso() choose it.",
        )
    cause = "No variable stands out once the others are accounted for."
    if (pvalues < 1).any():
        least, needed = np.nanmin(pvalues), needed_alone[np.nanargmin(pvalues)]
        digits = next((k for k in range(2, 17) if f"{least:.{k}g}" != f"{needed:.{k}g}"), 2)
        cause = (
            f"The least p-value is {least:.{digits}g}. Among {counted(len(pvalues), 'variable')}, "
            f"that one needs {needed:.{digits}g} or less to be selected alone."
        )
    if sets.found:
        return nothing_selected(
            f"{cause} Variables can matter and yet add too little to their relatives to be singled "
            "out: see the sets.",
            "More rows would help to tell their members apart.",
        )
    return nothing_selected(
        cause,
        "More rows or a higher fdr would help; so would a forest as the statistic{in_python}, if "
        "variables act only in combination.",
    )
