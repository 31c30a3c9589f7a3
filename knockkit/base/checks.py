"""Checks of arguments, with errors that say what was given and what would work."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def check_level(name: str, value: Any) -> None:
    if not (is_number(value) and 0 < value < 1):
        raise ValueError(
            f"{name} must lie strictly between 0 and 1, such as 0.1 for 10%; got {value!r}."
        )


def check_share(name: str, value: Any, hint: str = "") -> None:
    if not (is_number(value) and 0 < value <= 1):
        raise ValueError(f"{name} must be above 0 and at most 1{hint}; got {value!r}.")


def check_count(name: str, value: Any, least: int = 1) -> None:
    if not (is_number(value) and isinstance(value, Integral) and int(value) >= least):
        raise ValueError(f"{name} must be a whole number of at least {least}; got {value!r}.")


def check_offset(value: Any) -> None:
    if not (is_number(value) and 0 <= value < np.inf):
        raise ValueError(f"offset must be a number of at least 0, usually 1; got {value!r}.")


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not (isinstance(value, str) and value in choices):
        raise ValueError(f"{name} must be one of {listing(choices)}; got {value!r}.")


def as_floats(name: str, values: ArrayLike) -> Floats:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of numbers ({error}).") from None


def as_vector(name: str, values: ArrayLike, low: float = -np.inf, high: float = np.inf) -> Floats:
    vector = as_floats(name, values)
    if vector.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional; got the shape {vector.shape}.")
    outside = np.flatnonzero(~((low <= vector) & (vector <= high)))
    if outside.size:
        raise ValueError(
            f"{name} must hold numbers from {low:g} to {high:g}; "
            f"position {outside[0]} holds {vector[outside[0]]}."
        )
    return vector


def in_order_of(names: Any, what: str, given: Any) -> Any:
    """Reorder a Series or a dict by `names`, a pandas index, and drop its other entries.

    The input keeps its order if it has no labels, if it has none of these names, or if `names` is
    just 0, 1, 2, ... So does a Series that is labelled 0, 1, 2, ... and lacks some of the names.
    """
    import pandas as pd

    given = pd.Series(given) if isinstance(given, dict) else given
    if not isinstance(given, pd.Series) or is_numbered(names) or not names.isin(given.index).any():
        return given
    if len(absent := names[~names.isin(given.index)]) and is_numbered(given.index):
        return given
    if len(absent) or given.index.has_duplicates:
        fault = f"none for {listing(absent)}" if len(absent) else "several for one name"
        raise ValueError(
            f"{what} is matched by name, and has {fault}. Give one entry for each name, or pass an "
            "array to match by position."
        )
    return given.reindex(names)


def is_numbered(index: Any) -> bool:
    return index.dtype.kind == "i" and np.array_equal(index, np.arange(len(index)))


def for_each_column(name: str, values: ArrayLike, names: Any, low: float = -np.inf) -> Floats:
    vector, p = as_vector(name, in_order_of(names, name, values), low), len(names)
    if len(vector) != p or not np.isfinite(vector).all():
        raise ValueError(
            f"{name} must hold a finite number for each of X's {p} columns; got {len(vector)} "
            f"values, {np.isfinite(vector).sum()} of them finite."
        )
    return vector.copy()


def listing(names: Iterable[object], most: int = 8) -> str:
    """The first few names, quoted, for a message."""
    quoted = [repr(name) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists them."""
    by_lower_case = {str(option).lower(): option for option in known}
    if close := get_close_matches(name.lower(), by_lower_case, n=1):
        return f"Did you mean {by_lower_case[close[0]]!r}?"
    return f"Choose from {listing(by_lower_case.values(), most=30)}."


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def columns_named(names: Iterable[object]) -> str:
    names = list(dict.fromkeys(names))
    return f"{'column' if len(names) == 1 else 'columns'} {listing(names)}"


def row_named(index: Any, position: int) -> str:
    """Name a row for a message: by its line in the file, its label, or its position."""
    if isinstance(index.name, str):
        return f"{index.name} {index[position]}"
    if is_numbered(index):
        return f"row {position}, counting from 0"
    return f"the row labelled {index[position]}"
