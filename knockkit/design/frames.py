"""Other libraries' tables and columns, such as polars' and pyarrow's, as pandas objects."""

from typing import Any

import numpy as np
import pandas as pd

from knockkit.cells.text import EXACT

NATIVE = np.ndarray | pd.DataFrame | pd.Series | pd.Categorical | list | tuple | str | None


def as_pandas(data: Any) -> Any:
    """Convert another library's table or column, with its names and types.

    Anything else is returned as it is.
    """
    if isinstance(data, NATIVE):
        return data
    import narwhals.stable.v2 as nw

    wrapped = nw.from_native(data, allow_series=True, pass_through=True)
    if isinstance(wrapped, nw.LazyFrame):
        wrapped = wrapped.collect()
    if isinstance(wrapped, nw.DataFrame):
        return pd.DataFrame({name: _column(wrapped[name]) for name in wrapped.columns})
    return _column(wrapped) if isinstance(wrapped, nw.Series) else data


def _column(series: Any) -> pd.Series:
    """Convert one column. polars' own conversion of a whole table would need pyarrow."""
    import narwhals.stable.v2 as nw

    if series.dtype == nw.Enum:
        values = pd.Categorical(series.to_list(), list(series.dtype.categories), True)
    elif nw.is_ordered_categorical(series):
        values = pd.Categorical(series.to_list(), series.cat.get_categories().to_list(), True)
    elif series.dtype == nw.Categorical:
        values = pd.Categorical(series.to_list())
    elif series.dtype == nw.Boolean and series.null_count():
        values = pd.array(series.to_list(), dtype="boolean")
    elif series.dtype.is_integer() and series.null_count():
        values = pd.array(series.to_list())  # As floats, long identifiers would be rounded.
    elif series.dtype == nw.Decimal:
        values = series.cast(nw.Float64).to_numpy()
        values = series.to_list() if (np.abs(values) >= EXACT).any() else values
    else:
        values = series.to_list() if series.dtype.is_nested() else series.to_numpy()
    return pd.Series(values, name=series.name or None)
