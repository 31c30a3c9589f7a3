"""From text to a grid: which character separates the cells, and where quotes hold them together."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from knockkit.base.checks import counted
from knockkit.cells.numbers import is_number
from knockkit.cells.text import normalized
from knockkit.tables.decoding import wide_encoding
from knockkit.tables.grid import MARGIN, Grid, Row, check_size, first_rows

BLANKS = "any run of spaces and tabs"
SEPARATORS = ("\t", ";", "|", ",")
# Lines about the table: all up to the marker of GEO's formats, or all but the last of a run of
# comments. That last one may hold the columns' names.
GEO = re.compile(r"^!\w+_table_begin[\t ]*\n", re.MULTILINE)
COMMENTS = re.compile(r"(?:##[\w ].*\n|(?:[!^]|#(?=[#\s])).*\n(?=[!^#]))*+")


@dataclass(frozen=True)
class Text:
    """`height` lines, from the file's `first_line` on, and how many cells most of them have."""

    characters: str
    separator: str
    height: int
    width: int
    first_line: int

    @cached_property
    def head(self) -> list[str]:
        return _head(self.characters)

    def grid(self, notes: list[str]) -> Grid:
        joined: list[int] = []
        lines = self.characters.split("\n")[: self.height]
        rows = list(_rows(lines, self.separator, joined, self.first_line))
        if joined:
            notes.append(
                f"Quotes hold a line break inside a cell in {counted(len(joined), 'row')}, "
                f"first on line {joined[0]}."
            )
        return Grid(rows, self.separator)

    def ends(self) -> Grid:
        """The first rows, and the last."""
        sampled = max((row.line for row in _sample(self.head, self.separator)), default=0)
        lines = dict(enumerate(self.head[: min(sampled + 1, self.height)], self.first_line))
        last = self.characters.rfind("\n", 0, _end(self.characters)) + 1
        lines[self.first_line + self.height - 1] = self.characters[last:].rstrip("\n")
        return Grid([Row(line, self.cells(text)) for line, text in lines.items()], self.separator)

    def pieces(self, line: int, size: int, lines: int) -> Iterator[str]:
        """Cut the text from `line` on into whole lines: `size` characters, or `lines` if more."""
        start = sum(len(text) + 1 for text in self.head[: line - self.first_line])
        size, stop = max(size, lines * len(self.characters) // self.height), _end(self.characters)
        while start < stop:
            end = self.characters.find("\n", start + size, stop) + 1 or stop
            yield self.characters[start:end]
            start = end

    def cells(self, line: str) -> list[Any]:
        """The cells of one line, which must close its quotes."""
        try:
            return list(map(str.strip, next(_reader([line], self.separator, strict=True))))
        except csv.Error as error:
            raise ValueError(error) from None


def split_text(text: str, notes: list[str]) -> Text:
    start, separator = COMMENTS.match(text).end(), ""  # type: ignore[union-attr]
    if text.startswith(("!", "^")) and (begin := GEO.search(text)):
        start, text = begin.end(), _geo_table(text, begin.end())
    if declared := re.match(r'(?i)"?sep=(.)"?[\t ,;]*\n', text):
        start, separator = declared.end(), declared[1]
        notes.append(f"The first line names the separator, {separator!r}.")
    if (skipped := text.count("\n", 0, start)) and not declared:
        notes.append(f"Left out {counted(skipped, 'line')} of comments above the table.")
    head, height = _head(text := text[start:]), text.count("\n", 0, _end(text)) + 1
    check_size(width=max(line.count(mark) + 1 for line in head[:2] for mark in SEPARATORS))
    separator = separator or _find_separator(head)
    width = _usual_width(_sample(head, separator))[0]
    check_size(cells=height * width, width=width)
    return Text(text, separator, height, width, skipped + 1)


def foresee_size(start: bytes, times: float) -> None:
    """Refuse at once a text that is `times` as long as its start, if that is past a limit."""
    check_size(len(start) * times / MARGIN)
    encoding = wide_encoding(start)
    if encoding or b"\0" not in start:
        # Names are longer or shorter than numbers, and the last line is cut.
        rows = normalized(start.decode(encoding or "ascii", "replace")).partition("\n")[2]
        text = split_text(rows[: rows.rfind("\n") + 1].lstrip("!^"), [])
        if text.height > 1:
            check_size(cells=text.height * text.width * times / MARGIN)


def _geo_table(text: str, start: int) -> str:
    if not (end := re.compile(r"\n!\w+_table_end").search(text, start - 1)):
        raise ValueError("It lacks the line that ends GEO's table, so it is cut. Copy it again.")
    if GEO.search(text, end.end()):
        raise ValueError("It holds several of GEO's tables. Use the series matrix, which has one.")
    return text[: end.start()]


def _head(text: str) -> list[str]:
    """The first two thousand lines, or thirty that are long."""
    end = 0
    for count in range(2000):
        if not (end := text.find("\n", end) + 1) or (count >= 30 and end > 2**22):
            break
    return text[: end - 1 if end else _end(text)].split("\n")


def _end(text: str) -> int:
    """The length without any line ends at the end. The text may be too long to copy."""
    return len(text) - len(text[-1000:]) + len(text[-1000:].rstrip("\n"))


def _find_separator(lines: list[str]) -> str:
    """Of the separators that give rows of one length, the one that leaves most numbers whole."""
    text = "".join(lines)
    present = [mark for mark in (*SEPARATORS, BLANKS, " ") if mark in text or mark == BLANKS]
    samples = {option: _sample(lines, option) for option in present}
    even = {option: _usual_width(sample)[1] for option, sample in samples.items()}
    # Spaces also stand between words, so they must do better than any other separator.
    to_beat = max(even.get(option, 0) for option in SEPARATORS)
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


def _rows(lines: list[str], separator: str, joined: list[int], first: int = 1) -> Iterator[Row]:
    reader, done = _reader(lines, separator), 0
    try:
        for cells in reader:
            if reader.line_num > done + 1:
                # A lenient reader would let a stray quote swallow the rows that follow it.
                list(_reader(lines[done : reader.line_num], separator, strict=True))
                joined.append(first + done)
            yield Row(first + done, list(map(str.strip, cells)))
            done = reader.line_num
    except csv.Error:
        raise ValueError(
            f"A quotation mark on line {first + done} is not closed, or a cell there has over "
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
