"""A table from a file that states its columns' types, in the form that text files are given."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.checks import listing
from knockkit.base.notes import Note, Severity
from knockkit.cells.dates import read_dates
from knockkit.cells.missing import MissingValues
from knockkit.cells.numbers import is_whole
from knockkit.cells.text import EXACT, as_cell
from knockkit.tables.grid import Loaded, Options
from knockkit.tables.transposed import distinct_names


def from_frame(stored: pd.DataFrame, options: Options, notes: list[str]) -> Loaded:
    if not (options.header or options.may_lack_header):
        raise ValueError("It names its columns itself. Leave out --no-header.")
    if stored.empty:
        raise ValueError("It is empty. Save or export the table again.")
    if any(name is not None for name in stored.index.names):
        stored = stored.reset_index(allow_duplicates=True)
    names = [" ".join(str(name).split()) for name in stored.columns]
    counts_rows = stored.index.dtype.kind in "iu"
    if options.transpose:
        stored = _transposed(stored.set_axis(names, axis="columns"), counts_rows, notes)
        names, index = stored.columns.tolist(), stored.index
        keys = [("", index.tolist())]
    else:
        index = pd.RangeIndex(1, len(stored) + 1, name="row")
        first = range(min(options.keys, len(names)))
        keys = [("", _spelt(stored.index))] if options.keys else []
        keys += [(names[j], _spelt(stored.iloc[:, j])) for j in first]
        if not counts_rows:
            notes.append(f"Left out the rows' names ({listing(_spelt(stored.index[:3]))}, ...).")
    columns, coded = [], defaultdict(list)
    for name, (_, column) in zip(names, stored.items(), strict=True):
        values, found = _column(column, options.missing)
        columns.append(values)
        for word in found:
            coded[word].append(name)
    notes += [f"{word!r} was read as missing in {listing(some)}." for word, some in coded.items()]
    return Loaded(side_by_side(columns, names, index), keys)


def side_by_side(columns: list[Any], names: list[str], index: pd.Index) -> pd.DataFrame:
    """Join the columns in a table. Those of one type go in as one array, which is much faster."""
    places = defaultdict(list)
    for j, column in enumerate(columns):
        places[column.dtype if isinstance(column, np.ndarray) else j].append(j)
    parts = [
        pd.DataFrame(np.array([columns[j] for j in some]).T, columns=some, copy=False)
        if isinstance(kind, np.dtype)
        else columns[kind].to_frame(kind)
        for kind, some in places.items()
    ]
    table = pd.concat(parts, axis="columns").sort_index(axis="columns") if parts[1:] else parts[0]
    table.index, table.columns = index, pd.Index(names)
    return table


def labelled(
    table: pd.DataFrame,
    labels: dict[Any, dict],
    ordinal: set,
    missing: MissingValues,
    notes: list[str],
) -> pd.DataFrame:
    """Replace a column's codes by their labels, if each has one. Otherwise warn."""
    changed, partly = [], []
    for name, words in labels.items():
        seen = [code for code in sorted(table[name].dropna().unique().tolist()) if code != ""]
        codes = [code for code in seen if missing.usual or missing.spelling(as_cell(code)) is None]
        known = {code: word for code in codes if (word := as_cell(words.get(code)))}
        if known and len(known) == len(codes):
            if len(set(known.values())) < len(known):
                known = {code: f"{word} ({as_cell(code)})" for code, word in known.items()}
            table[name] = pd.Categorical(table[name].map(known), [*known.values()], name in ordinal)
            changed.append(name)
        else:
            partly += [f"{name}: {as_cell(code)} = {word}" for code, word in known.items()]
    if changed:
        notes.append(f"Value labels were read in place of the codes in {listing(changed)}.")
    if partly:
        finding = (
            f"Only some values have a label, so these were read as they stand: {listing(partly)}."
        )
        remedy = "If one means missing, list it after --missing."
        notes.append(Note(finding, remedy, Severity.WRONG_RESULT))
    return table


def _transposed(stored: pd.DataFrame, counts_rows: bool, notes: list[str]) -> pd.DataFrame:
    """Transpose the table. The variables take the rows' names, or else the first column's."""
    variables = stored.iloc[:, 0] if counts_rows else stored.index
    samples = stored.iloc[:, int(counts_rows) :]
    numbers = samples.select_dtypes(["number", "bool"])
    if numbers.empty:
        raise ValueError("It has no columns of numbers, so --transpose leaves no samples.")
    if len(wordy := samples.columns.difference(numbers.columns, sort=False)):
        notes.append(f"Left out, for not holding numbers: the file's columns {listing(wordy)}.")
    return pd.DataFrame(
        numbers.to_numpy(dtype=float, na_value=np.nan).T,
        index=numbers.columns.rename("sample"),
        columns=distinct_names(_spelt(variables), notes),
    )


def _column(column: pd.Series, missing: MissingValues) -> tuple[Any, list[str]]:
    """The column's values, and which of the user's codes for missing it held."""
    kind = column.dtype.kind
    first = next(iter(column.dropna()), None) if column.dtype == object else None
    if kind in "iuf" or isinstance(first, Decimal | int) or (kind == "b" and column.hasnans):
        values = column.astype(float).to_numpy(copy=True)
        found = missing.blank(values)
        if kind != "f" and (np.abs(values) >= EXACT).any():  # A float would round them.
            exact = column.astype({"i": "Int64", "u": "UInt64"}.get(kind, object))
            return exact.mask(np.isnan(values)).reset_index(drop=True), found
        return values.astype(np.int64) if is_whole(values) else values, found
    if kind in "bmM" or isinstance(first, list | dict | np.ndarray):
        return column.reset_index(drop=True), []
    cells = {cell: str(as_cell(cell)) for cell in column.dropna().unique()}
    words = {cell: missing.spelling(text) for cell, text in cells.items() if not missing.usual}
    kept = {cell: text for cell, text in cells.items() if text and words.get(cell) is None}
    found = sorted(set(filter(None, words.values())))
    text = column.reset_index(drop=True).astype(object).map(kept)
    if isinstance(column.dtype, pd.CategoricalDtype):
        order = dict.fromkeys(kept[cell] for cell in column.cat.categories if cell in kept)
        return text.astype(pd.CategoricalDtype(list(order), column.cat.ordered)), found
    if kept and len(dates := read_dates(kept.values())) == 1:
        return text.map(dict(zip(kept.values(), dates[0], strict=True))), found
    return text, found


def _spelt(values: Any) -> list[str]:
    return ["" if pd.isna(value) else str(as_cell(value)) for value in values.tolist()]
