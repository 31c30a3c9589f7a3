"""From the user's columns to columns of numbers. Nothing here sees y's values."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from knockkit.base.arrays import Floats, Indices, Mask
from knockkit.design.columns import MIXED, Column, read_column
from knockkit.design.covariates import AS_A_LINE, has_few_levels
from knockkit.design.identifiers import may_be_identifiers
from knockkit.design.levels import Levels, as_levels
from knockkit.design.matrix import as_matrix, check_size, holds_numbers
from knockkit.design.refusals import Problems
from knockkit.design.roles import Roles
from knockkit.design.shared_labels import SHARED, count_once
from knockkit.design.wording import joined

# For each note's wording, the columns' parts in it.
Details = dict[str, list[str]]


@dataclass(frozen=True)
class Encoded:
    """Numbers, with NaN for a gap. `origin` is the user's column that each column came from."""

    X: Floats
    columns: pd.Index
    origin: Indices
    contrasts: NDArray[np.object_]
    notes: tuple[str, ...] = ()

    @property
    def siblings(self) -> Indices:
        """For each column, how many columns its variable has."""
        return np.bincount(self.origin)[self.origin]

    def keep(self, wanted: Mask) -> "Encoded":
        if wanted.all():
            return self
        parts = self.columns[wanted], self.origin[wanted], self.contrasts[wanted]
        return Encoded(self.X[:, wanted], *parts, self.notes)

    def noting(self, *notes: str) -> "Encoded":
        return replace(self, notes=self.notes + notes)


def encode(
    table: pd.DataFrame, used: Mask, roles: Roles, tidy: bool, problems: Problems
) -> Encoded:
    """Numbers stay, and labels become indicators in their place. `used` rows say what is rare."""
    names, details = table.columns.tolist(), defaultdict[str, list[str]](list)
    plain = holds_numbers(table) & ~roles.aside & ~roles.categorical
    for j in np.flatnonzero(plain & roles.adjusted & ~roles.numeric).tolist():
        if has_few_levels(table.iloc[used, j].to_numpy(dtype=float, na_value=np.nan)):
            plain[j] = not tidy
            details[AS_A_LINE] += [repr(names[j])] * (not tidy)
    if tidy:
        plain &= ~may_be_identifiers(table, plain)

    columns = {}
    for j in np.flatnonzero(~plain & ~roles.aside).tolist():
        with problems.noted(names[j]):
            column = read_column(table.iloc[:, j], names[j], used, roles.of(j), tidy)
            _record(column, names[j], roles.adjusted[j], tidy, details)
            columns[j] = column
    labels = {j: column.labels for j, column in columns.items() if column.labels is not None}
    if tidy and len(labels) > 1:
        changed, details[SHARED] = count_once(labels, names, used, roles.adjusted)
        labels |= changed
    levels = {j: as_levels(some, names[j], used, roles.adjusted[j]) for j, some in labels.items()}
    for note, detail in (remark for some in levels.values() for remark in some.remarks):
        details[note].append(detail)
    numbers = {j: column.numbers for j, column in columns.items() if column.numbers is not None}
    notes = (note.format(joined(some)) for note, some in details.items() if some)
    return _assemble(table, plain, numbers, levels, tidy).noting(*notes)


def _record(column: Column, name: Any, adjusted: bool, tidy: bool, details: Details) -> None:
    if column.unusable is not None:
        what, way_out = column.unusable
        if adjusted or not tidy:
            raise ValueError(
                f"X holds {what} in {'the covariate' if adjusted else 'column'} {name!r}. "
                f"Leave it out, or {way_out}."
            )
        note = f"Left out, for holding {what}: {{}}. To use such a column, {way_out}."
        details["Warning: " * (column.unusable is MIXED) + note].append(repr(name))
    for note, detail in column.remarks:
        details[note].append(detail)


def _assemble(
    table: pd.DataFrame,
    plain: Mask,
    numbers: dict[int, Floats],
    levels: dict[int, Levels],
    tidy: bool,
) -> Encoded:
    n, p = table.shape
    if plain.all():
        return Encoded(as_matrix(table), table.columns, np.arange(p), np.full(p, "", dtype=object))
    widths = plain.astype(int)
    widths[list(numbers)] = 1
    widths[list(levels)] = [max(len(some.names), 1) for some in levels.values()]
    origin, starts = np.repeat(np.arange(p), widths), np.cumsum(widths) - widths
    check_size(n, len(origin), tidy, " once its text is encoded")

    given = as_matrix(table.iloc[:, plain])
    X = np.empty((n, len(origin)), dtype=float if numbers else given.dtype, order="F")
    X[:, plain[origin]] = given
    titles, contrasts = table.columns[origin].tolist(), np.full(len(origin), "", dtype=object)
    for j, values in numbers.items():
        X[:, starts[j]] = values
    for j, some in levels.items():
        for code, place in enumerate(range(starts[j], starts[j] + widths[j]), start=1):
            X[:, place] = np.where(some.codes < 0, np.nan, some.codes == code)
        for place, level in enumerate(some.names, start=starts[j]):
            contrasts[place] = f"{level} vs {some.baseline}"
            if widths[j] > 1:
                titles[place] = f"{titles[place]}={level}"
    return Encoded(X, pd.Index(titles, tupleize_cols=False), origin, contrasts)
