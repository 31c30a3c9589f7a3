"""Checks that the method suits the design, and puts y and the statistic in matching forms."""

from dataclasses import replace

from knockkit.cleaning.repeats import warn_of_repeats
from knockkit.design.matrix import check_squared
from knockkit.families import FAMILIES
from knockkit.methods.draws import Problem
from knockkit.methods.fixed_x import FixedX
from knockkit.scores.families import check_family, suit


def prepare(method: object, problem: Problem) -> Problem:
    """Call the method's own `prepare`, or else prepare the problem for a knockoff method."""
    if hasattr(method, "prepare"):
        return method.prepare(problem)
    if problem.design.units is not None:
        raise ValueError(
            f"{method!r} needs independent rows, so it cannot honour units. Leave out method, "
            "sampler and statistic to use Calibrated(), which can, or keep one row of each unit."
        )
    if not problem.design.for_own_sampler:
        check_squared(problem.design.X.shape[1])
    return suit_to_response(replace(problem, design=warn_of_repeats(problem.design)))


def suit_to_response(problem: Problem) -> Problem:
    """Adapt the statistic and y to each other. Refuse a pair that would void the guarantee."""
    design = problem.design
    check_family(problem.statistic, design.family)
    if isinstance(problem.sampler, FixedX) and not FAMILIES[design.family].suits_fixed_x:
        raise ValueError(
            "FixedX needs a linear model with Gaussian noise, which a y of the family "
            f'"{design.family}" cannot follow. Use sampler=Gaussian(), which suits any y.'
        )
    problem.sampler.check_analysis(problem.statistic, design.y)
    statistic, y = suit(problem.statistic, design.y, design.family)
    return replace(problem, statistic=statistic, design=replace(design, y=y))
