"""The layout of a large text file, whose columns of bare numbers pandas converts.

The table is the same as if it were read cell by cell. Where that is in doubt, it is read so.
"""

import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats
from knockkit.cells.missing import MissingValues
from knockkit.cells.numbers import is_whole, read_number
from knockkit.cells.reader import Bare
from knockkit.cells.text import EXACT
from knockkit.tables.delimited import BLANKS, Text
from knockkit.tables.grid import Options, Row
from knockkit.tables.layout import UNNAMED, Layout, arrange, table_rows

FEWEST_CELLS, CHARACTERS_AT_ONCE, LINES_AT_ONCE = 20_000, 2**23, 500
PLAINLY: dict[str, Any] = {"header": None, "keep_default_na": False, "low_memory": False}
# Before 3.1, pandas by default misses the nearest float by a bit or two.
if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):
    PLAINLY["float_precision"] = "round_trip"


def bulk_layout(text: Text, options: Options, notes: list[str]) -> Layout | None:
    """The first rows and the last show the layout. All between must be full rows of data."""
    if options.decimal == "," or text.height * text.width < FEWEST_CELLS:
        return None
    said: list[str] = []
    try:
        header, body, numeric = table_rows(text.ends(), options, said)
        lines = range(body[0].line, text.first_line + text.height)
        if body[-1].line < lines[-1] or not _points_are_decimal(text, body):
            return None
        labels = {j for j, name in enumerate(header.cells) if UNNAMED.fullmatch(str(name))}
        labels.update(range(max(options.keys, options.transpose)))
        block = _Block(text, body, set(numeric) - labels, options)
        names = text.head[header.line - text.first_line]
        # Whether a short header stands for R's row names depends on all of them.
        is_short = options.header and len(text.cells(names)) < block.width and not options.transpose
        if is_short and len(set(block.cells[0])) < len(lines):
            return None
        # A row that repeats the names has text in every column where they have.
        worded = {j for j, name in enumerate(header.cells) if name and not read_number(name)}
        if options.header and worded <= block.cells.keys() and text.characters.count(names) > 1:
            return None
        layout = arrange(header, block, lines, "line", options, said)
    except ValueError:
        return None
    notes += said
    return layout


class _Block:
    """A ValueError says that some line is no plain row of data, or has a decimal comma.

    `cells` holds the columns that are not bare numbers. In a transposed file the first rows, which
    may be rows of labels, stay as cells too.
    """

    def __init__(self, text: Text, body: list[Row], numeric: set[int], options: Options) -> None:
        self.text, self.missing, self.width = text, options.missing, len(body[0].cells)
        self.first = [row.cells for row in body[:-1]] if options.transpose else []
        self.line = body[0].line + len(self.first)
        if self.first and body[-2].line != self.line - 1:
            raise ValueError
        self.word = _usual_missing_word(
            [row.cells[j] for row in body[:20] for j in numeric], self.missing
        )
        self.values = np.zeros((text.first_line + text.height - self.line, self.width), order="F")
        labels = [j for j in range(self.width) if j not in numeric]
        self.cells, odd = self._convert(labels)
        if odd:
            self.cells = self._convert([*labels, *odd])[0]
        _check_no_commas([*self.cells.values(), *self.first])

    def columns(self) -> list[Any]:
        above = [[cells[j] for cells in self.first] for j in range(self.width)]
        return [
            above[j] + self.cells[j] if j in self.cells else self._bare(self.values[:, j])
            for j in range(self.width)
        ]

    def rows(self, columns: list[int]) -> list[Any]:
        if self.cells.keys() & columns:
            raise ValueError
        above = [[cells[j] for j in columns] for cells in self.first]
        return above + [self._bare(row) for row in np.ascontiguousarray(self.values[:, columns])]

    def _bare(self, values: Floats) -> Bare:
        words = [self.word] if np.isnan(values.min()) else []
        words += self.missing.blank(values := values.copy() if self.missing.codes else values)
        return Bare(values.astype(np.int64) if is_whole(values) else values, words)

    def _convert(self, labels: list[int]) -> tuple[dict[int, list[str]], set[int]]:
        """Fill in the values. Return the labels' cells, and what other columns hold text."""
        cells, odd, done = {j: list[str]() for j in labels}, set[int](), 0
        for frame in self._frames(labels):
            rows, done = slice(done, done + len(frame)), done + len(frame)
            are_numbers = np.array([dtype.kind in "if" for dtype in frame.dtypes.tolist()])
            numbers = frame if are_numbers.all() else frame.loc[:, are_numbers]
            self.values.T[are_numbers, rows] = numbers.to_numpy(dtype=float).T
            odd.update(np.flatnonzero(~are_numbers).tolist())
            for j in labels:
                cells[j] += map(str.strip, frame[j].fillna(self.word).tolist())
        if done != len(self.values):
            raise ValueError
        # Long whole numbers, as identifiers are, must not be rounded.
        sizes = np.fmax(np.fmax.reduce(self.values), -np.fmin.reduce(self.values))
        if (sizes >= EXACT).any() and re.search(r"(?<![\d.])\d{16,}+(?!\.)", self.text.characters):
            odd.update(np.flatnonzero(sizes >= EXACT).tolist())
        return cells, odd.difference(labels)

    def _frames(self, labels: list[int]) -> Iterator[pd.DataFrame]:
        separator = self.text.separator
        how: dict[str, Any] = {"sep": r"\s+" if separator == BLANKS else separator}
        how |= {"na_values": [self.word], "dtype": dict.fromkeys(labels, object) or None}
        for piece in self.text.pieces(self.line, CHARACTERS_AT_ONCE, LINES_AT_ONCE):
            how["skipinitialspace"] = separator != " " and " " in piece  # It slows the parser.
            frame = pd.read_csv(io.BytesIO(piece.encode()), **how, **PLAINLY)
            # pandas fills up a short row in silence. Its last cell is then empty.
            last = frame.iloc[:, -1]
            lines = piece.split("\n") if (unsure := last.isna() | (last == "")).any() else []
            rows = (self.text.cells(lines[i]) for i in np.flatnonzero(unsure))
            if frame.shape[1] != self.width or any(len(r) < self.width or not any(r) for r in rows):
                raise ValueError
            yield frame


def _usual_missing_word(cells: list[Any], missing: MissingValues) -> str:
    """The commonest word for "missing". A column with another is read cell by cell."""
    counts = Counter(cell for cell in cells if not cell[-1:].isdigit())
    words = [cell for cell in counts if missing.spelling(cell) == cell and not read_number(cell)]
    return max(words, key=counts.__getitem__, default="")


def _points_are_decimal(text: Text, first: list[Row]) -> bool:
    """Whether 1.234 is surely a fraction. In a file with semicolons it may mean 1234."""
    if text.separator != ";" or text.characters.find(".", len(text.head[0])) < 0:
        return True
    numbers = (read_number(cell) for row in first for cell in row.cells[:100])
    return any(number and number.mark == "." for number in numbers)


def _check_no_commas(columns: Iterable[list]) -> None:
    """Give up if any number has a comma or two points, since 1.234 may then mean 1234."""
    for cells in columns:
        if any(("," in cell or cell.count(".") > 1) and read_number(cell) for cell in set(cells)):
            raise ValueError
