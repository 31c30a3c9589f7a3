"""What a column that is not plain numbers is read as: numbers, labels, or nothing."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Mask
from knockkit.design import strays
from knockkit.design.cells import as_labels, read_cells
from knockkit.design.covariates import BY_LEVEL, has_few_levels
from knockkit.design.identifiers import counts_rows, holds_identifiers, is_named_id
from knockkit.design.levels import count_labels
from knockkit.design.roles import Role

MOST_LEVELS = 1000

# Why a column cannot be used, and the way out.
DATES = "dates or times", "turn it into a number, such as days since the start"
UNIQUE = "identifiers or free text", "recode it as fewer labels"
NUMBERED = "identifiers", "name it in numeric="
COUNTER = "the rows' numbers", "name it in numeric="
CROWDED = f"over {MOST_LEVELS:,} labels", "recode it as fewer"
MIXED = (
    "numbers mixed with words",
    "write plain numbers with a decimal point, or name it in numeric= or in categorical=",
)

MERGED = "Spellings read as one label: {}."
REPEATS = (
    "Identifiers repeat in {}. If rows that share one are related, as repeated measurements are, "
    "then the rows are not independent and the guarantee does not hold: name the column in units=."
)


@dataclass(frozen=True)
class Column:
    """Numbers, or labels, or why neither. A remark is a note's wording, and this column's part."""

    numbers: Floats | None = None
    labels: pd.Categorical | None = None
    unusable: tuple[str, str] | None = None
    remarks: tuple[tuple[str, str], ...] = ()


def read_column(cells: pd.Series, name: Any, used: Mask, role: Role, tidy: bool) -> Column:
    where = f"X's column {name!r}"
    found = read_cells(cells, where, role.kind)
    if found.labels is not None:
        merged = tuple((MERGED, f"{spellings} in {name!r}") for spellings in found.merged)
        column = _labels(found.labels, name, used, role, UNIQUE)
        return column if column.unusable else replace(column, remarks=merged + column.remarks)
    if found.numbers is None:
        return Column(unusable=DATES)
    if found.strays is None:
        return _numbers(found.numbers, name, used, role) if tidy else Column(found.numbers)
    if not (tidy or role.kind):
        raise ValueError(str(strays.refusal(found.strays, cells.index, where)))
    numbers, remarks = strays.mend(found.numbers, found.strays, name, role.kind == "numeric")
    if numbers is None:
        return Column(unusable=MIXED)
    column = _numbers(numbers, name, used, role)
    return column if column.unusable else replace(column, remarks=(*remarks, *column.remarks))


def _numbers(numbers: Floats, name: Any, used: Mask, role: Role) -> Column:
    if role.kind == "numeric":
        return Column(numbers)
    if role.adjusted and has_few_levels(numbers[used]):
        return Column(labels=as_labels(numbers), remarks=((BY_LEVEL, repr(name)),))
    if holds_identifiers(name, numbers):
        column = _labels(as_labels(numbers), name, used, role, NUMBERED)
        return Column(numbers) if role.adjusted and column.unusable else column
    if not role.adjusted and counts_rows(numbers[:, None])[0]:
        return Column(unusable=COUNTER)
    return Column(numbers)


def _labels(
    labels: pd.Categorical, name: Any, used: Mask, role: Role, if_unique: tuple[str, str]
) -> Column:
    counts, rare = count_labels(labels, used)
    n, present = counts.sum(), np.count_nonzero(counts)
    remarks: tuple[tuple[str, str], ...] = ()
    if role.adjusted:
        unique, kept = present > n / 2, present
    else:
        unique, kept = counts[rare].sum() > n / 2, present - rare.sum()
        if (unique or is_named_id(name)) and 2 < present <= 0.9 * n and not role.has_units:
            remarks = (("Warning: " * is_named_id(name) + REPEATS, repr(name)),)
    if unique or kept > MOST_LEVELS:
        return Column(unusable=if_unique if unique else CROWDED, remarks=remarks)
    return Column(labels=labels, remarks=remarks)
