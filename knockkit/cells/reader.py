"""From spelt cells to columns of numbers, booleans, dates, durations or text."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from knockkit.base.arrays import Indices
from knockkit.base.checks import columns_named, row_named
from knockkit.base.notes import Note, Refusal
from knockkit.cells.dates import read_dates, read_durations
from knockkit.cells.missing import MissingValues, categories_among, is_missing
from knockkit.cells.numbers import Numbers, is_whole, read_numbers
from knockkit.cells.text import EXACT, Cell, as_cell

TRUTH = {"true": True, "false": False}
MARK_NAMES = {".": "point", ",": "comma"}


class Bare(NamedTuple):
    """A column of numbers that is converted already, and the words that it had for "missing"."""

    values: NDArray
    missing: Sequence[str]


class Spelt(NamedTuple):
    """A column's distinct cells, and for each row the place of its cell among them."""

    cells: list[Cell]
    codes: Indices

    @classmethod
    def of(cls, column: Any) -> "Spelt":
        """Find the distinct cells of a Series of any objects, or of a sequence of cells."""
        is_stored = isinstance(column, pd.Series)
        codes, distinct = pd.factorize(column if is_stored else np.array(column, dtype=object))
        cells = list(map(as_cell, distinct.tolist())) if is_stored else distinct.tolist()
        return cls([*cells, ""] if (codes < 0).any() else cells, codes)

    def each(self, meanings: dict[Cell, Any], dtype: Any = float) -> NDArray:
        """Each row's meaning, and NaN for a cell that has none."""
        return np.array([meanings.get(cell, np.nan) for cell in self.cells], dtype)[self.codes]

    def as_text(self, spellings: dict[Cell, str]) -> pd.Series:
        return pd.Series(self.each(spellings, object).tolist())

    def rows_with(self, among: Collection[Cell]) -> int:
        return int(np.array([cell in among for cell in self.cells])[self.codes].sum())


@dataclass
class Reader:
    """The user's options, and what a table's columns have shown of its habits so far.

    A frame has no `separator`. In the columns named in `as_text`, only missing values are read.
    """

    rows: pd.Index
    missing: MissingValues = field(default_factory=MissingValues)
    decimal: str | None = None
    separator: str | None = None
    as_text: Collection[Any] = ()
    marks: set[str] = field(default_factory=set)
    known_missing: set[Cell] = field(default_factory=set)
    decisions: dict[tuple[str, str], set] = field(default_factory=lambda: defaultdict(set))

    def read(self, names: list, columns: Iterable[Bare | Spelt], notes: list[str]) -> list:
        """Give each column its type.

        Columns that can be read alone come first, since they settle the doubts of the others.
        """
        first = [self._column(*pair) for pair in zip(names, columns, strict=True)]
        typed = [values() if isinstance(values, partial) else values for values in first]
        for (finding, remedy), some in self.decisions.items():
            where = columns_named(name for name in names if name in some)
            notes.append(Note(f"{finding} in {where}.", remedy))
        return typed

    def _column(self, name: Any, column: Bare | Spelt) -> Any:
        """The column's values, or a function that gives them once the other columns are read."""
        if isinstance(column, Bare):
            self.marks.add(".")
            self.known_missing.update(column.missing)
            self._note_missing(name, column.missing)
            return column.values
        spelt = {
            cell: word for cell in column.cells if (word := self.missing.spelling(cell)) is not None
        }
        missing, present = set(spelt), [*dict.fromkeys(c for c in column.cells if c not in spelt)]
        if name in self.as_text:
            return partial(self._text, name, column, missing, present)
        numbers = read_numbers(present)
        words = set(present).difference(numbers.values, numbers.doubtful)
        if not words or 2 * column.rows_with(words) <= len(self.rows) - column.rows_with(missing):
            self.marks |= numbers.marks
            self.known_missing |= missing
            later = partial(self._numbers, name, column, numbers, words)
            values: Any = later if numbers.doubtful else later()
        elif all(str(cell).lower() in TRUTH for cell in present):
            truth = {cell: TRUTH[str(cell).lower()] for cell in present}
            values = column.each(truth, float if missing else bool)
        elif (times := self._times(name, present)) is not None:
            values = pd.Series(times, index=present).reindex(column.cells).to_numpy()[column.codes]
        else:
            return partial(self._text, name, column, missing, present)
        self._note_missing(name, spelt.values())
        return values

    def _numbers(self, name: Any, column: Spelt, numbers: Numbers, words: set[Cell]) -> Any:
        values, marks = numbers.values, numbers.marks
        if numbers.doubtful:
            mark = self._decimal_mark(name, column, numbers)
            values |= {cell: readings[mark] for cell, readings in numbers.doubtful.items()}
            if any(mark in str(cell) for cell in numbers.doubtful):
                marks = marks | {mark}
            if any(mark not in str(cell) for cell in numbers.doubtful):
                other = MARK_NAMES["." if mark == "," else ","]
                self._decide(name, f"A {other} was read as a separator of thousands")
        if coded := self.missing.codes.keys() & values.values():
            values = {cell: value for cell, value in values.items() if value not in coded}
            self._note_missing(name, map(self.missing.codes.__getitem__, coded))
        if "," in marks:
            which = "points and commas" if "." in marks else "commas"
            self._decide(name, f"Decimal {which} were read")
        if numbers.unit:
            how = "as hundredths" if numbers.unit == "%" else "without it"
            self._decide(name, f"Numbers with {numbers.unit} were read {how}")
        if numbers.as_in_accounts:
            self._decide(name, "Numbers such as (5) or 5- were read as negative")
        if not words:
            return _exactly(column, values)
        # Beside words the numbers are spelt plainly, except that 12% must stay unlike 12.
        plain = {cell: str(as_cell(value)) for cell, value in values.items()}
        kept = words.union(values) if numbers.unit == "%" else words
        return column.as_text(plain | {cell: str(cell) for cell in kept})

    def _decimal_mark(self, name: Any, column: Spelt, numbers: Numbers) -> str:
        """The decimal mark of a cell such as 1,234.

        The user's option decides, or else the column's other cells, or else the other columns.
        """
        marks = {self.decimal} if self.decimal else numbers.marks or self.marks
        if len(marks) == 1:
            return min(marks)
        only_points = all("." in str(cell) for cell in numbers.doubtful)
        if only_points and not marks and self.separator != ";":
            return "."
        cell, readings = next(iter(numbers.doubtful.items()))
        row = row_named(self.rows, int(np.argmax(column.codes == column.cells.index(cell))))
        raise Refusal(
            f"{cell!r} in column {name!r}, {row}, may be {readings['.']:g} or {readings[',']:g}, "
            "and the other numbers do not settle it.",
            "Turn that column into numbers first."
            if self.separator is None
            else 'Name the decimal mark with --decimal "." or --decimal ",".',
        )

    def _times(self, name: Any, cells: list[Cell]) -> pd.Index | None:
        if len(readings := read_dates(cells)) > 1:
            remedy = "Day and month could swap there: write dates as 2024-01-31 to be sure."
            self._decide(name, "The day was taken to come first", remedy)
        return readings[0] if readings else read_durations(cells)

    def _text(self, name: Any, column: Spelt, missing: set[Cell], labels: list[Cell]) -> pd.Series:
        kept = (
            categories_among(missing, labels, self.known_missing) if self.missing.usual else set()
        )
        for word in sorted(map(str, kept)):
            remedy = "If it means missing, empty those cells{or_missing}."
            self._decide(name, f"{word!r} was kept as a category", remedy)
        self._note_missing(name, [self.missing.spelling(cell) or "" for cell in missing - kept])
        text = column.as_text({cell: str(cell) for cell in (*labels, *kept)})
        # A word that the user's list has made a label must stay one when it is read again.
        return (
            text.astype("category")
            if not self.missing.usual and any(map(is_missing, labels))
            else text
        )

    def _note_missing(self, name: Any, words: Iterable[str]) -> None:
        for word in sorted(set(words) - {""}):
            self._decide(name, f"{word!r} was read as missing")

    def _decide(self, name: Any, finding: str, remedy: str = "") -> None:
        self.decisions[finding, remedy].add(name)


def _exactly(column: Spelt, values: dict[Cell, float]) -> Any:
    """Whole numbers too long for a float, as identifiers can be, stay integers or else text."""
    numbers = column.each(values)
    too_long = (np.abs(numbers) >= EXACT).any()
    if not (too_long and all(str(cell).removeprefix("-").isdecimal() for cell in values)):
        return numbers.astype(np.int64) if is_whole(numbers) else numbers
    if any(abs(value) >= 2**63 for value in values.values()):
        return column.as_text({cell: str(cell) for cell in values})
    whole = pd.array([int(cell) if cell in values else None for cell in column.cells], "Int64")
    return pd.Series(whole[column.codes])
