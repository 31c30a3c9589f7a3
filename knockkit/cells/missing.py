"""The usual spellings of "missing", and the few that may be a category's name."""

import re
from collections.abc import Collection

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.cells.numbers import read_number
from knockkit.cells.text import Cell

SPREADSHEET_ERRORS = {"#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#nv"}
ALWAYS = {"", "n/a", "n.a.", "nan", "-nan", "<na>", "#na", "\\n", "?", ".", *SPREADSHEET_ERRORS}
# Also a dose of none, North America, a null allele, a negative test, and a name.
OR_A_CATEGORY = {"na", "none", "nil", "null", "nat", "missing", "-", "--", "\u2013", "\u2014"}
USUAL = ALWAYS | OR_A_CATEGORY


def is_missing(cell: Cell) -> bool:
    """Whether the cell would mean "missing" among numbers."""
    return isinstance(cell, str) and cell.lower() in USUAL


class MissingValues:
    """What means "missing" in a file: the usual words, or else the user's words and numbers."""

    def __init__(self, given: Collection[object] | None = None, decimal: str | None = None) -> None:
        self.usual = given is None
        self.words = (
            {given} if isinstance(given, str) else set(map(str, () if given is None else given))
        )
        self.codes = {
            value: word
            for word in sorted(self.words)
            if (value := _value(word, decimal)) is not None
        }

    def spelling(self, cell: Cell) -> str | None:
        """The word by which a cell is missing, or None. Numbers match by value: -999,0 is -999."""
        if self.usual or cell == "":
            return str(cell) if is_missing(cell) else None
        if self.codes and (value := _value(cell, None)) in self.codes:
            return self.codes[value]
        return str(cell) if str(cell) in self.words else None

    def blank(self, values: Floats) -> list[str]:
        """Put NaN in place of the codes, and return those that were found."""
        found = {word: values == code for code, word in self.codes.items()}
        for places in found.values():
            values[places] = np.nan
        return [word for word, places in found.items() if places.any()]


def _value(cell: Cell, decimal: str | None) -> float | None:
    number = read_number(cell)
    if number is None or number.unit:
        return None
    values = set(number.values.values())
    return values.pop() if len(values) == 1 else number.values.get(decimal or "")


def categories_among(missing: set[Cell], labels: Collection[Cell], known: set[Cell]) -> set[Cell]:
    """Which of the words for "missing" in a column of text are labels like the rest.

    A word that is `known` to mean "missing" in the file's other columns means it here too. So do
    SQL's NULL and R's NA, unless NA stands among codes such as EU and US that are not genotypes.
    """
    codes = all(re.fullmatch("[A-Z]{2}", str(label)) for label in labels)
    genotypes = all(re.fullmatch("[ABCGHT]+", str(label)) for label in labels)
    by_convention = {"NULL"} if codes and not genotypes else {"NULL", "NA"}
    return {word for word in missing if str(word).lower() in OR_A_CATEGORY} - known - by_convention
