"""From a column's labels to its indicators."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Indices, Mask
from knockkit.base.checks import listing
from knockkit.design.cells import fewest_in_a_level

TWO = "Columns of two labels, and the label that a positive sign points to: {}."
MANY = "Columns of three or more labels, each taken as one variable with no sign: {}."
POOLED = "Rare labels, pooled into one or, if still too few, with the commonest: {}."


@dataclass(frozen=True)
class Levels:
    """Codes, with 0 for the baseline and -1 for a gap. `names` names the codes from 1."""

    codes: Indices
    names: tuple[Any, ...]
    baseline: Any
    remarks: tuple[tuple[str, str], ...]


def count_labels(labels: pd.Categorical, used: Mask) -> tuple[Indices, Mask]:
    """Each label's number of rows, and whether it is rare."""
    counts = np.bincount(labels.codes[used & (labels.codes >= 0)], minlength=len(labels.categories))
    return counts, (counts > 0) & (counts < fewest_in_a_level(counts.sum()))


def as_levels(labels: pd.Categorical, name: Any, used: Mask, adjusted: bool) -> Levels:
    """The baseline is the first of two levels, or the commonest of more.

    Ties go by the rows' order, so that two spellings of one variable get the same indicators.
    A covariate's levels are never pooled: what differs among the pooled would go unadjusted.
    """
    counts, rare = count_labels(labels, used)
    rare &= not adjusted
    words, present = labels.categories.tolist(), np.flatnonzero(counts)
    if len(present) <= 2:
        baseline = present[0] if len(present) else None
        levels = [present[k : k + 1] for k in range(1, len(present))]
        remarks = [(TWO, f"{name!r} ({words[level]!r})") for level in present[1:]]
    else:
        common = [k for k in pd.unique(labels.codes[used]) if k >= 0 and not rare[k]]
        baseline = max(common, key=counts.__getitem__)
        levels = [np.array([level]) for level in common if level != baseline]
        if counts[rare].sum() >= fewest_in_a_level(counts.sum()) or not levels:
            levels.append(np.flatnonzero(rare))
        if len(levels) > 1:
            remarks = [(MANY, f"{name!r} ({len(present)} labels)")]
        else:
            remarks = [(TWO, f"{name!r} ({listing([words[k] for k in levels[0]], most=3)})")]
        if rare.any():
            pooled = listing([words[level] for level in np.flatnonzero(rare)], most=3)
            remarks.append((POOLED, f"{pooled} in {name!r}"))
    recode = np.append(np.zeros(len(words), dtype=int), -1)
    for code, level in enumerate(levels, start=1):
        recode[level] = code
    titles = tuple(words[level[0]] if len(level) == 1 else "(rare)" for level in levels)
    versus = None if baseline is None else words[baseline]
    return Levels(recode[labels.codes], titles, versus, () if adjusted else tuple(remarks))
