"""From an .xlsx workbook to a grid."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL

from knockkit.base.checks import counted, listing
from knockkit.tables.decoding import SAVE_AGAIN, tidy
from knockkit.tables.grid import Cell, Grid, Row, check_size
from knockkit.tables.names import find_name

# An XML parser's error is a SyntaxError.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, OSError, SyntaxError, TypeError)


def read_sheet(content: bytes, sheet: str | None, notes: list[str]) -> Grid:
    try:
        check_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()))
        with warnings.catch_warnings():
            # They are about styles and extensions, which hold no values.
            warnings.filterwarnings("ignore", module="openpyxl")
            return Grid(_rows(content, sheet, notes), separator=None)
    except DAMAGE:
        raise ValueError(
            f"It is a damaged workbook, or another kind of archive such as .ods. {SAVE_AGAIN}"
        ) from None


def _rows(content: bytes, sheet: str | None, notes: list[str]) -> list[Row]:
    rows: list[Row] = []
    valueless, width = [], 0
    with closing(openpyxl.load_workbook(io.BytesIO(content), True, data_only=True)) as book:
        name = _choose(book, sheet)
        if len(book.sheetnames) > 1:
            notes.append(f"The sheet {name!r} was read.")
        filled = 0
        for line, stored in enumerate(_stored_rows(book[name]), start=1):
            cells = [_as_cell(cell.value) for cell in stored]
            while cells and not cells[-1]:
                cells.pop()
            rows.append(Row(line, cells))
            valueless += [(line, cell.column) for cell in stored if _may_be_formula(cell)]
            filled, width = filled + bool(cells), max(width, len(cells))
            check_size(cells=max(filled * width, len(valueless)))
    if valueless:
        _show_formulas(content, name, set(valueless), rows, notes)
    while rows and not rows[-1].cells:
        rows.pop()
    width = max((len(row.cells) for row in rows), default=0)
    for row in rows:
        if row.cells:
            row.cells.extend([""] * (width - len(row.cells)))
    return rows


def _choose(book: Any, sheet: str | None) -> str:
    names = [page.title for page in book.worksheets]
    if sheet is not None:
        return find_name(sheet, names, "It", "sheet")
    filled = [
        name
        for name in names
        if any(_as_cell(cell.value) for row in _stored_rows(book[name]) for cell in row)
    ]
    if len(filled) > 1:
        raise ValueError(
            f"It has {len(filled)} filled sheets: {listing(filled, most=30)}. "
            "Choose one with --sheet NAME."
        )
    return (filled or names)[0]


def _stored_rows(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # Some programs declare a size that leaves cells out.
    return page.iter_rows()


def _may_be_formula(cell: Any) -> bool:
    return cell is not EMPTY_CELL and cell.value is None and cell.data_type == "n"


def _show_formulas(
    content: bytes, name: str, places: set[tuple[int, int]], rows: list[Row], notes: list[str]
) -> None:
    """A formula that no spreadsheet has computed would pass for an empty cell. Keep its text."""
    with closing(openpyxl.load_workbook(io.BytesIO(content), True)) as book:
        formulas = [
            cell
            for row in _stored_rows(book[name])
            for cell in row
            if cell.data_type == "f" and (cell.row, cell.column) in places
        ]
    for formula in formulas:
        cells = rows[formula.row - 1].cells
        cells.extend([""] * (formula.column - len(cells)))
        cells[formula.column - 1] = _as_cell(getattr(formula.value, "text", formula.value))
    if formulas:
        notes.append(
            f"Warning: The workbook stores no value for {counted(len(formulas), 'formula')}, first "
            f"in {formulas[0].coordinate}, so the formula's text was read. To compute the values, "
            "open the workbook in a spreadsheet and save it."
        )


def _as_cell(value: object) -> Cell:
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else value
    return "" if value is None else tidy(str(value)).strip()
