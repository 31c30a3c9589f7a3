"""R's .rds, and an .RData that holds one table.

The library parses the file. Its own conversion loses repeated names and knows few of R's classes.
"""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from rdata.parser import parse_data

from knockkit.base.checks import listing
from knockkit.cells.text import as_cell
from knockkit.tables.grid import Options, check_size
from knockkit.tables.typed import labelled

# The flags by which a string names its own encoding.
ENCODINGS = {4: "cp1252", 8: "utf-8"}
WANTED = {"class", "names", "row.names", "dim", "dimnames", "levels", "units"}
WANTED |= {"labels", "na_values", "na_range"}
SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86400, "weeks": 604800}


def read(content: bytes, file: Path, options: Options, notes: list[str]) -> pd.DataFrame:
    is_workspace = content.startswith(b"RDX")
    parsed = parse_data(content, expand_altrep=False, extension=".rda" if is_workspace else ".rds")
    reader = _Reader(options.encoding or parsed.extra.encoding or "utf-8")
    objects = reader.pairs(parsed.object) if is_workspace else {"": parsed.object}
    tables = {name: one for name, one in objects.items() if reader.is_table(one)}
    if len(tables) != 1:
        found = f"the tables {listing(tables)}" if tables else "no data frame or matrix"
        raise ValueError(f"It holds {found}. In R, save one data frame with saveRDS.")
    (stored,) = tables.values()
    about, names, columns = reader.attributes(stored), [], []
    for name, values, own in reader.columns("", stored):
        if "POSIXlt" in own.get("class", []):
            raise ValueError(f"Its column {name!r} is a POSIXlt. In R, convert it by as.POSIXct.")
        column = pd.Series(_typed(values, own))
        if "na_values" in own or "na_range" in own:
            in_range = "na_range" in own and column.between(*own["na_range"])
            column = column.mask(column.isin(own.get("na_values", [])) | in_range)
            notes.append(f"The file's own codes for missing were applied to {name!r}.")
        if "labels" in own:
            labels = {name: own["labels"]}
            column = labelled(column.to_frame(name), labels, set(), options.missing, notes)[name]
        names.append(name)
        columns.append(column)
    if len(set(map(len, columns))) > 1:
        raise ValueError("Its columns differ in length. In R, keep only the plain vectors.")
    table = pd.DataFrame(dict(enumerate(columns))).set_axis(names, axis="columns")
    rows = about.get("row.names", about.get("dimnames", [None])[0])
    # R writes the names 1, 2, ..., n as NA and -n.
    return table if rows is None or pd.isna(rows).any() else table.set_axis(rows.tolist())


class _Reader:
    """Turns the parsed objects into arrays, and counts the cells before it makes them."""

    def __init__(self, encoding: str) -> None:
        self.encoding, self.width = encoding, 1

    def columns(self, name: str, stored: Any) -> Iterator[tuple[str, Any, dict]]:
        """Each column's name, values and attributes. A matrix gives several, such as surv.time."""
        about = self.attributes(stored)
        if "data.frame" in about.get("class", []):
            self.width = max(self.width, len(stored.value))
            for own, column in zip(about.get("names", []), stored.value, strict=True):
                yield from self.columns(f"{name}.{own}" if name else own, column)
        elif len(about.get("dim", [])) == 2:
            matrix = self.vector(stored).reshape(about["dim"], order="F")
            if (names := about.get("dimnames", [None, None])[1]) is None:
                names = np.arange(matrix.shape[1]) + bool(name)
            if name:
                names = [name] if len(names) == 1 else [f"{name}.{own}" for own in names]
            yield from ((own, values, {}) for own, values in zip(names, matrix.T, strict=True))
        else:
            yield name, self.vector(stored), about

    def is_table(self, stored: Any) -> bool:
        about = self.attributes(stored)
        return "data.frame" in about.get("class", []) or len(about.get("dim", [])) == 2

    def attributes(self, stored: Any) -> dict[str, Any]:
        pairs = self.pairs(stored.value[2] if _kind(stored) == "ALTREP" else stored.attributes)
        about = {name: self.vector(value) for name, value in pairs.items() if name in WANTED}
        if "labels" in about:
            words = self.attributes(pairs["labels"]).get("names", [])
            about["labels"] = dict(zip(about["labels"].tolist(), words, strict=False))
        return about

    def pairs(self, link: Any) -> dict[str, Any]:
        found = {}
        while _kind(link) == "LIST":
            found[self.vector(link.tag) if link.tag else ""], link = link.value
        return found

    def vector(self, stored: Any) -> Any:
        stored = stored.referenced_object or stored
        kind, value = _kind(stored), stored.value
        if kind == "CHAR" and value is not None:
            named = [name for flag, name in ENCODINGS.items() if stored.info.gp & flag]
            for encoding in (*named, self.encoding, "utf-8", "latin-1"):
                with suppress(UnicodeError, LookupError):
                    return value.decode(encoding)
        if kind == "SYM":
            return self.vector(value)
        if kind in ("STR", "VEC"):
            return np.fromiter(map(self.vector, value), object, len(value))
        if kind == "ALTREP" and self.vector(value[0].value[0]).startswith("compact"):
            count, first, step = value[1].value
            check_size(cells=count * self.width)
            return first + step * np.arange(count)
        if kind == "ALTREP":  # It wraps a vector, or will turn one into text when asked.
            return self.vector(value[1].value[0])
        return np.ma.filled(value.astype(float), np.nan) if np.ma.isMaskedArray(value) else value


def _kind(stored: Any) -> str:
    return "" if stored is None else stored.info.type.name


def _typed(values: Any, about: dict[str, Any]) -> Any:
    classes = list(about.get("class", []))
    if "factor" in classes:  # addNA makes a level of the missing values.
        levels = [
            "(missing)" if level is None else str(as_cell(level)) for level in about["levels"]
        ]
        labels = np.array([None, *levels])[np.nan_to_num(values).astype(int)]
        return pd.Categorical(labels, list(dict.fromkeys(levels)), "ordered" in classes)
    if "integer64" in classes:
        whole = values.astype(float).view(np.int64)
        return pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min)
    if "Date" in classes or "POSIXct" in classes:
        finite = np.where(np.isfinite(values), values, np.nan)
        return pd.to_datetime(finite, unit="D" if "Date" in classes else "s")
    if "difftime" in classes:
        return pd.to_timedelta(values * SECONDS[about["units"][0]], unit="s")
    return values
