"""Numbers with words among them."""

import re

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats
from knockkit.base.checks import counted, listing
from knockkit.design.cells import Cells, as_number, read_cells
from knockkit.design.refusals import Refusal
from knockkit.design.wording import row_named

BOUND = re.compile(r"[<>≤≥]=? ?(.+)|(.+)\+")
MOST_CELLS, MOST_WORDS = 0.1, 3
AS_GAPS = (
    "Warning: Words among numbers were read as missing: {}. Correct them if they stand for "
    "values, or name the column in categorical= if all its cells are labels."
)
AS_BOUNDS = "Bounds among numbers were read as the number itself: {}."


def read_strictly(cells: pd.Series, where: str, labels: bool = False) -> Cells:
    """Words among numbers are refused, unless the user has said that all are `labels`."""
    found = read_cells(cells, where)
    if found.strays is not None and labels:
        return read_cells(cells, where, "categorical")
    if found.strays is not None:
        raise refusal(found.strays, cells.index, where)
    return found


def refusal(strays: pd.Series, rows: pd.Index, where: str) -> Refusal:
    message = (
        f"{where} holds numbers, but {strays.iloc[0][:40]!r} in {row_named(rows, strays.index[0])} "
        f"is not one ({counted(len(strays), 'such cell')}). Write plain numbers with a decimal "
        'point, or leave such cells empty. If all are labels, use .astype("category").'
    )
    return Refusal(message, words=strays if strays.nunique() <= MOST_WORDS else ())


def mend(
    numbers: Floats, strays: pd.Series, name: object, insist: bool
) -> tuple[Floats | None, list[tuple[str, str]]]:
    """A bound becomes its number, and a few other words gaps. None if the words are too many.

    >>> mend(np.array([2, np.nan, np.nan]), pd.Series({1: "<0.5", 2: "lost"}), "x", True)[0]
    array([2. , 0.5, nan])
    """
    bounds = strays.map(_bound).astype(float)
    words, mended = strays[bounds.isna()], numbers.copy()
    mended[strays.index] = bounds
    filled = len(strays) + np.sum(~np.isnan(numbers))
    if not insist and (len(words) > MOST_CELLS * filled or words.nunique() > MOST_WORDS):
        return None, []
    return mended, [
        (note, f"{listing(some.str[:40].unique(), 3)} in {name!r} ({counted(len(some), 'cell')})")
        for note, some in ((AS_GAPS, words), (AS_BOUNDS, strays[bounds.notna()]))
        if len(some)
    ]


def _bound(word: str) -> float:
    match = BOUND.fullmatch(word)
    return as_number(match[1] or match[2]) if match else np.nan
