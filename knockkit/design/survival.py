"""Censored times: which column is the event flag, and the one vector that stands for both."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats
from knockkit.base.checks import listing
from knockkit.design.cells import Cells
from knockkit.design.frames import as_pandas
from knockkit.design.matrix import along_rows
from knockkit.design.strays import read_strictly

EVENT = {"1", "true", "t", "yes", "y", "event", "dead", "death", "died", "deceased", "relapse"}
NO_EVENT = {"0", "false", "f", "no", "n", "censored", "censor", "alive", "living", "none"}
FORM = "y must hold one value for each row, or be two columns: an event flag and a time"


@dataclass(frozen=True)
class Events:
    """1 for an event, 0 for a censored time and NaN for a gap; and how they were read."""

    flags: Floats
    notes: tuple[str, ...]


def as_pair(y: Any) -> pd.DataFrame | None:
    """y as a table, if it has two columns or two fields."""
    y = as_pandas(y)
    fields = getattr(getattr(y, "dtype", None), "names", None)
    if np.shape(y)[1:] == (2,) or (np.ndim(y) == 1 and len(fields or ()) == 2):
        return pd.DataFrame(y)
    return None


def read_survival(pair: pd.DataFrame, X: Any, rows: pd.Index) -> tuple[Cells, Events]:
    """The times and the events. The flag is the one column that has at most two values."""
    names = pair.columns.tolist()
    cells = [read_strictly(along_rows("y", pair.iloc[:, j], X, rows), "y") for j in (0, 1)]
    few = [pair.iloc[:, j].nunique() <= 2 for j in (0, 1)]
    if all(few):
        raise ValueError(f"{FORM}. {listing(names)} both have at most two values: no times.")
    if not any(few):
        raise ValueError(
            f"{FORM}. Of {listing(names)}, neither has just two values. Write the flag as 1 for "
            "an event and 0 for a censored time."
        )
    flag = few.index(True)
    times = cells[1 - flag].numbers
    if times is None or (times < 0).any():
        raise ValueError(
            f"The times in y's column {names[1 - flag]!r} must be numbers of at least 0, such as "
            "days since the start."
        )
    return cells[1 - flag], _events(cells[flag], names[flag])


def signed_ranks(times: Floats, flags: Floats) -> Floats:
    """The dense rank of each time, negated if it is censored: all that Cox's model sees.

    >>> signed_ranks(np.array([9.5, 0, 9.5, 20]), np.array([1, 1, 0, 0]))
    array([ 2.,  1., -2., -3.])
    """
    return (np.unique(times, return_inverse=True)[1] + 1.0) * np.where(flags == 1, 1, -1)


def _events(cells: Cells, name: Any) -> Events:
    values = cells.labels if cells.numbers is None else cells.numbers
    codes, distinct = pd.factorize(np.array([]) if values is None else values, sort=True)
    words = [f"{word:g}" if isinstance(word, float) else str(word) for word in distinct.tolist()]
    plain = [word.lower().split(":")[0] for word in words]
    doubt = re.search("cens|cnsr|alive", str(name), re.IGNORECASE) is not None
    if plain == ["1", "2"]:
        plain, doubt = ["0", "1"], True
    is_event = np.array([word in EVENT for word in plain])
    if not set(plain) <= EVENT | NO_EVENT or is_event.sum() != 1:
        raise ValueError(
            f"The event flag {name!r} holds {listing(words) or 'no flags'}. "
            "Write 1 for an event and 0 for a censored time; some events are needed."
        )
    warning = (
        f"Warning: In {name!r}, {words[is_event.argmax()]} was read as an event. If it marks a "
        "censored time, the result is wrong: write 1 for an event and 0 if censored."
    )
    return Events(np.append(is_event, np.nan)[codes], (warning,) * doubt)
