"""Columns of dates."""

import re
import warnings
from collections.abc import Collection

import pandas as pd
from pandas.tseries.api import guess_datetime_format

TIME = r"(?:[T ]\d\d?:\d\d.*)?"
ISO = re.compile(r"\d{4}-\d\d-\d\d" + TIME)
NO_ZONE = re.compile(r"[T ]\d\d?:[\d:.]+$")
LOCAL = re.compile(
    r"(?:\d{4}/\d\d?/\d\d?|\d\d?([-./ ])(?:\d\d?|[A-Za-z]{3,9})\1\d{4}|[A-Za-z]{3,9} \d\d?, \d{4})"
    + TIME
)


def read_dates(cells: Collection[object]) -> list[pd.DatetimeIndex]:
    """Every way to read all the cells as dates: none, one, or two if day and month can swap.

    A time with a zone is given in UTC.
    """
    texts = [str(cell) for cell in cells]
    readings: list[pd.DatetimeIndex] = []
    for form in _formats(texts):
        if form == "ISO8601":  # Before pandas 3, a time without a zone took the last zone seen.
            texts = [NO_ZONE.sub(r"\g<0>Z", text) for text in texts]
        dates = pd.to_datetime(texts, format=form, errors="coerce", utc=True).tz_localize(None)
        if not dates.hasnans and not any(dates.equals(other) for other in readings):
            readings.append(dates)
    return readings


def _formats(texts: list[str]) -> list[str]:
    if all(map(ISO.fullmatch, texts)):
        return ["ISO8601"]
    if not all(map(LOCAL.fullmatch, texts)):
        return []
    first = texts[0]
    # Nobody writes the day before the month after a year, or the month first with points.
    orders = [False] if first[:4].isdigit() else [True] if "." in first[:3] else [True, False]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # That only the other order fits.
        forms = [guess_datetime_format(first, dayfirst=order) for order in orders]
    # May is both a month's name and its abbreviation.
    return [each for form in forms if form for each in (form, form.replace("%B", "%b"))]
