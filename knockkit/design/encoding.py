"""From the user's columns to columns of numbers. Nothing here sees y's values."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from knockkit.base.arrays import Floats, Indices, Mask
from knockkit.base.checks import listing
from knockkit.base.notes import Note
from knockkit.cells.columns import Column
from knockkit.design.matrix import Limits, as_matrix, check_size

TWO = Note("Columns of two labels, and the label that a positive sign points to: {}.")
MANY = Note("Columns of three or more labels, each taken as one variable with no sign: {}.")
POOLED = Note("Rare labels, pooled into one or, if still too few, with the commonest: {}.")


@dataclass(frozen=True)
class Encoded:
    """Numbers, with NaN for a missing one. `origin` is the user's column that each came from."""

    X: Floats
    columns: pd.Index
    origin: Indices
    comparisons: NDArray[np.object_]

    @property
    def siblings(self) -> Indices:
        """For each column, how many columns its variable has."""
        return np.bincount(self.origin)[self.origin]

    def keep(self, wanted: Mask) -> "Encoded":
        if wanted.all():
            return self
        parts = self.columns[wanted], self.origin[wanted], self.comparisons[wanted]
        return Encoded(self.X[:, wanted], *parts)


class Levels(NamedTuple):
    """Codes, with 0 for the baseline and -1 for a missing label. `names` is for 1, 2, ..."""

    codes: Indices
    names: list[Any]
    baseline: Any


def fewest_in_a_level(n: int) -> int:
    """A label on fewer rows is rare: 5, or down to 2 in a table of under 50 rows."""
    return min(max(n // 10, 2), 5)


def count_labels(labels: pd.Categorical, used: Mask) -> tuple[Indices, Mask]:
    """Each label's number of rows, and whether it is rare."""
    counts = np.bincount(labels.codes[used & (labels.codes >= 0)], minlength=len(labels.categories))
    return counts, (counts > 0) & (counts < fewest_in_a_level(counts.sum()))


def encode(
    table: pd.DataFrame,
    plain: Mask,
    columns: dict[int, Column],
    used: Mask,
    adjusted: Mask,
    limits: Limits,
) -> tuple[Encoded, list[Note]]:
    """The `plain` numbers and the `columns`, in the `used` rows. Labels become indicators."""
    (n, p), names, rows = table.shape, table.columns.tolist(), slice(None) if used.all() else used
    if plain.all():
        return Encoded(as_matrix(table)[rows], table.columns, np.arange(p), np.full(p, None)), []
    details: dict[Note, list[str]] = {TWO: [], MANY: [], POOLED: []}
    levels = {
        j: _levels(column.labels, names[j], used, None if adjusted[j] else details)
        for j, column in sorted(columns.items())
        if column.labels is not None
    }
    numbers = {j: column.numbers for j, column in columns.items() if j not in levels}
    widths = plain.astype(int)
    widths[list(numbers)] = 1
    widths[list(levels)] = [max(len(some.names), 1) for some in levels.values()]
    origin, starts = np.repeat(np.arange(p), widths), np.cumsum(widths) - widths
    check_size(n, len(origin), limits, " once its text is encoded")

    given = as_matrix(table.iloc[:, plain])
    X = np.empty((n, len(origin)), dtype=float if numbers else given.dtype, order="F")
    X[:, plain[origin]] = given
    titles, comparisons = table.columns[origin].tolist(), np.full(len(origin), None)
    for j, values in numbers.items():
        X[:, starts[j]] = values
    for j, some in levels.items():
        for code, place in enumerate(range(starts[j], starts[j] + widths[j]), start=1):
            X[:, place] = np.where(some.codes < 0, np.nan, some.codes == code)
        for place, level in enumerate(some.names, start=starts[j]):
            comparisons[place] = str(level), str(some.baseline)
            if widths[j] > 1:
                titles[place] = f"{titles[place]}={level}"
    notes = [note for wording, some in details.items() for note in wording.about(some)]
    return Encoded(X[rows], pd.Index(titles, tupleize_cols=False), origin, comparisons), notes


def _levels(
    labels: pd.Categorical, name: Any, used: Mask, details: dict[Note, list[str]] | None
) -> Levels:
    """The baseline is the first of two levels, or the commonest of more.

    Ties go by the rows' order, so that two spellings of one variable get the same indicators.
    A covariate has no `details` in the notes, and its levels are never pooled: what differs among
    the pooled would go unadjusted.
    """
    counts, rare = count_labels(labels, used)
    words, present = labels.categories.tolist(), np.flatnonzero(counts)
    rare &= details is not None and len(present) > 2
    baseline, levels = present[:1], [[level] for level in present[1:]]
    if len(present) > 2:
        common = [k for k in pd.unique(labels.codes[used]) if k >= 0 and not rare[k]]
        baseline = np.array([max(common, key=counts.__getitem__)])
        levels = [[level] for level in common if level not in baseline]
        if counts[rare].sum() >= fewest_in_a_level(counts.sum()) or not levels:
            levels.append(np.flatnonzero(rare).tolist())
    if details is not None:
        if len(levels) > 1:
            details[MANY].append(f"{name!r} ({len(present)} labels)")
        elif levels:
            details[TWO].append(f"{name!r} ({listing([words[k] for k in levels[0]], most=3)})")
        if rare.any():
            details[POOLED].append(f"{listing(labels.categories[rare], most=3)} in {name!r}")
    recode = np.append(np.zeros(len(words), dtype=int), -1)
    for code, level in enumerate(levels, start=1):
        recode[level] = code
    names = [words[level[0]] if len(level) == 1 else "(rare)" for level in levels]
    return Levels(recode[labels.codes], names, words[baseline[0]] if len(baseline) else None)
