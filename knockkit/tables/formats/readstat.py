"""Stata, SPSS and SAS, with their value labels and missing codes."""

import io
from pathlib import Path
from typing import Any

import pandas as pd
import pyreadstat

from knockkit.base.checks import listing
from knockkit.tables.grid import check_size
from knockkit.tables.options import Options
from knockkit.tables.sheets import as_cell

READERS: dict[bytes, Any] = {
    b"$": pyreadstat.read_sav,
    b"H": pyreadstat.read_xport,
    b"\0": pyreadstat.read_sas7bdat,
}


def read(content: bytes, file: Path, options: Options, notes: list[str]) -> pd.DataFrame:
    """The library empties the cells that the file declares missing."""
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
    return _labelled(table, labels, options, notes)


def _catalog(file: Path, options: Options, notes: list[str]) -> dict[str, dict]:
    """SAS keeps value labels in a file of their own."""
    for catalog in (file.with_suffix(".sas7bcat"), file.with_name("formats.sas7bcat")):
        if catalog.is_file():
            notes.append(f"Value labels were looked up in {catalog.name}.")
            return pyreadstat.read_sas7bcat(catalog, encoding=options.encoding)[1].value_labels
    return {}


def _labelled(
    table: pd.DataFrame, labels: dict[str, dict], options: Options, notes: list[str]
) -> pd.DataFrame:
    """Codes become labels if each has one. Else labels mark a scale's ends or special codes."""
    changed, partly = {}, []
    for name, words in labels.items():
        seen = [code for code in sorted(table[name].dropna().unique().tolist()) if code != ""]
        codes = [code for code in seen if options.gaps.spelling(code) is None or options.gaps.usual]
        known = {code: word for code in codes if (word := as_cell(words.get(code)))}
        if known and len(known) == len(codes):
            if len(set(known.values())) < len(known):
                known = {code: f"{word} ({as_cell(code)})" for code, word in known.items()}
            changed[name] = pd.Categorical(table[name].map(known), list(known.values()))
        else:
            partly += [f"{name}: {as_cell(code)} = {word}" for code, word in known.items()]
    if changed:
        notes.append(f"Value labels were read in place of the codes in {listing(changed)}.")
    if partly:
        notes.append(
            f"Warning: Only some values have a label, so these were read as they stand: "
            f"{listing(partly)}. If one means missing, list it after --missing."
        )
    for name, column in changed.items():
        table[name] = column
    return table
