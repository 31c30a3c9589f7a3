"""A table whose response stands in a second file, joined by the samples' names."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from knockkit.base.checks import counted, listing
from knockkit.tables.names import find_column, find_name
from knockkit.tables.numbers import can_be_labels
from knockkit.tables.options import Loaded, Options
from knockkit.tables.reader import load

# The samples' names are among a table's first columns, and may be anywhere in the second file.
KEYS, KEYS_OF_THE_SECOND = 2, 200


def read_joined(
    file: Path, second: Path, wanted: Iterable[str], options: Options, main: Loaded | None = None
) -> pd.DataFrame:
    """The first file's table, less the samples' names, with the second's `wanted` columns.

    A wanted name that the second file lacks is left for the first to have. `main` is the first
    file, if that is read already.
    """
    main = main or load(file, replace(options, keys=KEYS))
    plain = replace(options, sheet=None, header=True, transpose=False, keys=KEYS_OF_THE_SECOND)
    other = load(second, plain)
    key, samples = _sample_names(main, file)
    other_key, rows = _matching(key, samples, other, second)
    table = main.table.drop(columns=key) if key else main.table
    known = [*other.table.columns, *table.columns.difference(other.table.columns)]
    names = dict.fromkeys(find_name(name, known, "Either file", "column") for name in wanted)
    taken = [find_column(other.table, name) for name in names if name in other.table]
    if both := [name for name in taken if name in table]:
        raise ValueError(f"Both {file} and {second} have {listing(both)}. Rename it in one.")
    added = other.table[taken].reset_index(drop=True).reindex(rows).set_axis(table.index)

    notes = [*main.table.attrs["notes"]]
    notes += [f"{note} (In {second.name}.)" for note in other.table.attrs["notes"]]
    by = f"its column {other_key!r}" if other_key else "its rows' names"
    spare = len(other.table) - int(np.sum(rows >= 0))
    notes.append(
        f"Took {listing(taken)} from {second.name}, and no other column. Rows were matched by {by}"
        + f", and {counted(spare, 'row')} there matched no sample" * bool(spare)
        + "."
    )
    if lost := [name for name, row in zip(samples, rows, strict=True) if row < 0]:
        notes.append(
            f"Warning: {second.name} has no row for {len(lost)} of {len(rows)} samples: "
            f"{listing(lost)}. Check that both files spell the names alike."
        )
    joined = pd.concat([table, added], axis="columns")
    joined.attrs["notes"] = tuple(notes)
    return joined


def _sample_names(main: Loaded, file: Path) -> tuple[str, list[str]]:
    transposed = main.table.index.name == "sample"
    for key, names in main.keys:
        if len(set(names)) == len(names) and (transposed or _can_name(key, names)):
            return key, names
    raise ValueError(
        f"To join a second file, {file} must give each sample a name of its own: in its first "
        "column or, with --transpose, in its first row."
    )


def _matching(key: str, samples: list[str], other: Loaded, file: Path) -> tuple[str, np.ndarray]:
    """The column that holds the samples' names, and each sample's row in it or -1."""
    wanted = set(samples)
    found = [
        (name, cells)
        for name, cells in other.keys
        if 2 * len(wanted.intersection(cells)) > min(len(samples), len(cells))
    ]
    found = [pair for pair in found if key and pair[0].lower() == key.lower()] or found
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
    """Unnamed row numbers would join the files by position. Fractions are measurements."""
    return can_be_labels(cells) and bool(key or not _counts_rows(cells))


def _counts_rows(cells: list[str]) -> bool:
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))
