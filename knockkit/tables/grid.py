"""What all readers share: the user's options, a grid of cells, and how large a table may be."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from knockkit.cells.missing import MissingValues
from knockkit.cells.text import Cell

MOST_BYTES = 2 * 10**9
MOST_CELLS = 10**8
MOST_IN_A_ROW = 10**6
# A forecast from a file's start refuses it only if it is past a limit by this factor.
MARGIN = 1.1
# Where SAS keeps value labels, if not in a file of the table's name.
CATALOG = "formats.sas7bcat"


@dataclass(frozen=True)
class Options:
    """The arguments of `read_table`. `keys` is how many of the first columns may name the rows."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    missing: MissingValues = field(default_factory=MissingValues)
    header: bool = True
    transpose: bool = False
    keys: int = 0
    may_lack_header: bool = False


class Loaded(NamedTuple):
    """A table, and the columns that may name its rows, as they are spelt: 007 is not 7.

    A key with no heading has the name "".
    """

    table: pd.DataFrame
    keys: list[tuple[str, list[str]]]


class Row(NamedTuple):
    line: int
    cells: list[Cell]


@dataclass(frozen=True)
class Grid:
    """Every row of a file, empty ones too. A workbook has no separator."""

    rows: list[Row]
    separator: str | None

    @property
    def unit(self) -> str:
        """What a user's editor calls the thing that `Row.line` counts."""
        return "line" if self.separator else "row"


def first_rows(rows: Iterable[Row]) -> list[Row]:
    """Enough filled rows to show a file's habits: a hundred, or ten that are very long."""
    sample: list[Row] = []
    long = 0
    for row in rows:
        if any(row.cells):
            sample.append(row)
            long += len(row.cells) > 2000
        if len(sample) == 100 or long == 10:
            break
    return sample


def check_size(size: float = 0, cells: float = 0, width: int = 0) -> None:
    for found, limit, unit in (
        (size / 1e6, MOST_BYTES / 1e6, "MB once unpacked"),
        (cells, MOST_CELLS, "cells"),
        (width, MOST_IN_A_ROW, "cells in a row"),
    ):
        if found > limit:
            raise ValueError(
                f"It is too large: it has some {found:,.0f} {unit} or more, and the limit is "
                f"{limit:,.0f}. Save only the columns that you need or a random sample of the "
                "rows, or load the numbers in Python and call knockkit.select(X, y)."
            )
