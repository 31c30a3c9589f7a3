"""Sets of variables that stand in for each other, of which at least one matters.

A set is found if one of its variables is significant once the rest of the set is left out. The
candidates, and their shares of the level, follow from X alone. So Bonferroni's bound covers them
all, and y may guide which of them are tested. docs/sets.md has the argument.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from knockkit.base.arrays import Floats, Mask
from knockkit.calibrated.columns import Columns
from knockkit.calibrated.constants import RELATIVES, SMALL_SET, TRIMMED_SHARE, WHOLE_SHARE
from knockkit.calibrated.default_tests import test
from knockkit.calibrated.evidence import Leads
from knockkit.calibrated.set_screen import SetScreen
from knockkit.calibrated.stand_ins import nested_sets


class FoundSet(NamedTuple):
    """The hypotheses in a set, and its p-value, adjusted for all the candidates."""

    members: tuple[int, ...]
    pvalue: float


class Candidate(NamedTuple):
    """The nested set number `place` of its first member, without the members already reported."""

    members: tuple[int, ...]
    place: int


def find_sets(
    table: Columns, leads: Sequence[Leads], selected: Mask, level: float
) -> list[FoundSet]:
    """Find disjoint significant sets that hold no selected variable.

    Smaller sets are tried first, and within one size those with the smaller screening p-values.
    """
    search, taken = Search(table, leads, level), selected.copy()
    found: list[FoundSet] = []
    while True:
        candidates = sorted(search.candidates(taken), key=search.priority)
        tested = (FoundSet(one.members, search.adjusted_pvalue(one)) for one in candidates)
        if (best := next((one for one in tested if one.pvalue <= level), None)) is None:
            return sorted(found, key=lambda one: (size(table, one.members), one.pvalue))
        found.append(best)
        taken[list(best.members)] = True


def size(table: Columns, members: Sequence[int]) -> int:
    """The number of the user's columns in a set. A hypothesis may be about a group of them."""
    return int(np.isin(table.design.tested_as, members).sum())


def shares(sizes: Sequence[int]) -> Floats:
    """How a variable's part of the level is shared among its nested sets.

    >>> shares([2, 10, 20]).round(2)
    array([0.44, 0.44, 0.11])
    """
    weights = np.minimum(1, SMALL_SET / np.array(sizes)) ** 2
    return weights / weights.sum()


def trimmed_share(count: int, dropped: int) -> float:
    """The fraction of a set's level for one subset that lacks `dropped` of its stand-ins.

    The set has `count` members. The fractions of all such subsets sum to less than `TRIMMED_SHARE`.
    """
    return TRIMMED_SHARE / 2**dropped / math.comb(count - 1, dropped)


def fallback_pvalue(pvalues: Sequence[float], weights: Floats) -> float:
    """The least level at which the first of some nested sets, the smallest, is rejected.

    The sets are tested from the largest down, and one that is rejected passes its share of the
    level on to the next (the fallback procedure of Wiens 2003).

    >>> [round(fallback_pvalue([0.01, larger], np.array([0.5, 0.5])), 3) for larger in (1, 0.001)]
    [0.02, 0.01]
    """
    return min(
        float(np.max(pvalues[: last + 1] / np.cumsum(weights[last::-1])[::-1]))
        for last in range(len(pvalues))
    )


class Search:
    """The candidates that are worth a test, and their p-values. Each is computed once."""

    def __init__(self, table: Columns, leads: Sequence[Leads], level: float) -> None:
        self.table, self.screens = table, [SetScreen(table, one) for one in leads]
        # Bonferroni's factor, for the variables and y's classes, and the level that it leaves.
        self.factor = len(table.design.labels) * len(leads) / (1 - WHOLE_SHARE)
        self.cutoff = level / self.factor
        self._nested: dict[int, list[tuple[int, ...]]] = {}
        self._pvalues: dict[tuple[SetScreen, tuple[int, ...]], float] = {}

    def nested(self, j: int) -> list[tuple[int, ...]]:
        if j not in self._nested:
            self._nested[j] = nested_sets(self.table, j)
        return self._nested[j]

    def candidates(self, taken: Mask) -> Iterator[Candidate]:
        """The nested sets of the full model's variables, and of their closest stand-ins."""
        firsts = {j for screen in self.screens for j in screen.used if not taken[j]}
        if self.table.inverse is not None:
            firsts |= {k for j in firsts for one in self.nested(j) for k in one[: 1 + RELATIVES]}
        for j in sorted(j for j in firsts if not taken[j]):
            for place, members in enumerate(self.nested(j)):
                if len(left := tuple(k for k in members if not taken[k])) > 1:
                    yield Candidate(left, place)

    def priority(self, candidate: Candidate) -> tuple[int, float]:
        members = candidate.members
        return size(self.table, members), min(one.rough(members) for one in self.screens)

    def adjusted_pvalue(self, candidate: Candidate) -> float:
        """The candidate's p-value, adjusted for all the candidates.

        Testing stops once the decision is known, so the p-value may be conservative.
        """
        nested = self.nested(candidate.members[0])
        weights = shares([len(one) for one in nested])[candidate.place :]
        nested = nested[candidate.place :]
        if dropped := len(nested[0]) - len(candidate.members):
            share = weights[0] * trimmed_share(len(nested[0]), dropped)
            return self.factor * self.pvalue(candidate.members, share * self.cutoff) / share
        weights, pvalues = (1 - TRIMMED_SHARE) * weights, []
        for place, members in enumerate(nested):
            needed = self.cutoff * weights[place:].sum()
            pvalues.append(self.pvalue(members, needed))
            adjusted = fallback_pvalue(pvalues, weights)
            if adjusted <= self.cutoff or pvalues[-1] > needed:
                break
        return self.factor * adjusted

    def pvalue(self, members: tuple[int, ...], needed: float) -> float:
        """Test the first member given all outside the set. Take the least over y's classes."""
        least = 1.0
        for screen in self.screens:
            if screen.is_worth_a_test(members, needed):
                if (screen, members) not in self._pvalues:
                    result = test(self.table, screen.leads.model, members[0], members[1:])
                    self._pvalues[screen, members] = result.pvalue
                least = min(least, self._pvalues[screen, members])
        return least
