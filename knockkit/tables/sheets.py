"""What all kinds of workbook share."""

from collections.abc import Callable

from knockkit.base.checks import listing
from knockkit.tables.decoding import tidy
from knockkit.tables.grid import Cell
from knockkit.tables.names import find_name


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


def as_cell(value: object) -> Cell:
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else value
    return "" if value is None else tidy(str(value)).strip()
