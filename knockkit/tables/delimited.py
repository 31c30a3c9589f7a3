"""From text to a grid: which character separates the cells, and where quotes hold them together."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from knockkit.base.checks import counted
from knockkit.tables.decoding import tidy, wide_encoding
from knockkit.tables.grid import Grid, Row, check_size, first_rows
from knockkit.tables.numbers import is_number

BLANKS = "any run of spaces and tabs"
SEPARATORS = ("\t", ";", "|", ",")
# A forecast from a file's start refuses it only if it is past a limit by this factor.
MARGIN = 1.1


@dataclass(frozen=True)
class Text:
    """Lines, and how many cells most of them have. `skipped` lines at the top hold no cells."""

    lines: list[str]
    separator: str
    width: int
    skipped: int = 0

    def grid(self, notes: list[str]) -> Grid:
        joined: list[int] = []
        rows = list(_rows(self.lines, self.separator, joined))[self.skipped :]
        if joined:
            notes.append(
                f"Quotes hold a line break inside a cell in {counted(len(joined), 'row')}, "
                f"first on line {joined[0]}."
            )
        return Grid(rows, self.separator)

    def ends(self) -> Grid:
        """The first rows, and the last."""
        sample = _sample(self.lines, self.separator)
        top = self.lines[: max((row.line for row in sample), default=0) + 1]
        rows = [Row(line, self.cells(text)) for line, text in enumerate(top, start=1)]
        if len(top) < len(self.lines):
            rows.append(Row(len(self.lines), self.cells(self.lines[-1])))
        return Grid(rows[self.skipped :], self.separator)

    def split(self, line: str) -> list[str]:
        """A line's cells, not yet trimmed. It must close its quotes."""
        if '"' not in line and self.separator != BLANKS:
            return line.split(self.separator)
        try:
            return next(_reader([line], self.separator, strict=True))
        except csv.Error as error:
            raise ValueError(error) from None

    def cells(self, line: str) -> list[Any]:
        return list(map(str.strip, self.split(line)))


def split_text(text: str, notes: list[str]) -> Text:
    lines = text.split("\n")
    while len(lines) > 1 and not lines[-1]:
        lines.pop()
    declared = re.fullmatch(r'"?sep=(.)"?[\s,;]*', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
        notes.append(f"The first line names the separator, {declared[1]!r}.")
    check_size(width=max(line.count(mark) + 1 for line in lines[:2] for mark in SEPARATORS))
    separator = declared[1] if declared else _find_separator(lines)
    width = _usual_width(_sample(lines, separator))[0]
    check_size(cells=len(lines) * width, width=width)
    return Text(lines, separator, width, skipped=bool(declared))


def foresee_size(start: bytes, times: float) -> None:
    """Refuse at once a text that is `times` as long as its start, if that is past a limit."""
    check_size(len(start) * times / MARGIN)
    encoding = wide_encoding(start)
    if encoding or b"\0" not in start:
        text = tidy(start.decode(encoding or "ascii", "replace"))
        head = split_text(text, [])
        # Names are longer or shorter than numbers, and the last line is cut.
        if rows := head.lines[1:-1]:
            count = len(text) * times * len(rows) / (sum(map(len, rows)) + len(rows))
            check_size(cells=count * head.width / MARGIN)


def _find_separator(lines: list[str]) -> str:
    """Of those that give rows of one length, the one that leaves most of the numbers whole."""
    samples = {option: _sample(lines, option) for option in (*SEPARATORS, BLANKS, " ")}
    even = {option: _usual_width(sample)[1] for option, sample in samples.items()}
    # Spaces also stand between words, so they must do better than any other separator.
    to_beat = max(even[option] for option in SEPARATORS)
    options = [
        option
        for option, count in even.items()
        if count > (0.8 * max(even.values()) - 2 if option in SEPARATORS else to_beat) and count
    ]

    def merit(option: str) -> tuple[int, bool, int]:
        below_titles = samples[option][len(samples[option]) // 2 :]
        cells = (cell for row in below_titles for cell in row.cells[:50])
        digits = sum(len(str(cell)) for cell in cells if is_number(cell))
        return digits, option in SEPARATORS, even[option]

    spaced = [option for option in options if option not in SEPARATORS]
    if len(spaced) == 2:
        options.remove(min(reversed(spaced), key=even.__getitem__))
    return max(options, key=merit, default=",")


def _sample(lines: list[str], separator: str) -> list[Row]:
    def readable() -> Iterator[Row]:
        # A quote that seems open may only mean that this is the wrong separator.
        with suppress(ValueError):
            yield from _rows(lines, separator, [])

    return first_rows(readable())


def _usual_width(sample: list[Row]) -> tuple[int, int]:
    """The commonest number of cells in a row, and how many rows agree with it, if it is over 1."""
    widths = Counter(len(row.cells) for row in sample)
    split = [width for width in widths if width > 1]
    if not split:
        return 1, 0
    width = max(split, key=lambda width: (widths[width], width))
    header_as_in_r = len(sample[0].cells) == width - 1 > 1
    return width, widths[width] + header_as_in_r


def _rows(lines: list[str], separator: str, joined: list[int]) -> Iterator[Row]:
    reader, done = _reader(lines, separator), 0
    try:
        for cells in reader:
            if reader.line_num > done + 1:
                # A lenient reader would let a stray quote swallow the rows that follow it.
                list(_reader(lines[done : reader.line_num], separator, strict=True))
                joined.append(done + 1)
            yield Row(done + 1, list(map(str.strip, cells)))
            done = reader.line_num
    except csv.Error:
        raise ValueError(
            f"A quotation mark on line {done + 1} is not closed, or a cell there has over "
            f"{csv.field_size_limit():,} characters. Close or remove it."
        ) from None


def _reader(lines: Iterable[str], separator: str, strict: bool = False) -> Any:
    if separator == BLANKS:
        # numpy.savetxt writes "# " before the names.
        lines = (line.replace("\t", " ").strip().removeprefix("# ") for line in lines)
    return csv.reader(
        (line + "\n" for line in lines),
        delimiter=" " if separator == BLANKS else separator,
        skipinitialspace=separator != " ",
        strict=strict,
    )
