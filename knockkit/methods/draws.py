"""One draw: sample knockoffs, shuffle each variable with its own, score the columns, compute W.

The shuffle hides from the statistic which columns are the originals. So any statistic has the
flip-sign property of Candes et al. (2018, Section 3.2), whatever it does.

`plain_statistics` shows the steps. The rest of this file takes the same ones in place, in single
precision, and also for groups of columns.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.base.seeds import stream
from knockkit.design import Design
from knockkit.formulas.contest import contest
from knockkit.parallel import run_tasks
from knockkit.samplers.base import FittedSampler, Sampler
from knockkit.scores.statistic import Statistic, score


def plain_statistics(
    X: Floats, knockoffs: Floats, y: Floats, statistic: Statistic, rng: np.random.Generator
) -> Floats:
    """W for one draw, from X and its copies x n x p knockoffs."""
    versions = np.array([X, *knockoffs])
    versions = (versions - versions.mean(1, keepdims=True)) / versions.std(1, keepdims=True)
    # Place i of variable j is taken by its version order[i, j].
    order = np.column_stack([rng.permutation(len(versions)) for _ in X.T])
    Z = np.hstack([*np.take_along_axis(versions, order[:, None, :], axis=0)])
    scores = np.reshape(statistic(Z, y, rng), order.shape)
    return contest(np.take_along_axis(scores, order.argsort(axis=0), axis=0))


@dataclass(frozen=True)
class Problem:
    """All that a method is given, apart from the level."""

    design: Design
    sampler: Sampler
    statistic: Statistic
    seed: int
    n_jobs: int | None
    progress: bool | None

    def drawing(self, sampler: FittedSampler) -> Callable[[int], tuple[Floats, Floats]]:
        """The task that turns a draw's number into its W and its effects."""
        design = self.design
        return partial(_draw, sampler, self.statistic, design.y, design.groups, self.seed)


@dataclass(frozen=True)
class Lineup:
    """One draw of knockoffs, shuffled with the originals.

    Z is the n x (copies + 1) p matrix that a statistic sees. Version v of variable j is its column
    places[v, j] p + j, and version 0 is the original. `groups` gives each variable's hypothesis,
    or -1 for a covariate.
    """

    Z: Floats
    places: Indices
    groups: Indices

    def judge(self, scores: Floats, effects: Floats, statistic: Statistic) -> tuple[Floats, Floats]:
        """W and the originals' effects, from the statistic's numbers for each column of Z."""
        scores, effects = (
            np.take_along_axis(values.reshape(self.places.shape), self.places, axis=0)
            for values in (scores, effects)
        )
        scores = np.array([_by_group(row, self.groups) for row in scores])
        if negligible := getattr(statistic, "negligible", 0):
            scores[scores < negligible] = 0
        W = contest(scores, signed_max=getattr(statistic, "signed_max", False))
        return W, np.where(_by_group(1, self.groups) == 1, _by_group(effects[0], self.groups), 0)


def run_draws(problem: Problem, sampler: FittedSampler, draws: int) -> tuple[Floats, Floats]:
    """W, as draws x p, and the originals' mean effects. Each draw has its own random stream."""
    p = len(problem.design.labels)
    W, effects = np.empty((draws, p)), np.zeros(p)
    results = run_tasks(
        problem.drawing(sampler),
        range(draws),
        n_jobs=problem.n_jobs,
        progress=problem.progress,
        unit="draw",
        prefer="threads",
    )
    for number, (statistics, effect) in enumerate(results):
        W[number] = statistics
        effects = effects + effect / draws
    return W, effects


def line_up(sampler: FittedSampler, groups: Indices, rng: np.random.Generator) -> Lineup:
    """Draw knockoffs, and hide the originals among them."""
    sampling, hiding = rng.spawn(2)
    stacked = sampler.stack(sampling)
    versions, p, n = stacked.shape
    places = _hide_originals(stacked, groups, hiding)
    return Lineup(stacked.reshape(versions * p, n).T, places, groups)


def _draw(
    sampler: FittedSampler, statistic: Statistic, y: Floats, groups: Indices, seed: int, number: int
) -> tuple[Floats, Floats]:
    rng = stream(seed, number)
    lineup = line_up(sampler, groups, rng)
    return lineup.judge(*score(statistic, lineup.Z, y, rng.spawn(1)[0]), statistic)


def _by_group(values: Floats | int, groups: Indices) -> Floats:
    """The sum over each hypothesis's columns."""
    return np.bincount(groups + 1, np.broadcast_to(values, groups.shape))[1:].astype(float)


def _hide_originals(stacked: Floats, groups: Indices, rng: np.random.Generator) -> Indices:
    """Shuffle and standardize each variable's versions in place, and return their new places.

    A group's columns move together, and a covariate stays where it is. Centring each version also
    makes the result independent of the mean that the sampler used.
    """
    from knockkit.scores.hiding import shuffle_and_standardize

    in_order = np.repeat(np.arange(len(stacked))[:, None], groups.max() + 1, axis=1)
    shuffled = np.column_stack([rng.permuted(in_order, axis=0), in_order[:, 0]])
    places = np.ascontiguousarray(shuffled[:, groups])
    shuffle_and_standardize(stacked, places)
    return places
