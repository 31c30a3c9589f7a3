"""Rows that belong together, such as the visits of one patient."""

from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Indices, Mask
from knockkit.base.checks import counted, row_named
from knockkit.base.notes import Note, Severity
from knockkit.cells.reader import Reader, Spelt
from knockkit.cells.text import EXACT
from knockkit.design.frames import as_pandas
from knockkit.design.matrix import along_rows
from knockkit.design.roles import position_of

FEW_UNITS, FEWEST_UNITS = 40, 5
ROUNDED = Note(
    "The units are floats of 16 digits or more, so rounding may have joined some of them.",
    "Read them as text or as integers.",
    Severity.WRONG_RESULT,
)


def read_units(units: Any, X: Any, table: pd.DataFrame) -> tuple[pd.Series | None, int | None]:
    """Each row's label, and which of the table's columns holds them, if one does."""
    if units is None:
        return None, None
    if np.ndim(as_pandas(units)) and not (isinstance(units, tuple) and len(units) != len(table)):
        return along_rows("units", units, X, table.index), None
    return table.iloc[:, (j := position_of("units", units, table.columns))], j


def encode_units(labels: pd.Series, used: Mask, notes: list[str]) -> Indices | None:
    """Codes from 0 for the rows used, or None if no two share a unit."""
    of = "" if labels.name is None else f" of {labels.name!r}"
    rows = labels.index
    if labels.dtype.kind == "O":
        (labels,) = Reader(rows, as_text=[of]).read([of], [Spelt.of(labels)], [])
    elif labels.dtype.kind == "f" and labels.abs().max() > EXACT:
        notes.append(ROUNDED)
    if (unknown := labels.isna().to_numpy() & used).any():
        raise ValueError(
            f"The unit is missing in {counted(unknown.sum(), 'row')} (the first is "
            f"{row_named(rows, int(unknown.argmax()))}). Give each row a unit, a new one if it "
            "stands alone."
        )
    codes, distinct = pd.factorize(labels[used])
    if len(distinct) == len(codes):
        notes.append(f"Each unit{of} has one row, so the rows are taken as independent.")
        return None
    if len(distinct) < FEWEST_UNITS:
        raise ValueError(
            f"The rows form only {counted(len(distinct), 'unit')}{of}, and no test can rest on "
            f"fewer than {FEWEST_UNITS}. To allow for a few sites or batches, adjust for them."
        )
    notes.append(
        f"The {len(codes)} rows form {len(distinct)} units{of}. Rows within a unit may depend on "
        "each other, and the units are taken as independent."
    )
    notes += warn_if_few(len(distinct))
    return codes


def warn_if_few(count: int) -> list[Note]:
    finding = (
        f"There are only {count} units, and with fewer than {FEW_UNITS} the level is doubtful."
    )
    remedy = "Take the discoveries as leads, and confirm them on more units."
    return [Note(finding, remedy, Severity.DOUBTFUL_LEVEL)] if count < FEW_UNITS else []
