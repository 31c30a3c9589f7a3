"""The checks that only warn. They run on every road, and change nothing that is tested."""

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask, column_chunks, correlations, standardize
from knockkit.base.checks import columns_named, counted
from knockkit.base.notes import Note, Severity
from knockkit.cleaning.columns import is_mostly_unique
from knockkit.cleaning.dependencies import rounded_dependencies
from knockkit.cleaning.draft import Draft
from knockkit.cleaning.identifiers import IDENTIFIER, named
from knockkit.cleaning.missing import fill_with_means
from knockkit.design.encoding import count_labels
from knockkit.families import FAMILIES

# 11, 111, ...: the codes are 66, 77, 88, 97, 98, 99, and the like with more digits.
_ONES = (10 ** np.arange(2, 10) - 1) // 9
_WHOLE = np.outer(_ONES, [6, 7, 8, 9, 9, 9]) - [0, 0, 0, 2, 1, 0]
CODES = np.append(_WHOLE, [9, 9.99, 99.9, 99.99, 999.9, 999.25, 9999.9]).astype(np.float32)
# A leak's least rank correlation with y; the rows that are looked at; and the columns looked into.
CLOSE, FEWEST_ROWS, MOST_ROWS, MOST_SUSPECTS = 0.995, 30, 5000, 20


def warn(draft: Draft) -> None:
    for check in (repeated_identifiers, codes_for_missing, leaks_of_y):
        draft.notes += check(draft)


def repeated_identifiers(draft: Draft) -> list[Note]:
    """Rows that share one may be related. It is a warning if the column's name says so too."""
    if draft.has_units:
        return []
    has_the_name, found = named(draft, IDENTIFIER), {True: list[int](), False: []}
    for j in sorted({*draft.columns, *np.flatnonzero(has_the_name).tolist()}):
        if (column := draft.column(j)).numbers is not None and has_the_name[j]:
            fractions = np.nan_to_num(np.modf(column.numbers)[0])
            column = column if fractions.any() else column.as_labels()
        if column.labels is None or draft.roles.adjusted[j] or draft.roles.numeric[j]:
            continue
        counts = count_labels(column.labels, draft.used)[0]
        repeat = 2 < np.count_nonzero(counts) <= 0.9 * counts.sum()
        if repeat and (has_the_name[j] or is_mostly_unique(draft, j, column)):
            found[bool(has_the_name[j])].append(j)
    finding = "Identifiers repeat in {}."
    remedy = (
        "If rows that share one are related, as repeated measurements are, then the rows are not "
        "independent and the guarantee does not hold: name the column {units}."
    )
    warning = Note(finding, remedy, Severity.WRONG_RESULT).about(draft.quoted(found[True]))
    return warning + Note(finding, remedy).about(draft.quoted(found[False]))


def codes_for_missing(draft: Draft) -> list[Note]:
    """Numbers such as -999, which repeat far from a column's other values."""
    titles = draft.encoded.columns
    found = [("y", code, count) for _, code, count in find_codes(draft.y.parts[0][:, None])]
    found += [(repr(titles[j]), code, count) for j, code, count in find_codes(draft.encoded.X)]
    codes = " ".join(dict.fromkeys(f"{code:.10g}" for _, code, _ in found[:20]))
    return Note(
        "These look like codes for a missing value, and were used as numbers: {}.",
        "If they are codes, the result is wrong. Empty those cells; or, if the code is never a "
        f"true value in any column, read the file with --missing {codes}.",
        Severity.WRONG_RESULT,
    ).about([f"{code:.10g} in {name} ({counted(count, 'cell')})" for name, code, count in found])


def find_codes(X: Floats) -> list[tuple[int, float, int]]:
    """The column, the value and the count of each likely code.

    >>> find_codes(np.array([[1, 2, -9, 1, -9.0], [1, 2, 5, 9, 9], [0, 0, 0, 99, 99]]).T)
    [(0, -9.0, 2), (1, 9.0, 2)]
    """
    found = []
    for sign, extreme in ((-1, np.fmin), (1, np.fmax)):
        ends = extreme.reduce(X, axis=0)
        counts = np.hstack([np.sum(ends[c] == X[:, c], axis=0) for c in column_chunks(X)])
        # A 1 or a 2 is never taken for a code, which spares a closer look at every genotype.
        repeated = np.flatnonzero((counts > 1) & (sign * ends > (2 if sign > 0 else 1)))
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


def leaks_of_y(draft: Draft) -> list[Note]:
    """Columns that all but determine y."""
    if not FAMILIES[draft.y.family].is_ordered and len(draft.y.levels) > 2:
        return []
    rows = slice(None, None, 1 + len(draft.y.y) // MOST_ROWS)
    X, y = fill_with_means(draft.encoded.X)[rows], draft.y.parts[0][rows]
    if not (found := _alone(X, y) or _together(X, y)):
        return []
    names = draft.names[draft.encoded.origin[found]]
    remedy = (
        "If y was computed from such a column, or the column from y, leave it out: beside it, "
        "other variables are selected or missed because of rounding or of a few rows."
    )
    return [
        Note(f"y is all but determined by {columns_named(names)}.", remedy, Severity.WRONG_RESULT)
    ]


def _together(X: Floats, y: Floats) -> list[int]:
    """The columns of which y is a linear combination, such as a change and its two ends."""
    n, p = X.shape
    if not p + 20 <= n or p > 200:
        return []
    correlation = correlations(np.column_stack([X, y]))
    np.fill_diagonal(correlation, 1)
    found = rounded_dependencies(correlation, np.array([p]), most=1e-5)
    return sorted(found[0].others.tolist()) if found else []


def _alone(X: Floats, y: Floats) -> list[int]:
    """The columns that put y in order, up or down, once a few rows are set aside."""
    order = np.argsort(y, kind="stable")
    varying = len(y) - np.unique(y, return_counts=True)[1].max()
    if len(y) < FEWEST_ROWS or varying < 10:
        return []
    rows = order[np.linspace(0, len(y) - 1, FEWEST_ROWS, dtype=int)]
    glimpse, ranks = X[rows], _ranks(y)
    target = standardize(ranks[rows, None])[:, 0] / len(rows)
    parts = column_chunks(glimpse)
    rough = np.hstack([target @ standardize(_ranks(glimpse[:, part])) for part in parts])
    best = target @ standardize(np.arange(len(rows))[:, None])[:, 0]
    suspects = np.argsort(-np.abs(rough), kind="stable")[:MOST_SUSPECTS]
    spared = min(max(2, len(y) // 50), varying // 10)
    return [
        j
        for j in np.sort(suspects[np.abs(rough[suspects]) > 0.6 * best])
        if _agreement(np.sign(rough[j]) * X[:, j], ranks, order, spared) >= CLOSE
    ]


def _agreement(x: Floats, ranks: Floats, order: Indices, spared: int) -> float:
    """The correlation of y's ranks with those that x's order predicts, without the worst rows."""
    predicted = ranks[order][_ranks(x).astype(int) - 1]
    kept = np.argsort(np.abs(predicted - ranks), kind="stable")[: len(x) - spared]
    pair = standardize(np.column_stack([predicted, ranks])[kept])
    return float(pair[:, 0] @ pair[:, 1] / len(pair))


def _ranks(values: Floats) -> Floats:
    return pd.DataFrame(values).rank().to_numpy().reshape(values.shape)
