"""Columns of dates and of durations."""

import re
import warnings
from collections.abc import Collection

import pandas as pd
from pandas.tseries.api import guess_datetime_format

_CLOCK = r"(?:[T ]\d\d?:\d\d.*)?"
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_FULL = rf"\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?[-./ ](\d\d?|{_MONTH})[-./ ]\d{{4}}"
_FULL += rf"|{_MONTH} \d\d?,? \d{{4}}"
_SHORT = r"\d\d?/\d\d?/\d\d|\d\d\.\d\d\.\d\d|(19|20)\d\d-(0\d|1[0-2])"
_SHORT += rf"|(\d\d?[- ]?)?{_MONTH}[- ]?\d\d(\d\d)?"
ISO = re.compile(r"\d{4}-\d\d-\d\d" + _CLOCK)
NO_ZONE = re.compile(r"[T ]\d\d?:[\d:.]+$")
FULL = re.compile(f"({_FULL}){_CLOCK}", re.IGNORECASE)
# Whatever is meant as a date or as a time of day, whether or not it can be read.
DATE_LIKE = re.compile(rf"({_FULL}|{_SHORT}){_CLOCK}|\d\d?:\d\d(:[\d.]+)?( ?[ap]m)?", re.IGNORECASE)
# Dates without a day, without a century, or as Stata and SAS print them.
SHORT_FORMS = ["%Y-%m", "%b %Y", "%B %Y", "%b-%y", "%d/%m/%y", "%m/%d/%y", "%d.%m.%y"]
SHORT_FORMS += ["%d-%b-%y", "%d%b%Y"]
DURATION = re.compile(
    r"(?:(-?\d{1,5}) days?,?|(?=\d+:))(?: ?\+?(\d{1,6}):(\d\d):(\d\d(?:\.\d+)?))?"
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


def read_durations(cells: Collection[object]) -> pd.TimedeltaIndex | None:
    """None unless all are durations. One must count days or pass 24 hours, as no clock does.

    >>> read_durations(["1 day, 2:00:00", "0:00:30"]).total_seconds().tolist()
    [93600.0, 30.0]
    """
    if not all(DURATION.fullmatch(str(cell)) for cell in cells):
        return None
    parts = pd.Series(map(str, cells)).str.extract(DURATION).astype(float)
    if parts[0].isna().all() and parts[1].max() <= 24:
        return None
    return pd.TimedeltaIndex(pd.to_timedelta(parts.fillna(0) @ [86400, 3600, 60, 1], unit="s"))


def _formats(texts: list[str]) -> list[str]:
    if all(map(ISO.fullmatch, texts)):
        return ["ISO8601"]
    if not all(map(FULL.fullmatch, texts)):
        return SHORT_FORMS if all(map(DATE_LIKE.fullmatch, texts)) else []
    first = texts[0]
    # Nobody writes the day before the month after a year, or the month first with points.
    orders = [False] if first[:4].isdigit() else [True] if "." in first[:3] else [True, False]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # That only the other order fits.
        forms = [guess_datetime_format(first, dayfirst=order) for order in orders]
    # May is both a month's name and its abbreviation.
    return [each for form in forms if form for each in (form, form.replace("%B", "%b"))]
