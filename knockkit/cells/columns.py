"""What an analysis finds in a column of a frame: numbers, labels or dates."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_complex_dtype, is_numeric_dtype

from knockkit.base.arrays import Floats
from knockkit.base.checks import counted, row_named
from knockkit.base.notes import Note, Problems, Refusal
from knockkit.cells.dates import DATE_LIKE
from knockkit.cells.missing import is_missing
from knockkit.cells.numbers import read_number, read_numbers
from knockkit.cells.reader import Reader, Spelt
from knockkit.cells.text import Cell

BOUND = re.compile(r"[<>≤≥]=? ?(.+)|(.+)\+")
# A slip leaves few different words among numbers. A short scale, such as 1, 2, 3+, has few values.
MOST_WORDS, SHORT_SCALE = 3, 10
MERGED = Note("Spellings read as one label: {}.")


@dataclass(frozen=True)
class Column:
    """Numbers, with NaN where one is missing, or labels. Times that are no dates give neither.

    Dates are numbers too: the days since the first. `non_numeric` holds the words that stand among
    numbers, indexed by position; the numbers there are NaN. `stored` keeps whole numbers exact.
    """

    numbers: Floats | None = None
    labels: pd.Categorical | None = None
    is_time: bool = False
    non_numeric: pd.Series | None = None
    stored: pd.Series | None = None

    @property
    def values(self) -> Any:
        return self.labels if self.numbers is None else self.numbers

    def as_labels(self) -> "Column":
        return Column(labels=as_labels(self.values if self.stored is None else self.stored))

    def refusal(self, where: str, rows: pd.Index, remedy: str) -> Refusal:
        """The error for the words among its numbers."""
        words = pd.Series(self.non_numeric)
        return Refusal(
            f"{where} holds numbers, but {words.iloc[0][:40]!r} in "
            f"{row_named(rows, words.index[0])} is not one ({counted(len(words), 'such cell')}).",
            f"Write numbers there, or leave such cells empty. If all are labels, {remedy}.",
            words=words if words.nunique() <= MOST_WORDS else (),
        )


def read_columns(
    table: pd.DataFrame, kinds: dict[int, str], notes: list[str], problems: Problems
) -> dict[int, Column]:
    """The columns at the positions in `kinds`. Their text is read as it would be in a file.

    A pandas categorical, or the kind "categorical" or "numeric", overrules every guess.

    >>> table = pd.DataFrame({"rate": ["12.5%", "?", "7%"], "arm": ["Drug", "drug ", "drug"]})
    >>> rate, arm = read_columns(table, {0: "", 1: ""}, [], Problems()).values()
    >>> rate.numbers, arm.labels.tolist()
    (array([0.125,   nan, 0.07 ]), ['drug', 'drug', 'drug'])
    """
    names, stored = table.columns.tolist(), {}
    spelt: dict[int, Any] = {}
    for j, kind in kinds.items():
        with problems.noted(names[j]):
            stored[j] = cells = table.iloc[:, j]
            if isinstance(cells.dtype, pd.PeriodDtype) and kind != "categorical":
                stored[j] = cells.dt.to_timestamp()
            elif not _has_meaning(cells.dtype, kind):
                spelt[j] = _spelt(stored.pop(j), names[j])
    with problems.noted():
        reader = Reader(table.index, as_text={names[j] for j in spelt if kinds[j] == "categorical"})
        typed = reader.read([names[j] for j in spelt], spelt.values(), notes)
        stored |= zip(spelt, map(pd.Series, typed), strict=True)
    columns, merged = {}, list[str]()
    for j in sorted(stored):
        with problems.noted(names[j]):
            columns[j] = _column(stored[j], names[j], kinds[j], merged)
    notes += MERGED.about(merged)
    return columns


def as_labels(values: Any) -> pd.Categorical:
    codes, distinct = pd.factorize(values, sort=True)
    names = pd.Index([as_label(value) for value in distinct.tolist()], dtype=object)
    return pd.Categorical.from_codes(codes, names)


def as_label(value: Any) -> Any:
    """A whole number is named without a decimal point."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def is_real(dtype: Any) -> bool:
    return is_numeric_dtype(dtype) and not is_complex_dtype(dtype)


def read_bound(word: str) -> float:
    """The number in a bound such as <0.5 or 90+, and NaN for any other word."""
    number = (match := BOUND.fullmatch(word)) and read_number(match[1] or match[2])
    return next(iter(number.values.values())) if number else np.nan


def _has_meaning(dtype: Any, kind: str) -> bool:
    """Whether a column's type says what its cells mean, in keeping with the kind asked for."""
    if isinstance(dtype, pd.CategoricalDtype):
        return kind != "numeric"
    return is_real(dtype) or (dtype.kind in "mM" and kind != "categorical")


def _spelt(cells: pd.Series, name: Any) -> Spelt:
    if cells.dtype.kind == "c":
        raise ValueError(f"Column {name!r} holds complex numbers. Give their two parts apart.")
    try:
        return Spelt.of(cells)
    except TypeError:
        raise ValueError(
            f"Column {name!r} holds lists or other objects. Put one number or label in each cell."
        ) from None


def _column(cells: pd.Series, name: Any, kind: str, merged: list[str]) -> Column:
    if isinstance(cells.dtype, pd.CategoricalDtype):
        return Column(labels=cells.array.remove_unused_categories())
    if is_real(cells.dtype):
        column = Column(cells.to_numpy(dtype=float, na_value=np.nan), stored=cells)
        return column.as_labels() if kind == "categorical" else column
    if cells.dtype.kind == "m":
        return Column(cells.dt.total_seconds().to_numpy(dtype=float, na_value=np.nan))
    if cells.dtype.kind == "M":
        days = (cells - cells.min()) / pd.Timedelta(days=1)
        return Column(days.to_numpy(dtype=float, na_value=np.nan), is_time=True)
    text = Spelt.of(cells)
    words = {str(cell) for cell in text.cells if not is_missing(cell)}
    if not kind and 2 * sum(bool(DATE_LIKE.fullmatch(word)) for word in words) > len(words):
        return Column(is_time=True)
    if kind == "categorical" or (found := _numbers(text, words, kind)) is None:
        return Column(labels=_labels(text, name, merged))
    if np.isnan(found.values).all() and kind == "numeric":
        raise Refusal(f"Column {name!r} holds no numbers.", "Do not name it {numeric}.", [name])
    return found


def _numbers(text: Spelt, words: set[str], kind: str) -> Column | None:
    """The column as numbers, or None if it holds labels.

    It holds numbers if most of its cells or of its distinct cells are, unless it is a short scale.
    """
    found = read_numbers(words)
    values = found.values | {cell: readings["."] for cell, readings in found.doubtful.items()}
    non_numeric: set[Cell] = {word for word in words if word not in values}
    numeric = {word for word in words if read_number(word.lstrip("<>"))}
    mostly = 2 * len(numeric) > len(words) or 2 * text.rows_with(numeric) > text.rows_with(words)
    is_scale = len(words) <= SHORT_SCALE and text.rows_with(non_numeric) > max(
        4, len(text.codes) / 10
    )
    if kind != "numeric" and (is_scale or not mostly):
        return None
    spelt = text.as_text({word: word for word in words})
    if not non_numeric:
        return Column(text.each(values), stored=spelt)
    return Column(text.each(values), non_numeric=spelt[spelt.isin(non_numeric)])


def _labels(text: Spelt, name: Any, merged: list[str]) -> pd.Categorical:
    """The column's labels in alphabetical order, each under its commonest spelling."""
    words = [" ".join(str(cell).split()) for cell in text.cells]
    counts = pd.Series(np.bincount(text.codes % len(words), minlength=len(words)), words)
    counts = counts.drop("", errors="ignore").groupby(level=0, sort=False).sum()
    spellings = defaultdict(list)
    for word in counts.sort_values(ascending=False, kind="stable").index:
        spellings[_key(word)].append(word)
    keys = sorted(spellings, key=lambda key: (key.casefold(), key))
    level = {word: number for number, key in enumerate(keys) for word in spellings[key]}
    alike = (" = ".join(map(repr, ways)) for ways in spellings.values() if len(ways) > 1)
    merged += [f"{ways} in {name!r}" for ways in alike]
    codes = np.array([level.get(word, -1) for word in words])[text.codes]
    return pd.Categorical.from_codes(codes, [spellings[key][0] for key in keys])


def _key(word: str) -> str:
    """What all spellings of one label share. Case counts only in codes such as AA, Aa and aa."""
    plain = word in (word.upper(), word.title(), word.capitalize())
    return word.lower() if plain and (len(word) > 2 or word.lower() == "no") else word
