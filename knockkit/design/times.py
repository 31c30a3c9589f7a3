"""Columns that tell the time, which are adjusted for: y and X may both drift with them."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats
from knockkit.base.checks import listing
from knockkit.cells.dates import read_dates
from knockkit.design.cells import BLANK_AMONG_NUMBERS, DATE
from knockkit.design.identifiers import counts_rows, holds_identifiers
from knockkit.design.matrix import holds_numbers
from knockkit.design.missing import MOST_ROWS_DROPPED
from knockkit.design.roles import Roles

TIME = re.compile(
    r"^t$|(^|[\W_])(time(step|point|stamp)?|date|period|step|tick|wave|cycle|epoch|second|minute|"
    r"hour|day|week|wk|month|quarter|year|yr)s?(no|nr|num|number|index|id)?($|[\W_\d])"
)
# Dates without a day, or without a century.
SHORT_FORMS = ("%Y-%m", "%b %Y", "%B %Y", "%b-%y", "%d/%m/%y", "%m/%d/%y", "%d.%m.%y", "%d-%b-%y")
NOTE = (
    "Taken for times, with dates counted in days: {}. A drift over time would make false "
    "discoveries, so such a column is adjusted for. To test it instead, name it in numeric=. Leave "
    "it out if it is a consequence of y, such as a date of discharge."
)


def adjust_for_times(table: pd.DataFrame, roles: Roles) -> tuple[pd.DataFrame, Roles, list[str]]:
    """Turn dates into days. Make covariates of them, and of row counters named as times."""
    numbers, names = holds_numbers(table), table.columns.tolist()
    is_time, days = np.zeros(len(names), dtype=bool), {}
    for j in np.flatnonzero(~roles.categorical & ~roles.aside).tolist():
        if numbers[j]:
            is_time[j] = _is_named_time(names[j]) and _is_counter(names[j], table.iloc[:, j])
        elif (found := _as_days(table.iloc[:, j])) is not None:
            is_time[j], days[j] = True, found
    if days:
        table = table.copy(deep=False)
        for j, found in days.items():
            table.isetitem(j, found)
    taken = is_time & ~roles.numeric & ~roles.adjusted
    roles = replace(
        roles, adjusted=roles.adjusted | taken, numeric=roles.numeric | is_time, times=is_time
    )
    return table, roles, [NOTE.format(listing(table.columns[taken]))] if taken.any() else []


def _is_named_time(name: Any) -> bool:
    """
    >>> [_is_named_time(name) for name in ("week", "studyDay", "time_index", "birthweight")]
    [True, True, True, False]
    """
    return isinstance(name, str) and bool(
        TIME.search(re.sub("(?<=[a-z])(?=[A-Z])", "_", name).lower())
    )


def _is_counter(name: str, cells: pd.Series) -> bool:
    """Whether the column would otherwise be left out, as the rows' numbers or identifiers."""
    values = cells.to_numpy(dtype=float, na_value=np.nan)
    return bool(
        counts_rows(values[:, None])[0] or (cells.is_unique and holds_identifiers(name, values))
    )


def _as_days(cells: pd.Series) -> Floats | None:
    """Days since the first date. None unless nearly every cell is a date with one reading."""
    if isinstance(cells.dtype, pd.PeriodDtype):
        cells = cells.dt.to_timestamp()
    elif cells.dtype.kind != "M":
        if isinstance(cells.dtype, pd.CategoricalDtype) or not _begins_with_date(cells):
            return None
        cells = _parsed(cells)
    if cells.isna().mean() > MOST_ROWS_DROPPED or cells.nunique() < 2:
        return None
    return ((cells - cells.min()) / pd.Timedelta(days=1)).to_numpy(dtype=float, na_value=np.nan)


def _begins_with_date(cells: pd.Series) -> bool:
    return any(DATE.fullmatch(str(cell).strip()) for cell in cells.iloc[:10])


def _parsed(cells: pd.Series) -> pd.Series:
    """The dates that the texts stand for, or none at all if day and month could be swapped."""
    texts = cells.astype(object).where(cells.notna(), "").map(str).str.strip()
    distinct = [text for text in texts.unique() if text.lower() not in BLANK_AMONG_NUMBERS]
    short = (pd.to_datetime(distinct, format=form, errors="coerce") for form in SHORT_FORMS)
    readings = read_dates(distinct) or [dates for dates in short if not dates.hasnans]
    dates = readings[0] if len(readings) == 1 else pd.DatetimeIndex([pd.NaT] * len(distinct))
    return pd.Series(dates, distinct).reindex(texts)
