"""From cells to columns of numbers, booleans, dates or text."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.checks import listing
from knockkit.cells.dates import read_dates
from knockkit.tables import missing
from knockkit.tables.block import Bare, Column
from knockkit.tables.grid import Cell
from knockkit.tables.layout import Layout
from knockkit.tables.numbers import Numbers, is_whole, read_numbers
from knockkit.tables.options import Options

TRUTH = {"true": True, "false": False}
MARK_NAMES = {".": "point", ",": "comma"}


def read_columns(
    layout: Layout, separator: str | None, options: Options, notes: list[str]
) -> pd.DataFrame:
    """Columns that can be read alone come first, and settle the doubts of the others."""
    reader = _Reader(separator, layout.index, options.decimal, options.gaps)
    pairs = list(zip(layout.names, layout.columns, strict=True))
    alone = [reader.read(name, cells, last_try=False) for name, cells in pairs]
    columns = [
        reader.read(*pair, last_try=True) if values is None else values
        for pair, values in zip(pairs, alone, strict=True)
    ]
    for (before, after), some in reader.decisions.items():
        names = [name for name in layout.names if name in some]
        notes.append(f"{before} column{'s' * (len(names) > 1)} {listing(names)}{after}")
    return side_by_side(columns, layout.names, layout.index)


def side_by_side(columns: list[Any], names: list[str], index: pd.Index) -> pd.DataFrame:
    """One array for all columns of a type, since pandas is slow to take them one by one."""
    places = defaultdict(list)
    for j, column in enumerate(columns):
        places[column.dtype if isinstance(column, np.ndarray) else j].append(j)
    parts = [
        pd.DataFrame(np.array([columns[j] for j in some]).T, columns=some, copy=False)
        if isinstance(kind, np.dtype)
        else columns[kind].to_frame(kind)
        for kind, some in places.items()
    ]
    table = pd.concat(parts, axis="columns").sort_index(axis="columns")
    table.index, table.columns = index, pd.Index(names)
    return table


@dataclass
class _Reader:
    """The user's options, and what the columns so far have shown of the file's habits."""

    separator: str | None
    index: pd.Index
    decimal: str | None
    gaps: missing.Gaps
    marks: set[str] = field(default_factory=set)
    known_gaps: set[Cell] = field(default_factory=set)
    decisions: dict[tuple[str, str], set[str]] = field(default_factory=lambda: defaultdict(set))

    def read(self, name: str, cells: Column, last_try: bool) -> Any:
        if isinstance(cells, Bare):
            self.marks.add(".")
            self.known_gaps.update(cells.gaps)
            self._note_gaps(name, cells.gaps)
            return cells.values
        distinct = dict.fromkeys(cells)
        spelt = {cell: word for cell in distinct if (word := self.gaps.spelling(cell)) is not None}
        gaps = set(spelt)
        present = [cell for cell in distinct if cell not in gaps]
        numbers = read_numbers(present)
        words = set(present).difference(numbers.values, numbers.doubtful)
        if not words or 2 * _count(cells, words) <= len(cells) - _count(cells, gaps):
            self.marks |= numbers.marks
            self.known_gaps |= gaps
            if numbers.doubtful and not last_try:
                return None
            values = self._numbers(name, cells, numbers, words)
        elif all(str(cell).lower() in TRUTH for cell in present):
            truth = [TRUTH.get(str(cell).lower(), np.nan) for cell in cells]
            values = np.array(truth, dtype=float if gaps else bool)
        elif readings := read_dates(present):
            values = pd.Series(readings[0], index=present).reindex(cells).to_numpy()
            if len(readings) > 1:
                way_out = ": day and month could swap. Write dates as 2024-01-31 to be sure."
                self._decide(name, "The day was taken to come first in", way_out)
        elif not last_try:
            return None
        else:
            gaps -= self._categories(name, gaps, present)
            values = pd.Series([np.nan if cell in gaps else str(cell) for cell in cells])
        self._note_gaps(name, [spelt[cell] for cell in gaps])
        return values

    def _note_gaps(self, name: str, words: Iterable[str]) -> None:
        for word in sorted(set(words) - {""}):
            self._decide(name, f"{word!r} was read as missing in")

    def _numbers(self, name: str, cells: Sequence[Cell], numbers: Numbers, words: set[Cell]) -> Any:
        values, marks = numbers.values, numbers.marks
        if numbers.doubtful:
            mark = self._decimal_mark(name, cells, numbers)
            values |= {cell: readings[mark] for cell, readings in numbers.doubtful.items()}
            if any(mark in str(cell) for cell in numbers.doubtful):
                marks = marks | {mark}
            if any(mark not in str(cell) for cell in numbers.doubtful):
                other = MARK_NAMES[",."[mark == ","]]
                self._decide(name, f"A {other} was read as a separator of thousands in")
        if coded := self.gaps.codes.keys() & values.values():
            values = {cell: value for cell, value in values.items() if value not in coded}
            self._note_gaps(name, map(self.gaps.codes.__getitem__, coded))
        if "," in marks:
            self._decide(name, f"Decimal {'points and ' * ('.' in marks)}commas were read in")
        if numbers.unit:
            how = "as hundredths" if numbers.unit == "%" else "without it"
            self._decide(name, f"Numbers with {numbers.unit} were read {how} in")
        if numbers.as_in_accounts:
            self._decide(name, "Numbers such as (5) or 5- were read as negative in")
        if words:
            # Whoever points out the stray words must be able to see that the rest are numbers.
            spelt = {cell: repr(value).removesuffix(".0") for cell, value in values.items()}
            spelt |= {word: str(word) for word in words}
            return pd.Series([spelt.get(cell, np.nan) for cell in cells])
        column = np.array([values.get(cell, np.nan) for cell in cells])
        return column.astype(np.int64) if is_whole(column) else column

    def _decimal_mark(self, name: str, cells: Sequence[Cell], numbers: Numbers) -> str:
        """For a cell such as 1,234: by the option, the column, the file, or else by custom."""
        marks = {self.decimal} if self.decimal else numbers.marks or self.marks
        if len(marks) == 1:
            return min(marks)
        only_points = all("." in str(cell) for cell in numbers.doubtful)
        if only_points and not marks and self.separator != ";":
            return "."
        cell, readings = next(iter(numbers.doubtful.items()))
        raise ValueError(
            f"{cell!r} in column {name!r}, {self.index.name} {self.index[cells.index(cell)]}, may "
            f"be {readings['.']:g} or {readings[',']:g}, and the other numbers do not settle it. "
            'Name the decimal mark with --decimal "." or --decimal ",".'
        )

    def _categories(self, name: str, gaps: set[Cell], labels: list[Cell]) -> set[Cell]:
        if not self.gaps.usual:
            return set()
        kept = missing.categories_among(gaps, labels, self.known_gaps)
        for word in sorted(map(str, kept)):
            way_out = ". If it means missing, empty those cells or list it after --missing."
            self._decide(name, f"{word!r} was kept as a category in", way_out)
        return kept

    def _decide(self, name: str, before: str, after: str = ".") -> None:
        self.decisions[before, after].add(name)


def _count(cells: Sequence[Cell], among: set[Cell]) -> int:
    return sum(map(among.__contains__, cells))
