"""The one form in which every source hands over a cell."""

import datetime
import unicodedata

import pandas as pd

# Trimmed text, where "" is an empty cell; or a fraction that was stored as a number.
Cell = str | float
# A float holds every whole number up to this one.
EXACT = 2**53


def as_cell(value: object) -> Cell:
    """
    >>> [as_cell(value) for value in (" a ", 2.0, 2.5, None, datetime.timedelta(hours=2))]
    ['a', '2', 2.5, '', '0 days 02:00:00']
    """
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() and abs(value) <= EXACT else float(value)
    if isinstance(value, datetime.timedelta):
        return str(pd.Timedelta(value))
    return "" if value is None else normalized(str(value)).strip()


def normalized(text: str) -> str:
    """One spelling for what looks the same: line ends, accents, spaces, and invisible marks."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    text = text.replace("\ufeff", "").replace("\u200b", "").replace("\xa0", " ")
    return unicodedata.normalize("NFC", text)
