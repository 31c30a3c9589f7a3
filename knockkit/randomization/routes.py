"""Which tests the calibrated method uses, and what they rest on. No choice relates y to X."""

from dataclasses import dataclass, replace

import numpy as np

from knockkit.design import Design
from knockkit.models.conditional import conditional_laws
from knockkit.models.covariance import SparseInverse
from knockkit.models.misfit import misfit, still_predictable
from knockkit.models.surprises import surprises
from knockkit.randomization.exact_trials import exact_trials
from knockkit.randomization.lasso_trials import LassoTrials
from knockkit.randomization.trials import Trials
from knockkit.samplers.gaussian import Gaussian
from knockkit.scores.lasso import Lasso
from knockkit.scores.one_against_rest import OneAgainstRest

GAUSSIAN_X = "the rows of X are independent and Gaussian, with any covariance"
LINEAR_Y = "y is linear in X with independent Gaussian noise of one variance"
MAY_EXCEED = "The false discovery rate may then exceed the level."
ON_Y_ALONE = (
    "The bound then rests on the linear model for y, and may be exceeded if the noise has heavy "
    "tails or unequal variances, or effects are far from linear."
)


@dataclass(frozen=True)
class Route:
    trials: Trials
    assumption: str
    caveat: str
    warning: str


def choose_route(
    design: Design, sampler: object, lasso: object, seed: int, exact: bool | None
) -> Route:
    lasso = lasso.statistic if isinstance(lasso, OneAgainstRest) else lasso
    if not (isinstance(sampler, Gaussian) and isinstance(lasso, Lasso)):
        raise TypeError(
            "Calibrated needs a Gaussian sampler and Lasso as the statistic. For others use a "
            "knockoff method such as Derandomized(), or leave method out."
        )
    sampler.refuse_factors()
    n, p = design.X.shape
    free = exact is None and sampler.covariance is sampler.blocks is None and lasso == Lasso()
    if exact or (free and n > 4 * p):
        return _exact(design, GAUSSIAN_X)
    if (covariates := int(np.sum(design.groups < 0))) > n - 5:
        raise ValueError(
            f"{covariates} columns of covariates would leave nothing of {n} rows to test with. "
            "Name fewer: the lasso also adjusts for every column that it tests."
        )
    if sampler.covariance is None:
        sampler = replace(sampler, covariance=SparseInverse())
    laws = conditional_laws(sampler, design)
    found = surprises(laws.noise, design.members, laws.correlation)
    predictable = still_predictable(found, design)
    fault = misfit(found, design, shrunken=laws.correlation is None) or predictable
    if free and n > 2 * p and predictable:
        return _exact(design, GAUSSIAN_X)
    if free and n > 2 * p and fault and not design.classes:
        # This choice has seen more of X than X'X, so only the proof that fixes X remains.
        return replace(_exact(design, ""), warning=_warning(fault, ON_Y_ALONE))
    trials = LassoTrials(laws, found, design.groups, lasso, seed)
    return Route(trials, laws.assumption, laws.caveat, _warning(fault, MAY_EXCEED))


def _exact(design: Design, about_x: str) -> Route:
    n, p = design.X.shape
    if n < p + 2:
        raise ValueError(f"exact=True needs at least {p + 2} rows for {p} columns; X has {n}.")
    trials = exact_trials(design)
    either = [about_x] * bool(about_x) + [LINEAR_Y] * (not design.classes)
    assumption = "either " * (len(either) > 1) + "; or ".join(either)
    warning = _warning(
        misfit(trials.surprises, design), MAY_EXCEED if design.classes else ON_Y_ALONE
    )
    return Route(trials, assumption, "", warning)


def _warning(fault: str, consequence: str) -> str:
    return fault and f"Warning: the Gaussian model of X does not fit: {fault}. {consequence}"
