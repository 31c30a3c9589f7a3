"""Which tests the calibrated method uses, and what they rest on. No choice relates y to X."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from knockkit.base.arrays import Floats, Mask
from knockkit.design import Design
from knockkit.models.conditional import conditional_laws
from knockkit.models.covariance import SparseInverse
from knockkit.models.misfit import misfit, still_predictable
from knockkit.models.surprises import surprises
from knockkit.parallel.progress import steps_bar
from knockkit.randomization.exact_trials import ExactTrials, exact_trials
from knockkit.randomization.lasso_trials import LassoTrials
from knockkit.randomization.robust import CURVE_SHARE
from knockkit.randomization.tall import tall_tests
from knockkit.randomization.trials import Tests
from knockkit.randomization.wide import STEPS, wide_tests
from knockkit.randomization.working_model import as_numbers, is_tall
from knockkit.samplers.gaussian import Gaussian
from knockkit.scores.lasso import Lasso
from knockkit.scores.one_against_rest import OneAgainstRest, indicators

GAUSSIAN_X = "the rows of X are independent and Gaussian, with any covariance"
LINEAR_Y = "y is linear in X with independent Gaussian noise of one variance"
MAY_EXCEED = "The false discovery rate may then exceed the level."
DEFAULT_ALLOWS = "The default, with no method or sampler named, allows for such columns."


@dataclass(frozen=True)
class Route:
    """`assumption` is what a proof rests on, and is empty if nothing is proved."""

    tests: list[Tests]
    testable: Mask
    assumption: str
    caveat: str = ""
    warning: str = ""


def choose_route(
    design: Design,
    sampler: object,
    lasso: object,
    seed: int,
    exact: bool | None,
    fdr: float,
    progress: bool | None,
) -> Route:
    """The tests that were asked for by name. Otherwise the robust ones, by the table's shape."""
    lasso = lasso.statistic if isinstance(lasso, OneAgainstRest) else lasso
    if not (isinstance(sampler, Gaussian) and isinstance(lasso, Lasso)):
        raise TypeError(
            "Calibrated needs a Gaussian sampler and Lasso as the statistic. For others use a "
            "knockoff method such as Derandomized(), or leave method out."
        )
    sampler.refuse_factors()
    n = len(design.y)
    if not exact and (covariates := int(np.sum(design.groups < 0))) > n - 5:
        raise ValueError(
            f"{covariates} columns of covariates would leave nothing of {n} rows to test with. "
            "Name fewer: the lasso also adjusts for every column that it tests."
        )
    if exact is None and sampler.covariance is sampler.blocks is None and lasso == Lasso():
        return _tall(design, fdr) if is_tall(design) else _wide(design, seed, progress)
    if design.units is not None:
        raise ValueError(
            "These tests need independent rows, so they cannot honour units. Leave out exact, "
            "sampler and statistic, or keep one row of each unit."
        )
    return _exact(design) if exact else _gaussian(design, sampler, lasso, seed)


def _tall(design: Design, fdr: float) -> Route:
    tests, testable = tall_tests(design, responses_of(design), fdr)
    but_curves = f", but for the {CURVE_SHARE:.0%} of the level that is spent on curves"
    either = [LINEAR_Y] * (design.family == "numeric") + [GAUSSIAN_X + but_curves]
    assumption = _either(either) if design.units is None else ""
    caveat = (
        f"{'Otherwise each' if assumption else 'Each'} test is valid as the {_rows(design)} grow "
        "many, if either y or the variable is well fitted from the others. On real tables the "
        "level is measured, not proved."
    )
    return Route(tests, testable, assumption, caveat)


def _wide(design: Design, seed: int, progress: bool | None) -> Route:
    caveat = (
        f"With so few {_rows(design)} for each column, it rests on lassos that fit y, and each "
        "variable, from the others. It can fail if both depend weakly on very many columns."
    )
    responses = responses_of(design)
    with steps_bar(STEPS * len(responses), "Screening", progress) as advance:
        tests = [wide_tests(design, seed, y, advance) for y in responses]
    return Route(tests, np.ones(len(design.labels), dtype=bool), "", caveat)


def _exact(design: Design) -> Route:
    n, p = design.X.shape
    if n < p + 2:
        raise ValueError(f"exact=True needs at least {p + 2} rows for {p} columns; X has {n}.")
    trials = exact_trials(design)
    assumption = _either([GAUSSIAN_X] + [LINEAR_Y] * (design.family in ("numeric", "count")))
    return _by_name(design, trials, assumption, "", misfit(trials.surprises, design))


def _gaussian(design: Design, sampler: Gaussian, lasso: Lasso, seed: int) -> Route:
    if sampler.covariance is None:
        sampler = replace(sampler, covariance=SparseInverse())
    laws = conditional_laws(sampler, design)
    found = surprises(laws.noise, design.members, laws.correlation)
    shrunken = laws.correlation is None
    fault = misfit(found, design, shrunken=shrunken) or still_predictable(found, design)
    trials = LassoTrials(laws, found, design.groups, lasso, seed)
    return _by_name(design, trials, laws.assumption, laws.caveat, fault)


def _by_name(
    design: Design, trials: ExactTrials | LassoTrials, assumption: str, caveat: str, fault: str
) -> Route:
    """These tests know only numbers and two classes, so ordered classes lose their order."""
    responses = (
        indicators(design.y) if design.classes > 2 else [as_numbers(design.y, design.family)]
    )
    tests = [Tests(trials.rough_pvalues(y), partial(trials.test, y)) for y in responses]
    warning = fault and (
        f"Warning: the Gaussian model of X does not fit: {fault}. {MAY_EXCEED} {DEFAULT_ALLOWS}"
    )
    return Route(tests, trials.surprises.sizes > 0, assumption, caveat, warning)


def responses_of(design: Design) -> Floats:
    """y, in a row. Three or more classes without an order are each set against the rest."""
    several = design.family == "classes" and design.classes > 2
    return indicators(design.y) if several else design.y[None]


def _either(assumptions: list[str]) -> str:
    return "either " * (len(assumptions) > 1) + "; or ".join(assumptions)


def _rows(design: Design) -> str:
    return "rows" if design.units is None else "independent units"
