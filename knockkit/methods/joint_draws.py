"""Several environments as one problem: each draw holds a contest in each, and combines them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.notes import as_note
from knockkit.base.seeds import stream
from knockkit.families import FAMILIES
from knockkit.formulas.consistency import combine_environments
from knockkit.methods.draws import Problem, line_up
from knockkit.samplers.adapter import fit_to_design
from knockkit.samplers.base import FittedSampler, Sampler
from knockkit.scores.pooled_prior import pooled_importance, score_with_prior
from knockkit.scores.statistic import score


class FittedSamplers(FittedSampler):
    """Each environment's fitted sampler, and what they assume together."""

    def __init__(self, each: dict[Any, FittedSampler], copies: int) -> None:
        self.each, self.copies = each, copies
        parts = [f"in environment {name!r} {one.assumption}" for name, one in each.items()]
        if len(shared := {one.assumption for one in each.values()}) == 1:
            parts = [f"in each of them {shared.pop()}"]
        self.assumption = ", and that ".join(["the environments are independent samples", *parts])
        self.caveat = " ".join(dict.fromkeys(one.caveat for one in each.values() if one.caveat))
        self.notes = by_environment({name: one.notes for name, one in each.items()})
        self.fixed_x = any(one.fixed_x for one in each.values())

    def stack(self, rng: np.random.Generator) -> Floats:
        raise TypeError("Each environment draws its own knockoffs, from `each`.")


@dataclass(frozen=True)
class Samplers(Sampler):
    """Fits each environment's sampler to that environment's own table."""

    problems: dict[Any, Problem]

    def fit(self, X: Any, copies: int = 1) -> FittedSamplers:
        each = {}
        for name, problem in self.problems.items():
            with naming(name):
                each[name] = fit_to_design(problem.sampler, problem.design, copies)
        return FittedSamplers(each, copies)


@dataclass(frozen=True)
class JointProblem(Problem):
    """The environments' problems, `parts`, presented to a method as one.

    Its own `design` is used only for the names of the variables. A draw's effects have a row for
    each environment.
    """

    parts: tuple[Problem, ...]
    at_least: int
    rule: str
    prior: bool

    def drawing(self, sampler: Any) -> Callable[[int], tuple[Floats, Floats]]:
        return partial(self._draw, sampler)

    def _draw(self, samplers: FittedSamplers, number: int) -> tuple[Floats, Floats]:
        pooling, combining, *streams = stream(self.seed, number).spawn(2 + len(self.parts))
        lineups = [
            line_up(sampler, part.design.groups, rng)
            for sampler, part, rng in zip(samplers.each.values(), self.parts, streams, strict=True)
        ]
        scoring: Any = score
        if self.prior:
            Zs, ys = [lineup.Z for lineup in lineups], [_numbers(part) for part in self.parts]
            importance = pooled_importance(Zs, ys, samplers.copies + 1, pooling)
            scoring = partial(score_with_prior, importance=importance)
        contests = []
        for lineup, part, rng in zip(lineups, self.parts, streams, strict=True):
            scores, effects = scoring(part.statistic, lineup.Z, part.design.y, rng)
            contests.append(lineup.judge(scores, effects, part.statistic))
        W, effects = np.swapaxes(contests, 0, 1)
        options: Any = {"rule": self.rule, "copies": samplers.copies, "rng": combining}
        return combine_environments(W, self.at_least, **options), effects


def _numbers(part: Problem) -> Floats:
    """y as numbers for least squares. For Cox's lasso, that takes the log-rank scores."""
    y, is_cox = part.design.y, getattr(part.statistic, "model", None) == "cox"
    return FAMILIES[part.design.family].as_numbers(y) if is_cox else y


def by_environment(notes: dict[Any, tuple[str, ...]]) -> tuple[str, ...]:
    """Each note once if all environments share it, and otherwise with its environment's name."""
    labelled = (
        note
        if all(note in other for other in notes.values())
        else as_note(note).within(f"Environment {name!r}")
        for name, own in notes.items()
        for note in own
    )
    return tuple(dict.fromkeys(labelled))


@contextmanager
def naming(name: Any) -> Iterator[None]:
    """Say which environment an error is about."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"Environment {name!r}: {error}") from error
