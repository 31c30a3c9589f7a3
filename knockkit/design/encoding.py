"""From the user's columns to columns of numbers. Nothing here sees y's values."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from knockkit.base.arrays import Floats, Indices, Mask
from knockkit.design.columns import Column, may_be_identifiers, read_column
from knockkit.design.matrix import as_matrix, check_size, holds_numbers
from knockkit.design.wording import joined


@dataclass(frozen=True)
class Encoded:
    """Numbers, with NaN for a gap. `origin` is the user's column that each column came from."""

    X: Floats
    columns: pd.Index
    origin: Indices
    contrasts: NDArray[np.object_]
    notes: tuple[str, ...] = ()

    def keep(self, wanted: Mask) -> "Encoded":
        if wanted.all():
            return self
        parts = self.columns[wanted], self.origin[wanted], self.contrasts[wanted]
        return Encoded(self.X[:, wanted], *parts, self.notes)

    def noting(self, *notes: str) -> "Encoded":
        return replace(self, notes=self.notes + notes)


def encode(table: pd.DataFrame, used: Mask, adjusted: Mask, aside: Mask, tidy: bool) -> Encoded:
    """Numbers stay, and labels become indicators in their place. `used` rows say what is rare."""
    n, p = table.shape
    plain = holds_numbers(table) & ~aside
    if tidy:
        plain &= ~may_be_identifiers(table, plain)
    if plain.all():
        return Encoded(as_matrix(table), table.columns, np.arange(p), np.full(p, "", dtype=object))

    names = table.columns.tolist()
    others, notes = _read_others(table, np.flatnonzero(~plain & ~aside), used, adjusted, tidy)
    others |= dict.fromkeys(np.flatnonzero(aside).tolist(), Column())
    titles = [others[j].titles(name) if j in others else [name] for j, name in enumerate(names)]
    origin = np.repeat(np.arange(p), [len(some) for some in titles])
    check_size(n, len(origin), tidy, " once its text is encoded")

    numbers = as_matrix(table.iloc[:, plain])
    more_numbers = any(column.numbers is not None for column in others.values())
    X = np.empty((n, len(origin)), dtype=float if more_numbers else numbers.dtype, order="F")
    X[:, plain[origin]] = numbers
    contrasts = np.full(len(origin), "", dtype=object)
    for j, column in others.items():
        first = int(np.searchsorted(origin, j))
        contrasts[first : first + len(column.levels)] = column.contrasts()
        for place, values in enumerate(column.encoded(), start=first):
            X[:, place] = values
    columns = pd.Index([title for some in titles for title in some], tupleize_cols=False)
    return Encoded(X, columns, origin, contrasts, notes)


def _read_others(
    table: pd.DataFrame, positions: Indices, used: Mask, adjusted: Mask, tidy: bool
) -> tuple[dict[int, Column], tuple[str, ...]]:
    """The columns at these positions, and one note for each kind of thing done to them."""
    names, columns, details = table.columns.tolist(), {}, defaultdict(list)
    for j in positions.tolist():
        columns[j] = column = read_column(table.iloc[:, j], names[j], used, tidy, adjusted[j])
        if column.unusable is not None:
            what, way_out = column.unusable
            if adjusted[j] or not tidy:
                raise ValueError(
                    f"X holds {what} in {'the covariate' if adjusted[j] else 'column'} "
                    f"{names[j]!r}. Leave it out, or {way_out}."
                )
            note = f"Left out, for holding {what}: {{}}. To use such a column, {way_out}."
            details[note].append(repr(names[j]))
        for note, detail in column.remarks:
            details[note].append(detail)
    return columns, tuple(note.format(joined(some)) for note, some in details.items())
