"""Finding a column or a sheet by the name that a person typed."""

import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from knockkit.base.checks import listing, suggestion


def find_column(table: pd.DataFrame, name: object) -> Any:
    """Find the one column that a typed name means, whatever its letter case or spacing.

    Parameters
    ----------
    table : pandas.DataFrame
        The table to look in.
    name : str
        The name as someone typed it. An exact match is preferred.

    Returns
    -------
    str
        The column's own name.

    Raises
    ------
    ValueError
        If no column matches, or several do. The message suggests the nearest name.

    See Also
    --------
    knockkit.tables.read_table : Read a table from a file.

    Examples
    --------
    >>> find_column(pd.DataFrame(columns=["Age", "Blood pressure"]), "blood pressure")
    'Blood pressure'
    """
    return find_name(name, table.columns, "The table", "column")


def choose_sheet(
    names: list[str], is_filled: Callable[[str], bool], sheet: str | None, notes: list[str]
) -> str:
    if sheet is not None:
        name = find_name(sheet, names, "It", "sheet")
    elif len(filled := list(filter(is_filled, names))) > 1:
        raise ValueError(
            f"It has {len(filled)} filled sheets: {listing(filled, most=30)}. "
            "Choose one with --sheet NAME."
        )
    else:
        name = (filled or names)[0]
    if len(names) > 1:
        notes.append(f"The sheet {name!r} was read.")
    return name


def find_name(name: object, known: Iterable[Any], place: str, noun: str) -> Any:
    """The known name that `name` means, in any case or spacing. An exact match is preferred."""
    known = list(known)
    matches = [option for option in known if option == name] or [
        option for option in known if _loosely(option) == _loosely(name)
    ]
    if not matches:
        raise ValueError(f"{place} has no {noun} {name!r}. {suggestion(str(name), known)}")
    if len(matches) > 1:
        way_out = "Rename them" if matches[0] == name else "Type the name exactly"
        raise ValueError(
            f"{place} has more than one {noun} named {name!r}: {listing(matches)}. {way_out}."
        )
    return matches[0]


def _loosely(name: object) -> str:
    return " ".join(unicodedata.normalize("NFC", str(name)).casefold().split())
