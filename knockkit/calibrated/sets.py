"""Sets of columns that stand in for each other, of which at least one matters."""

from typing import NamedTuple

import numpy as np

from knockkit.base.arrays import Mask
from knockkit.calibrated.columns import Columns
from knockkit.calibrated.default_tests import test
from knockkit.calibrated.evidence import Leads

SIZES = (2, 3, 4, 6, 10)


class FoundSet(NamedTuple):
    """The hypotheses in a set, and its p-value, adjusted for all the candidates."""

    members: list[int]
    pvalue: float


def find_sets(
    table: Columns, leads: list[Leads], selected: Mask, level: float
) -> tuple[FoundSet, ...]:
    """Test a variable without its closest relatives, at Bonferroni's share of the level."""
    groups, taken, found = table.design.groups, selected.copy(), []
    anchors = np.setdiff1d(groups[np.concatenate([one.used for one in leads])], [-1])
    for size in SIZES:
        for j in anchors:
            closeness = np.abs(table.Z[:, table.of(j)].T @ table.Z).max(axis=0)
            order = dict.fromkeys([j, *groups[np.argsort(-closeness)]])
            members = [int(k) for k in order if k >= 0][:size]
            if len(members) < size or taken[members].any():
                continue
            pvalue = min(test(table, one.model, j, members[1:]).pvalue for one in leads)
            if (pvalue := pvalue * len(leads) * len(selected) * len(SIZES)) <= level:
                taken[members] = True
                found.append(FoundSet(members, pvalue))
    return tuple(found)


def sets_guarantee(level: float) -> str:
    return (
        f"The chance that any set holds no variable that matters is meant to be at most {level:g}, "
        "by Bonferroni's bound on tests of the same kind. Among the discoveries and the sets "
        f"together, the expected share of false ones is then at most {2 * level:g}."
    )
