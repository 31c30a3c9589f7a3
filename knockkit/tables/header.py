"""Which row names the columns, and which rows around the table are not data."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, takewhile

from knockkit.cells.missing import is_missing
from knockkit.cells.numbers import is_number, read_number
from knockkit.cells.text import Cell
from knockkit.tables.grid import Row, first_rows

SUMMARY = re.compile(
    r"(?i)(grand )?(totals?|totale|sum|summe|gesamt|mean|average):?"
    r"|((data )?sources?|(foot)?notes?|remarks?|quelle|legend)(:.*)?|[*†‡]+ ?\w+ .*"
)


class Top:
    """The first filled rows of a file, which show its width and which columns hold numbers."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = [row.cells for row in first_rows(rows)]
        self.lines = [row.line for row in rows[: len(self.rows) + 1]]
        widths = Counter(len(cells) for cells in self.rows if len(cells) > 1)
        self.width = max(widths, key=lambda width: (widths[width], width), default=1)
        full = [cells for cells in self.rows if len(cells) == self.width]
        self.most_filled = max(map(_filled, full))
        # The later half is safely below the header, and ten rows show enough.
        columns = zip(*full[len(full) // 2 :][:10], strict=True)
        self.numeric = [
            j
            for j, cells in enumerate(columns)
            if all(map(is_number, cells)) or sum(map(is_number, cells)) > sum(map(is_word, cells))
        ]

    def header(self) -> int | None:
        """The place of the fullest row above the first row of numbers.

        With none but titles above, that row is itself the header, if its numbers can be names.
        """
        wide = [i for i, cells in enumerate(self.rows) if self._is_wide(cells)]
        if not self.numeric:
            return min(wide, default=0)
        first = next((i for i in wide if self._is_data(self.rows[i])), len(self.rows))
        if above := [i for i in wide if i < first]:
            return max(above, key=self._merit)
        return first if self._can_be_names(self.rows[first]) else None

    def first_full(self) -> int:
        """The place of the first row below the titles."""
        full = (len(cells) >= self.width - 1 and self._is_wide(cells) for cells in self.rows)
        return next((i for i, is_full in enumerate(full) if is_full), 0)

    def subheadings(self, body: list[Row]) -> int:
        """How many of the first rows hold units, a survey's questions or its import codes."""
        for i, row in enumerate(body[:3]):
            if str(row.cells[0]).startswith(('{"ImportId"', "{'ImportId'")):
                return i + 1
        return len(list(takewhile(self.is_units, (row.cells for row in body[:-1][:3]))))

    def is_remark(self, cells: list[Cell], first: int) -> bool:
        """Whether a row has only words, and fewer than a row of data would have."""
        if _filled(cells) == 1 and (len(cells) == 1 or self.width > 2):
            return any(map(is_word, cells[: first + 1])) or self.is_units(cells)
        is_full = len(cells) == self.width and all(cells)
        marks = self._over_numbers(cells)
        lacks_numbers = self.numeric and not any(map(is_number, marks))
        return bool(lacks_numbers) and not is_full and (self.is_units(cells) or not marks)

    def is_units(self, cells: list[Cell]) -> bool:
        """Whether a row has words or dashes wherever others have numbers. One word is a slip."""
        marks = self._over_numbers(cells)
        if any(map(is_number, marks)):
            return False
        nothing_else = _filled(cells) == _filled(marks)
        words = sum(map(is_word, marks))
        return words > 1 or (nothing_else and (words > 0 or "-" in marks))

    def _is_wide(self, cells: list[Cell]) -> bool:
        unnamed_first = len(cells) == self.width == 2 and not cells[0]
        return 2 * _filled(cells) > self.most_filled or unnamed_first

    def _is_data(self, cells: list[Cell]) -> bool:
        return 2 * sum(map(is_number, self._over_numbers(cells))) > len(self.numeric)

    def _merit(self, i: int) -> tuple[bool, int, int, bool]:
        cells, has_row_below = self.rows[i], self.lines[i] + 1 in self.lines
        fits = len(cells) >= self.width - 1 and not any(cells[self.width :])
        row_names = not cells[0] or len(cells) == self.width - 1
        names = {cell for cell in cells if not is_missing(cell)}
        words = sum(map(is_word, self._over_numbers(cells)))
        return fits, len(names) + row_names, words, has_row_below

    def _can_be_names(self, cells: list[Cell]) -> bool:
        """Whether numbers such as years are names: they stand beside a word, or rise evenly."""
        marks = self._over_numbers(cells)
        values = [min(number.values.values()) for number in map(read_number, marks) if number]
        steps = {after - before for before, after in pairwise(values)}
        evenly_rising = len(values) > 2 and len(steps) == 1 and min(steps) > 0
        return evenly_rising or any(map(is_word, marks))

    def _over_numbers(self, cells: list[Cell]) -> list[Cell]:
        return [cells[j] for j in self.numeric if j < len(cells)]


def is_word(cell: Cell) -> bool:
    return not (is_number(cell) or is_missing(cell))


def is_summary(cells: list[Cell], others: Sequence[Row]) -> bool:
    """Whether a row begins with a word such as Total or Source, found in no other row."""
    j, word = next((j, cell) for j, cell in enumerate(cells) if cell)
    if not SUMMARY.fullmatch(str(word)):
        return False
    return sum(row.cells[j : j + 1] == [word] for row in others) == 1


def _filled(cells: list[Cell]) -> int:
    return len(cells) - cells.count("")
