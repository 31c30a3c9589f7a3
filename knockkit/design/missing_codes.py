"""Numbers such as -999 that look like a code for "missing". They get a warning, and stay."""

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Mask, column_chunks
from knockkit.base.checks import counted
from knockkit.design.wording import joined

# 11, 111, ...: the codes are 66, 77, 88, 97, 98, 99, and the like with more digits.
_ONES = (10 ** np.arange(2, 10) - 1) // 9
_WHOLE = np.outer(_ONES, [6, 7, 8, 9, 9, 9]) - [0, 0, 0, 2, 1, 0]
CODES = np.append(_WHOLE, [9, 9.99, 99.9, 99.99, 999.9, 999.25, 9999.9]).astype(np.float32)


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
    found = []
    for sign, extreme in ((-1, np.fmin), (1, np.fmax)):
        ends = extreme.reduce(X, axis=0)
        counts = np.sum(ends == X, axis=0)
        repeated = np.flatnonzero((counts > 1) & (sign * ends > 1))
        for part in column_chunks(X[:, : len(repeated)], 250_000):
            some = repeated[part]
            for j in some[_far_off(sign * X[:, some], sign * ends[some], sign)].tolist():
                found.append((j, float(str(ends[j])), int(counts[j])))
    return sorted(found)


def _far_off(V: Floats, top: Floats, sign: int) -> Mask:
    """Whether each column's greatest value, `top`, lies across a gap from the rest.

    A usual code needs a gap as wide as the range of the rest, which leaves aside its neighbours,
    as 97 and 98 are to 99. A negative one needs half of that, or to be the only negative value.
    Any other value but 0 needs 20 times the range.
    """
    usual = np.isin(np.minimum(top, 1e30).astype(np.float32), CODES)
    nearest = np.fmax.reduce(np.where(V < top - 2.5 * usual, V, np.nan), axis=0)
    spread = nearest - np.fmin.reduce(V, axis=0)
    needed = np.where(usual, 1 if sign > 0 else np.where(nearest <= 0, 0, 0.5), 20)
    return (spread > 0) & (top - nearest >= needed * spread)
