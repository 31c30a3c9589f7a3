"""What becomes of a linear tie: its variables are tested as one group."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask
from knockkit.base.checks import listing
from knockkit.design.encoding import Encoded
from knockkit.design.hypotheses import Links, linked_sets
from knockkit.design.tie_search import correlation_of, likely_sets
from knockkit.design.ties import ROUNDED, Tie, exact_ties, rounded_ties
from knockkit.design.wording import joined
from knockkit.parallel import one_thread

TIED = (
    "In each of these sets one column follows from the others, exactly or nearly, as a total does "
    "from its parts. None can be told from the rest, so each set is tested as one group: {}."
)
ABSORBED = "Left out, for following from the covariates: {}."
REDUNDANT = "Labels whose rows follow from other columns, and which add nothing to a test: {}."


def group_ties(
    encoded: Encoded, names: pd.Index, adjusted: Mask, rounded: bool
) -> tuple[Encoded, Links]:
    """Drop one column of each exact tie, and link the tested variables of every tie.

    A tie that takes in only some labels of each variable links nothing, as each has more to say.
    """
    origin, tested = encoded.origin, ~adjusted[encoded.origin]
    with one_thread():
        exact, near = _find(encoded, tested, rounded)
    determined = _determined(exact, origin) & tested
    links: Links = []
    for tie in [tie for tie in exact if determined[tie.members].any()] + near:
        variables = np.unique(origin[tie.members[tested[tie.members]]]).tolist()
        links += [(variables[0], j) for j in variables[1:]]

    wanted = np.ones(len(origin), dtype=bool)
    wanted[[tie.first for tie in exact]] = False
    unlinked = ~wanted & tested & ~np.isin(origin, links)
    gone = unlinked & ~np.isin(origin, origin[wanted])
    details = {
        TIED: [listing(names[some]) for some in linked_sets(len(names), links)],
        ABSORBED: [repr(name) for name in names[np.unique(origin[gone])]],
        REDUNDANT: [repr(title) for title in encoded.columns[unlinked & ~gone]],
    }
    notes = (note.format(joined(some)) for note, some in details.items() if some)
    return encoded.keep(wanted).noting(*notes), links


def _find(encoded: Encoded, tested: Mask, rounded: bool) -> tuple[list[Tie], list[Tie]]:
    """Columns of few values can tie by chance. So only an exact tie in a tall table may lack a
    column of many, and indicators are in no other."""
    X, siblings = encoded.X, encoded.siblings
    n, p = X.shape
    glimpse = np.sort(X[:: max(1, n // 50)], axis=0)
    measured = np.count_nonzero(np.diff(glimpse, axis=0), axis=0) >= 5
    sets: Iterable[tuple[Indices, Floats]]
    if tall := p + 10 <= n and p <= (500 if siblings.max() == 1 else 2000):
        sets = [(np.arange(p), correlation_of(X))]
    else:
        sets = likely_sets(X, np.flatnonzero(measured)) if measured.any() and p > 1 else []

    # A share that is worth 100 rows is enough to test with.
    most = min(ROUNDED, 100 / n)
    exact, near, dropped = [], [], np.zeros(p, dtype=bool)
    for columns, correlation in sets:
        # What comes last is dropped: tested before adjusted, and a label before a whole column.
        order = np.lexsort((siblings[columns], tested[columns]))
        order = order[~dropped[columns[order]]]
        for tie in exact_ties(correlation[np.ix_(order, order)]):
            if tall or measured[columns[order][tie.members]].any():
                exact.append(tie.among(columns[order]))
                dropped[exact[-1].first] = True
        free = np.flatnonzero(~dropped[columns] & (siblings[columns] == 1))
        if rounded and len(free) > 1:
            targets = np.flatnonzero(measured[columns[free]])
            found = rounded_ties(correlation[np.ix_(free, free)], targets, most)
            near += [tie.among(columns[free]) for tie in found]
    return exact, near


def _determined(ties: list[Tie], origin: Indices) -> Mask:
    """For each column, whether all the columns of its variable follow from other variables."""
    determined = np.zeros(len(origin), dtype=bool)
    if not ties:
        return determined
    involved = np.unique(np.concatenate([tie.members for tie in ties]))
    relations = np.zeros((len(involved), len(ties)))
    for k, tie in enumerate(ties):
        relations[np.searchsorted(involved, tie.members), k] = np.append(-1, tie.weights)
    for variable in np.unique(origin[involved]):
        rank = np.linalg.matrix_rank(relations[origin[involved] == variable], tol=1e-6)
        determined[origin == variable] = rank == np.sum(origin == variable)
    return determined
