"""Numbers such as -999 that look like a code for "missing". They get a warning, and stay."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, column_chunks
from knockkit.base.checks import counted
from knockkit.design.wording import joined

_NINES = 10.0 ** np.arange(2, 10) - 1
CODES = np.concatenate(
    [[9, 9.99, 99.9, 99.99, 999.9, 999.25, 9999.9], _NINES, _NINES - 1, _NINES - 2]
    + [_NINES / 9 * digit for digit in (6, 7, 8)]
).astype(np.float32)


def warn_of_codes(X: Floats, columns: pd.Index, y: Floats) -> tuple[str, ...]:
    titles = columns.tolist()
    found = [("y", code, count) for _, code, count in find_codes(y[:, None])]
    found += [(repr(titles[j]), code, count) for j, code, count in find_codes(X)]
    if not found:
        return ()
    where = [f"{code:.10g} in {name} ({counted(count, 'cell')})" for name, code, count in found]
    codes = " ".join(dict.fromkeys(f"{code:.10g}" for _, code, _ in found[:20]))
    return (
        f"Warning: These look like codes for a missing value, and were used as numbers: "
        f"{joined(where)}. If they are codes, the result is wrong. Empty those cells; or, if the "
        f"code is never a true value in any column, read the file with --missing {codes}.",
    )


def find_codes(X: Floats) -> list[tuple[int, float, int]]:
    """The column, the value and the count of each likely code.

    >>> find_codes(np.array([[1, 2, -9, 1, -9.0], [1, 2, 5, 9, 9], [0, 0, 0, 99, 99]]).T)
    [(0, -9.0, 2), (1, 9.0, 2)]
    """
    return sorted(
        (part.start + j, sign * top, count)
        for part in column_chunks(X, 250_000)
        for sign in (-1, 1)
        for j, top, count in _far_off(sign * X[:, part], sign)
    )


def _far_off(V: Floats, sign: int) -> Iterator[tuple[int, float, int]]:
    """The columns whose greatest value repeats, across a gap from the rest; the value; its count.

    A usual code needs a gap as wide as the range of the rest, which leaves aside its neighbours,
    as 97 and 98 are to 99. A negative one needs half of that, or to be the only negative value.
    Any other value but 0 needs 20 times the range.
    """
    top = np.fmax.reduce(V, axis=0)
    counts = (V == top).sum(axis=0)
    some = np.flatnonzero((counts > 1) & (top > 1))
    V, top = V[:, some], top[some]
    usual = np.isin(np.minimum(top, 1e30).astype(np.float32), CODES)
    nearest = np.fmax.reduce(np.where(V < top - 2.5 * usual, V, np.nan), axis=0)
    spread = nearest - np.fmin.reduce(V, axis=0)
    needed = np.where(usual, 1 if sign > 0 else np.where(nearest <= 0, 0, 0.5), 20)
    for j in np.flatnonzero((spread > 0) & (top - nearest >= needed * spread)):
        yield int(some[j]), float(str(top[j])), int(counts[some[j]])
