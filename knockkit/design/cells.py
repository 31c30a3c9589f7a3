"""What one column holds: numbers, labels or dates."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask
from knockkit.design.matrix import is_real

BLANK = {"", "nan", "n/a", "#n/a", "<na>"}
# Among labels these may mean something, as NA does for North America.
BLANK_AMONG_NUMBERS = BLANK | {"na", "null", "none", "missing", "?", "-", "."}

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|\d\d\.\d\d\.\d\d"
    rf"|(19|20)\d\d-(0\d|1[0-2])|(\d\d?[- ]?)?{_MONTH}[- ]?(\d\d?,? )?\d\d(\d\d)?"
)
DATE = re.compile(rf"({_DAY})([ t]\d\d?:\d\d.*)?|\d\d?:\d\d(:[\d.]+)?( ?[ap]m)?", re.IGNORECASE)
# Meant as a number, but with a decimal comma, a thousands mark, a currency or a bound.
NUMBER_LIKE = re.compile(r"[<>$€£]? ?[-+]?\d[\d.,' ]*[%$€£]?")


@dataclass(frozen=True)
class Cells:
    """Numbers with NaN for a gap, or labels; neither for dates. And the spellings read as one.

    `strays` are the words among numbers, indexed by position. Their numbers are NaN.
    """

    numbers: Floats | None = None
    labels: pd.Categorical | None = None
    merged: tuple[str, ...] = ()
    strays: pd.Series | None = None


def read_cells(cells: pd.Series, where: str, kind: str = "") -> Cells:
    """A pandas categorical, or the kind "categorical" or "numeric", overrules every guess.

    >>> read_cells(pd.Series(["1.5", " 2", "NA"]), "y").numbers
    array([1.5, 2. , nan])
    >>> read_cells(pd.Series(["Yes", "yes ", "no", "yes "]), "y").labels.tolist()
    ['yes', 'yes', 'no', 'yes']
    """
    if isinstance(cells.dtype, pd.CategoricalDtype) and kind != "numeric":
        return Cells(labels=cells.array.remove_unused_categories())
    if is_real(cells.dtype):
        numbers = cells.to_numpy(dtype=float, na_value=np.nan)
        return Cells(labels=as_labels(numbers)) if kind == "categorical" else Cells(numbers)
    if cells.dtype.kind == "m" and kind != "categorical":
        return Cells(cells.dt.total_seconds().to_numpy())
    if not kind and (cells.dtype.kind == "M" or isinstance(cells.dtype, pd.PeriodDtype)):
        return Cells()
    if cells.dtype.kind == "c":
        raise ValueError(f"{where} holds complex numbers. Give their real and imaginary parts.")
    try:
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    except TypeError:
        raise ValueError(
            f"{where} holds lists or other objects. Put one number or one label in each cell."
        ) from None
    trimmed = ["" if pd.isna(cell) else " ".join(str(cell).split()) for cell in distinct]
    recoded, spellings = pd.factorize(np.array(trimmed, dtype=object))
    codes, words = recoded[codes], spellings.tolist()
    counts = np.bincount(codes)
    if kind == "categorical":
        return _labels(words, counts, codes)
    filled = np.array([word.lower() not in BLANK_AMONG_NUMBERS for word in words])
    if not kind and _matches(DATE, words).sum() > filled.sum() / 2:
        return Cells()

    numbers = np.array([as_number(word) for word in words])
    stray = filled & np.isnan(numbers)
    if filled.any() and not stray.any():
        return Cells(numbers[codes])
    numeric = ~np.isnan(numbers) | _matches(NUMBER_LIKE, words)
    mostly = counts[numeric].sum() > counts[filled].sum() / 2 or numeric.sum() > filled.sum() / 2
    is_a_scale = filled.sum() <= 10 and counts[stray].sum() > max(4, len(cells) / 10)
    if kind == "numeric" and np.isnan(numbers).all():
        raise ValueError(f"{where} holds no numbers. Do not name it in numeric=.")
    if kind == "numeric" or (mostly and not is_a_scale):
        where_stray = np.flatnonzero(stray[codes])
        strays = pd.Series(spellings[codes[where_stray]], where_stray, dtype=object)
        return Cells(numbers[codes], strays=strays)
    return _labels(words, counts, codes)


def as_labels(numbers: Floats) -> pd.Categorical:
    """Whole numbers are named without a decimal point."""
    codes, distinct = pd.factorize(numbers, sort=True)
    names = [int(value) if value.is_integer() else value for value in distinct.tolist()]
    return pd.Categorical.from_codes(codes, pd.Index(names, dtype=object))


def fewest_in_a_level(n: int) -> int:
    """A label on fewer rows is rare: 5, or down to 2 in a table of under 50 rows."""
    return min(max(n // 10, 2), 5)


def _labels(words: list[str], counts: Indices, codes: Indices) -> Cells:
    """In alphabetical order, each under its commonest spelling."""
    spellings: dict[str, dict[str, None]] = defaultdict(dict)
    for position in np.argsort(-counts, kind="stable"):
        if words[position].lower() not in BLANK:
            spellings[_key(words[position])][words[position]] = None
    keys = sorted(spellings, key=lambda key: (key.casefold(), key))
    level = {word: number for number, key in enumerate(keys) for word in spellings[key]}
    recoded = np.array([level.get(word, -1) for word in words])[codes]
    labels = pd.Categorical.from_codes(recoded, [next(iter(spellings[key])) for key in keys])
    merged = (" = ".join(map(repr, ways)) for ways in spellings.values() if len(ways) > 1)
    return Cells(labels=labels, merged=tuple(merged))


def _key(word: str) -> str:
    """Case is ignored in ordinary words. In short codes it can matter, as in AA, Aa and aa."""
    plain = word in (word.upper(), word.title(), word.capitalize())
    return word.lower() if plain and (len(word) > 2 or word.lower() == "no") else word


def as_number(word: str) -> float:
    try:
        return np.nan if "_" in word else float(word)
    except ValueError:
        return np.nan


def _matches(pattern: re.Pattern, words: list[str]) -> Mask:
    return np.array([pattern.fullmatch(word) is not None for word in words])
