"""Many lines of bare numbers, converted at once by pandas' parser."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from knockkit.base.arrays import Floats
from knockkit.tables.delimited import BLANKS, Text
from knockkit.tables.grid import Cell
from knockkit.tables.numbers import is_whole, read_number
from knockkit.tables.options import Options

CELLS_AT_ONCE = 200_000
OTHER = -1
# Before 3.1, pandas by default misses the nearest float by a bit or two.
EXACTLY: dict[str, Any] = {"float_precision": "round_trip"}
if tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1):
    EXACTLY = {}


class Bare(NamedTuple):
    """A column that is converted already, and the words that it had for its gaps."""

    values: NDArray
    gaps: Sequence[str]


Column = Sequence[Cell] | Bare


class Block:
    """A ValueError says that some line is no plain row of data, or has a decimal comma.

    `kinds` is 0 for a number, OTHER for a cell that needs a closer look, or the number in `words`
    of a gap's spelling. `cells` holds the columns that are not to be converted.
    """

    def __init__(self, text: Text, numeric: set[int], options: Options) -> None:
        self.text, self.gaps = text, options.gaps
        self.cells: dict[int, list[str]] = {j: [] for j in range(text.width) if j not in numeric}
        self.values = np.empty((len(text.lines), text.width), order="F")
        self.kinds = np.zeros(self.values.shape, dtype=np.int16, order="F")
        self.words: dict[str, int] = {}
        step = CELLS_AT_ONCE // text.width + 1
        for start in range(0, len(text.lines), step):
            self._fill(slice(start, start + step))
        for code, word in self.gaps.codes.items():
            coded = self.values == code
            self.values[coded], self.kinds[coded] = np.nan, self._kind(word)
        if not options.transpose:
            self._fetch(np.flatnonzero((self.kinds == OTHER).any(axis=0)).tolist())
        _check_no_commas(self.cells.values())

    def columns(self) -> list[Column]:
        converted = self._converted(self.values.T, self.kinds.T)
        return [self.cells.get(j, column) for j, column in enumerate(converted)]

    def rows(self, columns: list[int]) -> list[Column]:
        if self.cells.keys() & columns:
            raise ValueError
        rows = self._converted(self.values[:, columns], self.kinds[:, columns])
        for i in np.flatnonzero((self.kinds == OTHER).any(axis=1)):
            cells = self.text.cells(self.text.lines[i])
            _check_no_commas([cells])
            rows[i] = [cells[j] for j in columns]
        return rows

    def _fetch(self, columns: list[int]) -> None:
        if columns:
            rows = map(self.text.split, self.text.lines)
            picked = ([cells[j].strip() for j in columns] for cells in rows)
            self.cells |= zip(columns, map(list, zip(*picked, strict=True)), strict=True)

    def _converted(self, values: Floats, kinds: NDArray) -> list[Column]:
        found = {word: (kinds == kind).any(axis=1) for word, kind in self.words.items()}
        step = CELLS_AT_ONCE // values.shape[1] + 1
        whole = np.concatenate(
            [is_whole(values[j : j + step]) for j in range(0, len(values), step)]
        )
        return [
            Bare(one.astype(np.int64) if whole[j] else one, [w for w in found if found[w][j]])
            for j, one in enumerate(values)
        ]

    def _fill(self, rows: slice) -> None:
        lines, width = self.text.lines[rows], self.text.width
        numbers = self._one_to_a_line(lines)
        self.values[rows] = values = _floats(numbers, self.words).reshape(len(lines), width)
        odd = ~np.isfinite(values)
        if np.any(odd.sum(axis=1) == width - len(self.cells)):
            raise ValueError
        if odd.any():
            spelt, places = numbers.split("\n"), np.flatnonzero(odd)
            cells = [spelt[k] for k in places.tolist()]
            kinds = {cell: self._kind(cell.strip()) for cell in set(cells)}
            self.kinds[rows][odd] = [kinds[cell] for cell in cells]
            self.values[rows][odd] = np.nan

    def _one_to_a_line(self, lines: list[str]) -> str:
        """All cells in one column, which pandas reads as fast for any width. Labels become 0."""
        separator, width = self.text.separator, self.text.width
        if separator == BLANKS or any(map(str.__contains__, lines, repeat('"'))):
            rows, separator = list(map(self.text.split, lines)), "\n"
            widths = set(map(len, rows))
        else:
            cuts = max(self.cells, default=-1) + 1
            rows = [line.split(separator, cuts) for line in lines] if cuts else []
            widths = {count + 1 for count in set(map(str.count, lines, repeat(separator)))}
        if widths != {width}:
            raise ValueError
        for j, labels in self.cells.items():
            for cells in rows:
                labels.append(cells[j].strip())
                cells[j] = "0"
        return "\n".join(map(separator.join, rows) if rows else lines).replace(separator, "\n")

    def _kind(self, cell: str) -> int:
        word = self.gaps.spelling(cell)
        return OTHER if word is None else self.words.setdefault(word, len(self.words) + 1)


def _floats(numbers: str, gaps: dict[str, int]) -> Floats:
    """NaN for each line that is no bare number."""
    if "\0" in numbers:
        raise ValueError
    column = pd.read_csv(
        io.BytesIO(numbers.encode() + b"\n"),
        sep="\0",
        names=[0],
        quoting=csv.QUOTE_NONE,
        skip_blank_lines=False,
        na_values=[word for word in gaps if not read_number(word)],
        low_memory=False,
        **EXACTLY,
    )[0]
    if column.dtype.kind in "if":
        return column.to_numpy(dtype=float)
    return np.array([_float(cell) for cell in numbers.split("\n")])


def _float(cell: str) -> float:
    try:
        return np.nan if "_" in cell else float(cell)
    except ValueError:
        return np.nan


def _check_no_commas(columns: Iterable[list[str]]) -> None:
    """A number with a comma or with two points casts doubt on every 1.234 in the file."""
    for cells in columns:
        if any(("," in cell or cell.count(".") > 1) and read_number(cell) for cell in set(cells)):
            raise ValueError
