"""A table whose response stands in a second file, joined by the samples' names."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from knockkit.base.checks import counted, listing
from knockkit.base.notes import Note, Severity, as_note
from knockkit.cells.numbers import can_be_labels
from knockkit.tables.grid import Loaded, Options
from knockkit.tables.names import find_column, find_name
from knockkit.tables.reader import load

# The samples' names are among a table's first columns, and may be anywhere in the second file.
KEYS, KEYS_OF_THE_SECOND = 2, 200
# PLINK's fam file has no header, and these columns may be asked for by name too.
FAM = {"sex": "column 5", "phenotype": "column 6", "PHENO1": "column 6"}


def read_joined(
    file: Path, second: Path, wanted: Iterable[str], options: Options, main: Loaded | None = None
) -> pd.DataFrame:
    """The first file's table, less the samples' names, with the second's `wanted` columns.

    A wanted name that the second file lacks is left for the first to have. `main` is the first
    file, if that is read already; then the options are all for the second.
    """
    wanted, header = list(wanted), options.header or main is None
    main = main or load(file, replace(options, keys=KEYS))
    by_number = (re.fullmatch(r"(?i)column \d+", name) for name in wanted if name not in main.table)
    other = _load_second(second, options, header and not any(by_number))
    key, other_key, samples, rows = _matching(main, file, other, second)
    table = main.table.drop(columns=key) if key in main.table else main.table
    known = [*other.table.columns, *table.columns.difference(other.table.columns)]
    names = dict.fromkeys(find_name(name, known, "Either file", "column") for name in wanted)
    taken = [find_column(other.table, name) for name in names if name in other.table]
    if both := [name for name in taken if name in table]:
        raise ValueError(f"Both {file} and {second} have {listing(both)}. Rename it in one.")
    added = other.table[taken].reset_index(drop=True).reindex(rows).set_axis(table.index)

    notes = [*main.table.attrs["notes"]]
    notes += [as_note(note).within(f"In {second.name}") for note in other.table.attrs["notes"]]
    by = f"its column {other_key!r}" if other_key else "its rows' names"
    if spare := len(other.table) - int(np.sum(rows >= 0)):
        by += f", and {counted(spare, 'row')} there matched no sample"
    took = f"Took {listing(taken)} from {second.name}, and no other column."
    notes.append(f"{took} Rows were matched by {by}.")
    if lost := [name for name, row in zip(samples, rows, strict=True) if row < 0]:
        finding = (
            f"{second.name} has no row for {len(lost)} of {len(rows)} samples: {listing(lost)}."
        )
        remedy = "Check that both files spell the names alike."
        notes.append(Note(finding, remedy, Severity.UNUSED_DATA))
    joined = pd.concat([table, added], axis="columns")
    joined.attrs["notes"] = tuple(notes)
    return joined


def _load_second(file: Path, options: Options, header: bool) -> Loaded:
    """Read the second file. PLINK's family and individual ids may name its samples together."""
    is_fam = file.suffix.lower() in (".fam", ".tfam")
    plain = replace(options, sheet=None, transpose=False, keys=KEYS_OF_THE_SECOND)
    table, keys = load(file, replace(plain, header=header and not is_fam, may_lack_header=True))
    if is_fam and "column 6" in table:
        table = table.assign(**{name: table[column] for name, column in FAM.items()})
    by_role = {name.lstrip("#").upper(): cells for name, cells in keys}
    pair = [by_role.get(role, by_role.get(f"COLUMN {j}")) for j, role in ((1, "FID"), (2, "IID"))]
    if pair[0] and pair[1]:
        keys = [("IID", pair[1]), ("FID_IID", list(map("_".join, zip(*pair, strict=True)))), *keys]
    return Loaded(table, keys)


def _matching(
    main: Loaded, file: Path, other: Loaded, second: Path
) -> tuple[str, str, list[str], np.ndarray]:
    """Match the samples.

    Return the column of each file that names them, their names, and each one's row in the second
    file, or -1.
    """
    are_samples, errors = main.table.index.name == "sample", []
    keys = [pair for pair in main.keys if len(set(pair[1])) == len(pair[1])]
    keys = [pair for pair in keys if are_samples or _can_name(*pair)]
    # In a table FID and IID may both be distinct, and the second of them names the sample.
    keys = [pair for pair in keys if pair[0] == "IID"] + [pair for pair in keys if pair[0] != "IID"]
    for key, samples in keys if are_samples else keys[:1]:
        try:
            other_key, rows = _rows_of(key, samples, other, second)
        except ValueError as error:
            errors.append(error)
        else:
            return key, other_key, samples, rows
    raise (
        errors[0]
        if errors
        else ValueError(
            f"To join a second file, {file} must give each sample a name of its own: in its first "
            "column or, with --transpose, in its first row."
        )
    )


def _rows_of(key: str, samples: list[str], other: Loaded, file: Path) -> tuple[str, np.ndarray]:
    wanted = set(samples)
    found = [
        (name, cells)
        for name, cells in other.keys
        if 2 * len(wanted.intersection(cells)) > min(len(samples), len(cells))
    ]
    found = [pair for pair in found if key and pair[0].lstrip("#").lower() == key.lower()] or found
    found = [pair for pair in found if pair[0] or not _counts_rows(pair[1])] or found
    if not found:
        raise ValueError(
            f"No column of {file} holds the samples' names, such as {listing(samples[:3])}. Its "
            f"first has {listing(other.keys[0][1][:3])}. Spell them alike in both files. If the "
            "samples are the first file's columns, pass --transpose."
        )
    name, cells = found[0]
    if any(others != cells for _, others in found):
        raise ValueError(
            f"In {file}, each of {listing(name for name, _ in found)} could hold the samples' "
            "names. Keep only one of those columns."
        )
    places = pd.Series(range(len(cells)), index=cells).loc[[cell in wanted for cell in cells]]
    if len(twice := places.index[places.index.duplicated()].unique()):
        raise ValueError(f"{file} has several rows for {listing(twice)}. Keep one for each sample.")
    return name, places.reindex(samples, fill_value=-1).to_numpy()


def _can_name(key: str, cells: list[str]) -> bool:
    """Whether a column can name the samples. Fractions cannot, and nor can unnamed row numbers."""
    return can_be_labels(cells) and bool(key or not _counts_rows(cells))


def _counts_rows(cells: list[str]) -> bool:
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))
