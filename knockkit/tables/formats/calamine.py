"""From an .xls or .ods workbook to a grid."""

import io
import zipfile
from pathlib import Path

from python_calamine import CalamineWorkbook

from knockkit.tables.grid import Grid, Row, check_size
from knockkit.tables.options import Options
from knockkit.tables.sheets import as_cell, choose_sheet


def read(content: bytes, file: Path, options: Options, notes: list[str]) -> Grid:
    if content.startswith(b"PK"):
        check_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()))
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    name = choose_sheet(list(sheets), lambda name: sheets[name].height > 0, options.sheet, notes)
    last_row, last_column = sheets[name].end or (0, 0)
    check_size(cells=(last_row + 1) * (last_column + 1))
    stored = sheets[name].to_python(skip_empty_area=False)
    rows = [Row(line, list(map(as_cell, cells))) for line, cells in enumerate(stored, start=1)]
    return Grid(rows, separator=None)
