"""Stata, SPSS and SAS, with their value labels and missing codes."""

import datetime
import io
from pathlib import Path
from typing import Any

import pandas as pd
import pyreadstat

from knockkit.base.checks import listing
from knockkit.tables.grid import CATALOG, Options, check_size
from knockkit.tables.typed import labelled

READERS: dict[bytes, Any] = {
    b"$": pyreadstat.read_sav,
    b"H": pyreadstat.read_xport,
    b"\0": pyreadstat.read_sas7bdat,
}
DURATIONS = ("DTIME", "MTIME", "MMSS")


def read(content: bytes, file: Path, options: Options, notes: list[str]) -> pd.DataFrame:
    """Read the table. The library empties the cells that the file declares missing."""
    reader = READERS.get(content[:1], pyreadstat.read_dta)
    about = reader(io.BytesIO(content), metadataonly=True, encoding=options.encoding)[1]
    check_size(cells=(about.number_rows or 0) * about.number_columns)
    table, about = reader(io.BytesIO(content), encoding=options.encoding)
    if reader is pyreadstat.read_sav:
        ranges = reader(io.BytesIO(content), True, encoding=options.encoding, user_missing=True)
        if declared := list(ranges[1].missing_ranges):
            notes.append(f"The file's own codes for missing were applied to {listing(declared)}.")
    sets = about.value_labels
    if reader is pyreadstat.read_sas7bdat:
        sets = _catalog(file, options, notes)
    labels = {name: sets[key] for name, key in about.variable_to_label.items() if key in sets}
    ordinal = {name for name, scale in about.variable_measure.items() if scale == "ordinal"}
    times = [name for name, cells in table.items() if _holds_times_of_day(cells)]
    if times and reader is not pyreadstat.read_dta:
        how = {"usecols": times, "disable_datetime_conversion": True, "encoding": options.encoding}
        for name, seconds in reader(io.BytesIO(content), **how)[0].items():
            is_span = str(about.original_variable_types[name]).startswith(DURATIONS)
            if is_span or seconds.min() < 0 or seconds.max() >= 86400:
                table[name] = pd.to_timedelta(seconds, unit="s")
    return labelled(table, labels, ordinal, options.missing, notes)


def _holds_times_of_day(cells: pd.Series) -> bool:
    """Whether the library gave times of day.

    It does so for durations too, and drops their whole days.
    """
    return cells.dtype == object and isinstance(next(iter(cells.dropna()), None), datetime.time)


def _catalog(file: Path, options: Options, notes: list[str]) -> dict[str, dict]:
    """The value labels of a SAS file, which stand in a catalog beside it."""
    for catalog in (file.with_suffix(".sas7bcat"), file.with_name(CATALOG)):
        if catalog.is_file():
            notes.append(f"Value labels were looked up in {catalog.name}.")
            return pyreadstat.read_sas7bcat(catalog, encoding=options.encoding)[1].value_labels
    return {}
