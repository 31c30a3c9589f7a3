"""A user's file as a DataFrame."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from knockkit.base.checks import check_choice
from knockkit.base.notes import Note, Severity
from knockkit.cells.missing import MissingValues
from knockkit.cells.reader import Bare, Reader, Spelt
from knockkit.parallel.progress import waiting
from knockkit.tables import formats
from knockkit.tables.bulk import bulk_layout
from knockkit.tables.decoding import decode
from knockkit.tables.delimited import foresee_size, split_text
from knockkit.tables.genotypes import genotype_format, load_genotypes
from knockkit.tables.grid import CATALOG, Loaded, Options
from knockkit.tables.layout import find_layout
from knockkit.tables.packing import read_bytes
from knockkit.tables.typed import from_frame, side_by_side


def read_table(
    file: Path | str,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    missing: Collection[str] | None = None,
    header: bool = True,
    transpose: bool = False,
) -> pd.DataFrame:
    """Read a table as people save it: text, a workbook, or a statistics program's file.

    The content tells the format, whatever the file's name. docs/files.md has the rules.

    Parameters
    ----------
    file : path or str
        The file, which may be packed by gzip, bzip2, xz or zip.
    sheet : str, optional
        The name of a workbook's sheet. It is needed if more than one is filled.
    encoding : str, optional
        The encoding of text that is neither Unicode nor in the Western code page, such as "cp1251".
    decimal : {".", ","}, optional
        The decimal mark. It is needed for numbers such as 1,234 if no others settle their meaning.
    missing : collection of str, optional
        The words and numbers that mean "missing", in place of the usual ones. An empty cell is
        always missing.
    header : bool, default True
        Whether a row names the columns. If not, they are "column 1", "column 2" and so on.
    transpose : bool, default False
        Whether each row of the file is a variable, named in the first column.

    Returns
    -------
    pandas.DataFrame
        Columns of numbers, booleans, dates, durations or text, with NaN for what is missing. The
        index is each row's line in the file, so that later messages can point to it, or with
        `transpose` the samples' names. All that was decided or left out is in ``.attrs["notes"]``.

    Raises
    ------
    ValueError
        If the file is damaged, is too large or has two meanings. The message names the flag that
        settles it: where it says ``--sheet``, pass ``sheet=``.

    See Also
    --------
    knockkit.tables.read_genotypes : Read a PLINK or VCF file, with its map.
    knockkit.select : Find the columns that matter.

    Examples
    --------
    >>> from knockkit.base.locations import DATA
    >>> table = read_table(DATA / "example.csv")
    >>> float(table.loc[2, "x1"]), table.attrs["notes"]
    (0.126, ())
    """
    return load(file, as_options(sheet, encoding, decimal, missing, header, transpose)).table


def as_options(
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    missing: Collection[str] | None = None,
    header: bool = True,
    transpose: bool = False,
) -> Options:
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    return Options(
        sheet, encoding, decimal, MissingValues(missing, decimal), bool(header), bool(transpose)
    )


def load(file: Path | str, options: Options) -> Loaded:
    file = Path(file).expanduser()
    if not file.exists() or file.is_dir():
        raise ValueError(f"There is no file {file}. Check its name and folder.")
    if genotype_format(file):
        return load_genotypes(file)[0]
    notes: list[str] = []
    try:
        with waiting("Reading", None):
            loaded = _read(file, options, notes)
    except ValueError as error:
        raise ValueError(f"Cannot read {file}. {error}") from None
    except MemoryError:
        raise MemoryError(
            f"The memory ran out while reading {file}. Close other programs, or save only the "
            "columns that you need or a random sample of the rows."
        ) from None
    if _ends_with_sums(table := loaded.table):
        row = f"{table.index.name} {table.index[-1]}"
        finding = f"The last row ({row}) holds the sums of the rows above it, and was read as data."
        notes.append(Note(finding, "If it is a total, delete it.", Severity.WRONG_RESULT))
    table.attrs["notes"] = tuple(notes)
    return loaded


def files_read(file: Path) -> list[Path]:
    """The file, and the companion files that a reader may open, such as PLINK's .bim and .fam."""
    file = file.expanduser()
    beside = [file.with_suffix(end) for end in (".bed", ".bim", ".fam", ".sas7bcat")]
    beside += [file.with_name(name) for name in (f"{file.name}.tbi", f"{file.name}.csi", CATALOG)]
    return [file, *filter(Path.exists, beside)]


def _read(file: Path, options: Options, notes: list[str]) -> Loaded:
    """Read the file in the format that its content shows, whatever its name says."""
    content = read_bytes(file, foresee_size)
    kind = formats.recognise(content)
    if options.sheet is not None and not (kind and kind.has_sheets):
        raise ValueError("It is not a workbook, so it has no sheets. Leave out --sheet.")
    if kind is None:
        characters = decode(content, options.encoding, notes)
        del content
        text = split_text(characters, notes)
        del characters
        layout = bulk_layout(text, options, notes) or find_layout(text.grid(notes), options, notes)
        separator = text.separator
        del text
    elif kind.has_sheets:
        grid, separator = kind.read(content, file, options, notes), ""
        layout = find_layout(grid, options, notes)
    else:
        return from_frame(kind.read(content, file, options, notes), options, notes)
    spelt = [cells if isinstance(cells, Bare) else Spelt.of(cells) for cells in layout.columns]
    reader = Reader(layout.index, options.missing, options.decimal, separator)
    columns = reader.read(layout.names, spelt, notes)
    return Loaded(side_by_side(columns, layout.names, layout.index), layout.keys)


def _ends_with_sums(table: pd.DataFrame) -> bool:
    numbers = [column for _, column in table.iloc[:, :30].items() if column.dtype.kind in "if"]
    telling = agree = 0
    for values in (column.to_numpy(dtype=float, na_value=np.nan) for column in numbers):
        # Skip a column with at most two nonzero values above its last, which could then equal their
        # sum by chance.
        above = values[:-1] if np.isfinite(values).all() else values[:-1][np.isfinite(values[:-1])]
        if np.isfinite(values[-1]) and np.count_nonzero(above) > 2:
            telling, agree = telling + 1, agree + np.isclose(above.sum(), values[-1], rtol=1e-3)
    return bool(agree > max(1, telling / 2))
