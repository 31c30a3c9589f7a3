"""Numbers as people write them. Each is respelt and given to `float`, so all spellings agree."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.cells.text import EXACT, Cell

# Minus signs and dashes, narrow spaces, the typographic apostrophe, and full-width punctuation.
PLAIN = str.maketrans("\u2212\u2013\uff0d\u2009\u202f\u2019\uff0e\uff0c", "---  '.,")
DRESSED = re.compile(
    r"(?P<open>\()?(?P<sign>[-+]?) ?(?P<before>[$€£¥]?) ?(?P<late_sign>-?)"
    r"(?P<digits>[\d.,](?:[\d.,' ]*[\d.])?)(?:[eE](?P<power>[-+]?\d{1,4}))?"
    r" ?(?P<after>[$€£¥%]?)(?(open)\)|(?P<last_sign>-?))"
)
DIGITS = {
    mark: re.compile(
        rf"(?:\d+|[1-9]\d{{0,2}}([{other}' ])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?|[{mark}]\d+"
    )
    for mark, other in (".,", ",.")
}
BARE = re.compile(r"-?\d+\.?\d*")
EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class Number(NamedTuple):
    """A cell's value under each decimal mark that can read it, with its unit and its sign."""

    values: dict[str, float]
    unit: str = ""
    mark: str = ""
    negative_as_in_accounts: bool = False


@dataclass
class Numbers:
    """The numbers among a column's distinct cells.

    `doubtful` cells, such as 1,234, have a value for each decimal mark. `marks` are those that
    other cells are seen to use.
    """

    values: dict[Cell, float] = field(default_factory=dict)
    doubtful: dict[Cell, dict[str, float]] = field(default_factory=dict)
    marks: set[str] = field(default_factory=set)
    unit: str = ""
    as_in_accounts: bool = False


def is_number(cell: Cell) -> bool:
    return bool(isinstance(cell, float) or BARE.fullmatch(cell) or read_number(cell))


def read_number(cell: Cell) -> Number | None:
    """
    Examples
    --------
    >>> read_number("-1.234,5").values, read_number("1,234").values
    ({',': -1234.5}, {'.': 1234.0, ',': 1.234})
    """
    if isinstance(cell, float):
        return Number({".": cell})
    if cell[:1].isalpha() and cell[0] not in "iI":
        return None
    text = cell if cell.isascii() else cell.translate(PLAIN)
    if re.fullmatch("[-+]?inf(inity)?", text.lower()):
        return Number({".": float(text)})
    if not (parts := DRESSED.fullmatch(text)):
        return None
    signs = "".join(parts[name] or "" for name in ("open", "sign", "late_sign", "last_sign"))
    digits, unit = parts["digits"], parts["before"] + parts["after"]
    sign = "" if signs in ("", "+") else "-"
    power = int(parts["power"] or 0) - (2 if unit == "%" else 0)
    values = {
        mark: float(f"{sign}{_with_point(digits, mark)}e{power}")
        for mark, pattern in DIGITS.items()
        if pattern.fullmatch(digits)
    }
    if not values or len(signs) > 1 or len(unit) > 1:
        return None
    shown = next(iter(values)) if len(values) == 1 else ""
    return Number(values, unit, shown, bool(parts["open"] or parts["last_sign"]))


def can_be_labels(cells: Sequence[Cell]) -> bool:
    """Whether the cells may name rows, which they do not if most are fractions.

    R names repeated rows 7.1, 7.2 and so on, so some fractions are allowed.
    """
    numbers = [number for number in map(read_number, cells[:1000]) if number]
    fractions = sum(not min(number.values.values()).is_integer() for number in numbers)
    return 2 * fractions <= len(cells[:1000])


def is_whole(values: Floats) -> bool:
    """Whether integers can stand for the numbers. Most columns show at once that they cannot."""
    parts = values[:100], values
    return all(((np.abs(part) <= EXACT) & (part == np.rint(part))).all() for part in parts)


def read_numbers(cells: Collection[Cell]) -> Numbers:
    """Read the numbers that have the commonest unit. A 12% among plain numbers is a word."""
    if plain := _read_plain(cells):
        return plain
    found = {cell: number for cell in cells if (number := read_number(cell))}
    units = Counter(number.unit for number in found.values())
    numbers = Numbers(unit=max(units, key=units.__getitem__, default=""))
    for cell, number in found.items():
        if number.unit != numbers.unit:
            continue
        if len(set(number.values.values())) > 1:
            numbers.doubtful[cell] = number.values
        else:
            numbers.values[cell] = next(iter(number.values.values()))
        numbers.marks.update(number.mark)
        numbers.as_in_accounts |= number.negative_as_in_accounts
    return numbers


def _read_plain(cells: Collection[Cell]) -> Numbers | None:
    """Read bare numbers quickly. Return None if a cell is none, or the decimal mark is open."""
    with suppress(TypeError, ValueError):
        text = ";".join(cells)  # type: ignore[arg-type]
        marks = {mark for mark in ".," if mark in text}
        if len(marks) < 2 and not re.search(r"[^-+0-9.,eE;]", text):
            values = map(float, text.replace(",", ".").split(";"))
            fractions = (cell for cell in map(str, cells) if not marks.isdisjoint(cell))
            if not marks or not all(map(EITHER.fullmatch, fractions)):
                return Numbers(dict(zip(cells, values, strict=True)), marks=marks)
    return None


def _with_point(digits: str, mark: str) -> str:
    return re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
