"""A user's file as a DataFrame."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from knockkit.base.checks import check_choice
from knockkit.tables.columns import read_columns
from knockkit.tables.decoding import decode, read_bytes
from knockkit.tables.delimited import split_text
from knockkit.tables.grid import Grid
from knockkit.tables.layout import find_layout


def read_table(
    file: Path | str,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    missing: Collection[str] | None = None,
) -> pd.DataFrame:
    """Read a table as people save it: separated text, perhaps gzipped, or an .xlsx workbook.

    Columns come back as numbers, booleans, dates or text, with NaN for what is missing. The index
    is each row's line in the file, so that later messages can point to it. All that was decided or
    left out is in `.attrs["notes"]`. A file with two meanings raises a ValueError that names the
    option to settle it: where it says `--sheet`, pass `sheet=`.

    Parameters
    ----------
    sheet
        The name of a workbook's sheet, if more than one is filled.
    encoding
        Of text that is neither Unicode nor in the Western code page, such as "cp1251".
    decimal
        The decimal mark, "." or ",", of numbers such as 1,234 that can be read both ways.
    missing
        The exact spellings of "missing", in place of the usual ones. An empty cell always is.

    Examples
    --------
    >>> from knockkit.base.locations import DATA
    >>> table = read_table(DATA / "example.csv")
    >>> float(table.loc[2, "x1"]), table.attrs["notes"]
    (0.126, ())
    """
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    if missing is not None:
        missing = {missing} if isinstance(missing, str) else set(map(str, missing))
    file = Path(file).expanduser()
    if not file.exists() or file.is_dir():
        raise ValueError(f"There is no file {file}. Check its name and folder.")
    notes: list[str] = []
    try:
        grid = _read_grid(file, sheet, encoding, notes)
        layout = find_layout(grid, notes)
        table = read_columns(grid, layout, decimal, missing, notes)
    except ValueError as error:
        raise ValueError(f"Cannot read {file}. {error}") from None
    if _ends_with_sums(table):
        notes.append(
            f"Warning: The last row ({grid.unit} {layout.lines[-1]}) holds the sums of the rows "
            "above it, and was read as data. If it is a total, delete it."
        )
    table.index = pd.Index(layout.lines, name=grid.unit)
    table.attrs["notes"] = tuple(notes)
    return table


def _read_grid(file: Path, sheet: str | None, encoding: str | None, notes: list[str]) -> Grid:
    """The content tells the kind of file, whatever its name says."""
    content = read_bytes(file)
    if content.startswith(b"PK\x03\x04"):
        from knockkit.tables.workbook import read_sheet

        return read_sheet(content, sheet, notes)
    if sheet is not None:
        raise ValueError("It is not a workbook, so it has no sheets. Leave out --sheet.")
    text = decode(content, encoding, notes)
    del content
    return split_text(text, notes)


def _ends_with_sums(table: pd.DataFrame) -> bool:
    values = table.select_dtypes("number").to_numpy(dtype=float)
    values = values[:, np.isfinite(values[-1]) & ~np.isinf(values).any(axis=0)]
    # In a column with only one or two values besides zero, the last may be the sum by chance.
    telling = np.count_nonzero(np.nan_to_num(values[:-1]), axis=0) > 2
    agree = np.isclose(np.nansum(values[:-1], axis=0), values[-1], rtol=1e-3)
    return bool(np.sum(agree & telling) > max(1, telling.sum() / 2))
