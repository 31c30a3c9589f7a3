"""The hypotheses: the user's groups, those that cleaning made, and chains of correlated columns."""

from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Indices, correlations
from knockkit.base.checks import counted, is_number
from knockkit.base.notes import Note, Severity, joined
from knockkit.cleaning.draft import Draft
from knockkit.design.hypotheses import Links, number_hypotheses, single_linkage
from knockkit.design.matrix import MOST_SQUARED
from knockkit.parallel import one_thread

FORMED = "The proof takes the groups as given beforehand, and these were formed from X."
MASKED = "Near-duplicates mask each other, since each adds little to the other: {}."
CHAIN = (
    "One chain of correlations joined {} of the {} variables into a single group. Each member "
    "needs only one close partner in it, so most need not be alike, and its verdict says little "
    "about any of them."
)
TOO_LARGE = " It has as many columns as there are rows, or more, so the default cannot test it."
UNCHAINED = (
    "Raise the cutoff, or leave {groups} out: the default then finds sets of variables that stand "
    "in for each other."
)
# A group of up to so many variables is no long chain.
SHORT_CHAIN = 10


def form_hypotheses(draft: Draft, given: dict[int, Any]) -> tuple[Indices, pd.Index]:
    """Each of the user's columns' hypothesis or -1, and the hypotheses' names."""
    adjusted, cutoff = draft.roles.adjusted, draft.groups if is_number(draft.groups) else None
    if adjusted[draft.encoded.origin].all():
        raise ValueError(" ".join(["No column of X is left to test.", *draft.notes]))
    links = draft.links + (_link_correlated(draft, cutoff) if cutoff else [])
    tested = np.zeros(len(draft.names), dtype=bool)
    tested[draft.encoded.origin] = tested[[j for link in links for j in link]] = True
    tested_as, labels = number_hypotheses(draft.names, tested & ~adjusted, given, links)
    if cutoff:
        draft.caveats.insert(0, FORMED)
        draft.notes.append(_describe_chains(tested_as, labels, cutoff))
        draft.notes += _warn_of_a_chain(tested_as, len(draft.encoded.X))
    elif draft.groups is None:
        pairs = draft.near_duplicates.items()
        if apart := [words for (one, other), words in pairs if tested_as[one] != tested_as[other]]:
            remedy = "{near_groups} tests such columns together."
            if draft.finds_sets:
                remedy = "Where such columns matter, the default looks for a set that holds them."
            draft.notes.append(Note(MASKED.format(joined(apart, 5)), remedy))
    return tested_as, labels


def _link_correlated(draft: Draft, cutoff: float) -> Links:
    tested = draft.encoded.keep(~draft.roles.adjusted[draft.encoded.origin])
    if len(tested.origin) > MOST_SQUARED:
        raise ValueError(
            f"groups={cutoff} forms all correlations, for at most {MOST_SQUARED:,} columns; X has "
            f"{len(tested.origin):,}. Pass groups=cluster_columns(X, {cutoff}, blocks=labels)."
        )
    with one_thread():
        clusters = single_linkage(correlations(tested.X), cutoff) - 1
    firsts = np.unique(clusters, return_index=True)[1]
    return list(zip(tested.origin[firsts[clusters]], tested.origin, strict=True))


def _describe_chains(tested_as: Indices, labels: pd.Index, cutoff: float) -> str:
    formed = labels[np.bincount(tested_as[tested_as >= 0]) > 1]
    if not len(formed):
        return f"No two tested columns have an absolute correlation of {cutoff:g} or more."
    return (
        f"Chains of absolute correlations of {cutoff:g} or more formed "
        f"{counted(len(formed), 'group')}: {joined([repr(label) for label in formed], 8)}."
    )


def _warn_of_a_chain(tested_as: Indices, rows: int) -> list[Note]:
    """If one group has most of the variables, or more than the rows can test."""
    sizes = np.bincount(tested_as[tested_as >= 0])
    largest, total = sizes.max(), sizes.sum()
    if largest <= SHORT_CHAIN or (2 * largest <= total and largest < rows):
        return []
    finding = CHAIN.format(f"{largest:,}", f"{total:,}")
    if largest >= rows:
        finding += TOO_LARGE
    return [Note(finding, UNCHAINED, Severity.UNUSED_DATA)]
