"""Columns and rows, as messages and notes name them."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from knockkit.base.checks import listing


def columns_named(names: Any) -> str:
    names = list(dict.fromkeys(names))
    return f"column{'s' * (len(names) > 1)} {listing(names)}"


def row_named(index: pd.Index, position: int) -> str:
    if isinstance(index.name, str):
        return f"{index.name} {index[position]}"
    if index.equals(pd.RangeIndex(len(index))):
        return f"row {position}, counting from 0"
    return f"the row labelled {index[position]}"


def joined(parts: Sequence[str], most: int = 20) -> str:
    rest = f"; and {len(parts) - most} more" if len(parts) > most else ""
    return "; ".join(parts[:most]) + rest
