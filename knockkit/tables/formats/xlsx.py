"""From an .xlsx workbook to a grid."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL

from knockkit.base.checks import counted
from knockkit.base.notes import Note, Severity
from knockkit.cells.text import Cell, as_cell
from knockkit.tables.decoding import SAVE_AGAIN
from knockkit.tables.grid import Grid, Options, Row, check_size
from knockkit.tables.names import choose_sheet
from knockkit.tables.packing import check_archive

MOST_ROWS = 2**20  # The format's own limit.
# An XML parser's error is a SyntaxError.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, OSError, SyntaxError, TypeError)


def read(content: bytes, file: Path, options: Options, notes: list[str]) -> Grid:
    try:
        check_archive(zipfile.ZipFile(io.BytesIO(content)))
        with warnings.catch_warnings():
            # They are about styles and extensions, which hold no values.
            warnings.filterwarnings("ignore", module="openpyxl")
            return Grid(_rows(content, options.sheet, notes), separator=None)
    except DAMAGE:
        raise ValueError(
            f"It is a damaged workbook, or an archive of several files to unpack. {SAVE_AGAIN}"
        ) from None


def _rows(content: bytes, sheet: str | None, notes: list[str]) -> list[Row]:
    rows: dict[int, list[Cell]] = {}
    valueless, width, letters = [], 0, 0
    with closing(openpyxl.load_workbook(io.BytesIO(content), True, data_only=True)) as book:
        names = [page.title for page in book.worksheets]
        name = choose_sheet(names, lambda name: _is_filled(book[name]), sheet, notes)
        for line, stored in _stored_rows(book[name]):
            cells = [as_cell(cell.value) for cell in stored]
            while cells and not cells[-1]:
                cells.pop()
            rows |= {line: cells} if cells else {}
            valueless += [(line, cell.column) for cell in stored if _may_be_formula(cell)]
            width = max(width, len(cells))
            letters += sum(len(cell) for cell in cells if isinstance(cell, str))
            check_size(letters, cells=max(len(rows) * width, len(valueless)))
    if valueless:
        _show_formulas(content, name, set(valueless), rows, notes)
    width = max(map(len, rows.values()), default=0)
    for cells in rows.values():
        cells.extend([""] * (width - len(cells)))
    return [Row(line, rows.get(line, [])) for line in range(1, max(rows, default=0) + 1)]


def _is_filled(page: Any) -> bool:
    return any(as_cell(cell.value) for _, row in _stored_rows(page) for cell in row)


def _stored_rows(page: Any) -> Iterator[tuple[int, Any]]:
    page.reset_dimensions()  # Some programs declare a size that leaves cells out.
    for line, row in enumerate(page.iter_rows(), start=1):
        if line > MOST_ROWS:
            raise ValueError(
                f"It is too large or damaged: a row is past {MOST_ROWS:,}. {SAVE_AGAIN}"
            )
        if row:
            yield line, row


def _may_be_formula(cell: Any) -> bool:
    return cell is not EMPTY_CELL and cell.value is None and cell.data_type == "n"


def _show_formulas(
    content: bytes, name: str, places: set[tuple[int, int]], rows: dict[int, list], notes: list[str]
) -> None:
    """A formula that no spreadsheet has computed would pass for an empty cell. Keep its text."""
    with closing(openpyxl.load_workbook(io.BytesIO(content), True)) as book:
        formulas = [
            cell
            for _, row in _stored_rows(book[name])
            for cell in row
            if cell.data_type == "f" and (cell.row, cell.column) in places
        ]
    for formula in formulas:
        cells = rows.setdefault(formula.row, [])
        cells.extend([""] * (formula.column - len(cells)))
        cells[formula.column - 1] = as_cell(getattr(formula.value, "text", formula.value))
    if formulas:
        finding = (
            f"The workbook stores no value for {counted(len(formulas), 'formula')}, first in "
            f"{formulas[0].coordinate}, so the formula's text was read."
        )
        remedy = "To compute the values, open the workbook in a spreadsheet and save it."
        notes.append(Note(finding, remedy, Severity.WRONG_RESULT))
