"""A label that marks the same rows in several columns, as "no internet" does in a survey."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Mask
from knockkit.base.checks import listing
from knockkit.base.notes import Note
from knockkit.cells.columns import Column
from knockkit.cleaning.draft import Draft
from knockkit.design.encoding import count_labels

SHARED = Note(
    "A label that marks the same rows in several columns counts once, and whatever sets those rows "
    "apart is credited to the first column named: {}."
)


def count_shared_labels_once(draft: Draft) -> None:
    """All columns but one give up such a label, and put its rows under their first label.

    A covariate keeps the label; else a column of two labels; else the one that words it most
    briefly, since "no internet" refers to another column and "none" does not. A column that
    would be left with one label stays whole, and is found later as a duplicate or a dependency.
    """
    if len(columns := draft.labels()) < 2:
        return
    names, used, adjusted = draft.names.tolist(), draft.used, draft.roles.adjusted
    holders, sizes = defaultdict(list), {}
    marks = np.random.default_rng(0).integers(2**63, size=used.sum(), dtype=np.uint64)
    for j, labels in columns.items():
        counts, rare = count_labels(labels, used)
        sums = np.zeros(len(counts) + 1, dtype=np.uint64)
        np.add.at(sums, labels.codes[used], marks)
        sizes[j] = len(common := np.flatnonzero((counts > 0) & ~rare))
        for level, word in zip(common, labels.categories[common].tolist(), strict=True):
            holders[sums[level]].append((j, word))

    given_up, details = defaultdict(list), []
    shared = [
        sorted(some, key=lambda at: (not adjusted[at[0]], sizes[at[0]] > 2, len(str(at[1]))))
        for some in holders.values()
        if len(some) > 1
    ]
    for _, *rest in shared:
        for j, word in rest:
            given_up[j].append(word)
    able = {j for j, words in given_up.items() if sizes[j] - len(words) >= 2 and not adjusted[j]}
    for (keeper, word), *rest in shared:
        if others := [names[j] for j, _ in rest if j in able]:
            details.append(f"{word!r} in {names[keeper]!r}, shared with {listing(others)}")
    draft.columns |= {j: Column(labels=_without(columns[j], given_up[j], used)) for j in able}
    draft.notes += SHARED.about(details)


def _without(labels: pd.Categorical, words: list[Any], used: Mask) -> pd.Categorical:
    counts, rare = count_labels(labels, used)
    first = labels.categories[(counts > 0) & ~rare & ~labels.categories.isin(words)][0]
    merged = labels.copy()
    merged[merged.isin(words)] = first
    return merged.remove_unused_categories()
