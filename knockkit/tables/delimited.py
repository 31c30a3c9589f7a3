"""From text to a grid: which character separates the cells, and where quotes hold them together."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from knockkit.base.checks import counted
from knockkit.tables.grid import Grid, Row, check_size
from knockkit.tables.numbers import is_number

BLANKS = "any run of spaces and tabs"
SEPARATORS = ("\t", ";", "|", ",")
SAMPLE = 100


def split_text(text: str, notes: list[str]) -> Grid:
    lines = text.rstrip("\n").split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?[\s,;]*', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
        notes.append(f"The first line names the separator, {declared[1]!r}.")
    separator = declared[1] if declared else _find_separator(lines)
    check_size(cells=len(lines) * _usual_width(_sample(lines, separator))[0])
    joined: list[int] = []
    rows = list(_rows(lines, separator, joined))[bool(declared) :]
    if joined:
        notes.append(
            f"Quotes hold a line break inside a cell in {counted(len(joined), 'row')}, "
            f"first on line {joined[0]}."
        )
    return Grid(rows, separator)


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
    sample: list[Row] = []
    # A quote that seems open may only mean that this is the wrong separator.
    with suppress(ValueError):
        sample.extend(
            islice((row for row in _rows(lines, separator, []) if any(row.cells)), SAMPLE)
        )
    return sample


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
