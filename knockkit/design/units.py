"""Rows that belong together, such as the visits of one patient."""

from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Indices, Mask
from knockkit.base.checks import counted
from knockkit.design.frames import as_pandas
from knockkit.design.matrix import along_rows
from knockkit.design.roles import position_of
from knockkit.design.wording import row_named

FEW_UNITS, FEWEST_UNITS = 40, 5


def read_units(units: Any, X: Any, table: pd.DataFrame) -> tuple[pd.Series | None, Mask | None]:
    """Each row's label, and which of the table's columns holds them, if any does."""
    holds_them = np.zeros(table.shape[1], dtype=bool)
    if units is None:
        return None, None
    if np.ndim(as_pandas(units)) and not (isinstance(units, tuple) and len(units) != len(table)):
        return along_rows("units", units, X, table.index), holds_them
    holds_them[j := position_of("units", units, table.columns)] = True
    return table.iloc[:, j], holds_them


def encode_units(labels: pd.Series | None, used: Mask) -> tuple[Indices | None, tuple[str, ...]]:
    """Codes from 0 for the rows used, or None if no two share a unit. And notes."""
    if labels is None:
        return None, ()
    if (unknown := labels.isna().to_numpy() & used).any():
        raise ValueError(
            f"The unit is missing in {counted(unknown.sum(), 'row')} (the first is "
            f"{row_named(labels.index, int(unknown.argmax()))}). Give each row a unit, a new one "
            "if it stands alone."
        )
    codes, distinct = pd.factorize(labels[used])
    of = "" if labels.name is None else f" of {labels.name!r}"
    if len(distinct) == len(codes):
        return None, (f"Each unit{of} has one row, so the rows are taken as independent.",)
    if len(distinct) < FEWEST_UNITS:
        raise ValueError(
            f"The rows form only {counted(len(distinct), 'unit')}{of}, and no test can rest on "
            f"fewer than {FEWEST_UNITS}. To allow for a few sites or batches, adjust for them."
        )
    note = (
        f"The {len(codes)} rows form {len(distinct)} units{of}. Rows within a unit may depend on "
        "each other, and the units are taken as independent."
    )
    return codes, (note, *warn_if_few(len(distinct)))


def warn_if_few(count: int) -> tuple[str, ...]:
    warning = (
        f"Warning: There are only {count} units, and with fewer than {FEW_UNITS} the level is "
        "doubtful. Take the discoveries as leads, and confirm them on more units."
    )
    return (warning,) * (count < FEW_UNITS)
