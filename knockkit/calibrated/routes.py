"""The choice of the calibrated method's tests. It never uses the relation of y to X."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from knockkit.base.arrays import Mask
from knockkit.base.notes import Note, Severity
from knockkit.calibrated.columns import Columns
from knockkit.calibrated.constants import GAUSSIAN_PRIOR, GAUSSIAN_SCREEN, PRIOR, SCREEN
from knockkit.calibrated.default_tests import default_tests
from knockkit.calibrated.evidence import FullModel, Tests
from knockkit.calibrated.exact_tests import ExactTests, exact_tests
from knockkit.calibrated.lasso_tests import LassoTests
from knockkit.calibrated.screen import is_testable
from knockkit.design import Design
from knockkit.families import FAMILIES
from knockkit.models.conditional import conditional_laws
from knockkit.models.covariance import SparseInverse
from knockkit.models.misfit import misfit, still_predictable
from knockkit.models.whitened_residuals import whitened_residuals
from knockkit.parallel.progress import steps_bar, waiting
from knockkit.samplers.gaussian import Gaussian
from knockkit.scores.lasso import Lasso
from knockkit.scores.one_against_rest import OneAgainstRest, indicators

GAUSSIAN_X = "the rows of X are independent and Gaussian, with any covariance"
LINEAR_Y = "y is linear in X with independent Gaussian noise of one variance"
MAY_EXCEED = "The false discovery rate may then exceed the level."
DEFAULT_ALLOWS = "The default, with no method or sampler named, allows for such columns."
EXACT_LINES = (
    "For Gaussian rows, each variable's test of a straight effect is exact, whatever y is."
)
BY_ARGUMENT = (
    "On any table each test is valid as the {} grow many, if either y or the variable is well "
    "fitted from the others."
)
SPARSE = (
    "With so few rows for each column, each test rests on a sparse fit of y or of the variable "
    "from the others. It can fail if both depend weakly on very many columns."
)


@dataclass(frozen=True)
class Route:
    """The chosen tests, one set for each response, with their assumptions and settings.

    `assumption` is what the proof of the guarantee needs, and is empty if nothing is proved.
    `prior` holds the parameters of the prior on the number of discoveries. A variable is tested if
    its screening p-value is within the factor `reach` of BH's cutoff. Only the default has a
    `table`, and only the default looks for sets.
    """

    tests: list[Tests]
    testable: Mask
    assumption: str
    caveat: str = ""
    warning: str = ""
    prior: tuple[float, float, float] = GAUSSIAN_PRIOR
    reach: float = GAUSSIAN_SCREEN
    table: Columns | None = None

    @property
    def models(self) -> tuple[FullModel, ...]:
        """The default's model of each response. The Gaussian tests have none."""
        return tuple(one.model for one in self.tests if one.model)


def choose_route(
    design: Design,
    sampler: object,
    lasso: object,
    seed: int,
    exact: bool | None,
    progress: bool | None,
) -> Route:
    """Build the tests that `sampler`, `lasso` or `exact` ask for, or else the default's tests."""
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
    if is_default(sampler, lasso, exact):
        return _default(design, progress)
    if design.units is not None:
        raise ValueError(
            "These tests need independent rows, so they cannot honour units. Leave out exact, "
            "sampler and statistic, or keep one row of each unit."
        )
    with waiting("Fitting the law of X", progress):
        return _exact(design) if exact else _gaussian(design, sampler, lasso, seed)


def is_default(sampler: object, lasso: object, exact: bool | None) -> bool:
    """Whether these arguments lead to the default's tests."""
    unknown = isinstance(sampler, Gaussian) and sampler.covariance is sampler.blocks is None
    return exact is None and unknown and lasso == Lasso()


def _default(design: Design, progress: bool | None) -> Route:
    responses = FAMILIES[design.family].responses(design.y)
    with steps_bar(1 + len(responses), "Screening", progress) as advance:
        table, tests = Columns(design), []
        for y in responses:
            advance()
            tests.append(default_tests(table, y))
    if table.is_tall:
        rows = "rows" if design.units is None else "independent units"
        caveat = BY_ARGUMENT.format(rows)
        if design.units is None:
            caveat = f"{EXACT_LINES} {caveat}"
    else:
        caveat = SPARSE
    return Route(tests, is_testable(table), "", caveat, prior=PRIOR, reach=SCREEN, table=table)


def _exact(design: Design) -> Route:
    n, p = design.X.shape
    if n < p + 2:
        raise ValueError(f"exact=True needs at least {p + 2} rows for {p} columns; X has {n}.")
    gaussian = exact_tests(design)
    either = f"either {GAUSSIAN_X}; or {LINEAR_Y}"
    assumption = either if FAMILIES[design.family].is_amount else GAUSSIAN_X
    return _by_name(design, gaussian, assumption, "", misfit(gaussian.whitened, design))


def _gaussian(design: Design, sampler: Gaussian, lasso: Lasso, seed: int) -> Route:
    if sampler.covariance is None:
        sampler = replace(sampler, covariance=SparseInverse())
    laws = conditional_laws(sampler, design)
    found = whitened_residuals(laws.noise, design.members, laws.correlation)
    shrunken = laws.correlation is None
    fault = misfit(found, design, shrunken=shrunken) or still_predictable(found, design)
    gaussian = LassoTests(laws, found, design.groups, lasso, seed)
    return _by_name(design, gaussian, laws.assumption, laws.caveat, fault)


def _by_name(
    design: Design, gaussian: ExactTests | LassoTests, assumption: str, caveat: str, fault: str
) -> Route:
    """Build the route for the exact tests or the lasso tests, with a warning of any `fault`.

    These tests take only a numeric or a binary y. More than two classes are tested by an indicator
    for each, so ordered classes lose their order.
    """
    numbers = FAMILIES[design.family].as_numbers(design.y)
    responses = indicators(design.y) if design.classes > 2 else [numbers]
    tests = [Tests(gaussian.rough_pvalues(y), partial(gaussian.test, y)) for y in responses]
    finding = f"the Gaussian model of X does not fit: {fault}. {MAY_EXCEED}"
    warning = fault and Note(finding, DEFAULT_ALLOWS, Severity.DOUBTFUL_LEVEL)
    return Route(tests, gaussian.whitened.sizes > 0, assumption, caveat, warning)
