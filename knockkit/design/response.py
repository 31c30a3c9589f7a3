"""The response: numbers, or the codes of classes."""

from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask, column_chunks
from knockkit.base.checks import counted, listing
from knockkit.design.cells import Cells, fewest_in_a_level, read_cells
from knockkit.design.matrix import FEWEST_ROWS
from knockkit.design.twins import SAME
from knockkit.design.wording import joined, row_named

MOST_CLASSES = 100
LIKE_CODES = (
    "y is taken as a number, though it has only a few values. If they stand for classes in no "
    'order, write them as words, or pass y.astype("category").'
)


def read_response(y: Any, X: Any, rows: pd.Index, tidy: bool) -> tuple[Cells, Mask]:
    """What y holds, and which of the rows have a value."""
    labelled = isinstance(X, pd.DataFrame) and isinstance(y, pd.Series | pd.DataFrame)
    if np.ndim(y) == 2 and np.shape(y)[1] == 1:
        y = pd.DataFrame(y).iloc[:, 0]
    if np.ndim(y) != 1:
        raise ValueError(f"y must hold one value for each row; got the shape {np.shape(y)}.")
    y = pd.Series(y).infer_objects()
    if len(y) != len(rows):
        raise ValueError(
            f"X has {len(rows)} rows but y has {len(y)} values. Give one value of y for each row."
        )
    if labelled and not rows.equals(y.index):
        raise ValueError(
            "X and y have different indexes, so their rows may not match. "
            "Pass y.loc[X.index] to match by label, or y.to_numpy() to match by position."
        )
    cells = read_cells(y.set_axis(rows), "y")
    if cells.numbers is None and cells.labels is None:
        raise ValueError("y holds dates or times. Turn them into numbers, such as days.")
    known = ~np.asarray(pd.isna(cells.labels if cells.numbers is None else cells.numbers))
    broken = np.zeros(len(y), dtype=bool) if cells.numbers is None else np.isinf(cells.numbers)
    if (broken := broken if tidy else broken | ~known).any():
        raise ValueError(
            f"y has {broken.sum()} {'missing or ' * (not tidy)}infinite values (the first in "
            f"{row_named(rows, int(broken.argmax()))}). Correct them, or drop those rows."
        )
    if known.sum() < FEWEST_ROWS:
        raise ValueError(
            f"y has a value in only {known.sum()} of {len(y)} rows, and {FEWEST_ROWS} are needed. "
            "Check the response."
        )
    return cells, known


def encode_response(cells: Cells, used: Mask, tidy: bool) -> tuple[Floats, int, tuple[str, ...]]:
    """y in the rows used, its number of classes or 0, and notes."""
    y = (cells.labels if cells.numbers is None else cells.numbers)[used]  # type: ignore[index]
    codes, distinct = pd.factorize(y, sort=True)
    if len(distinct) < 2:
        raise ValueError("y is constant, so no variable can explain it. Check the response.")
    if len(distinct) > 2 and cells.numbers is not None:
        like_codes = tidy and len(distinct) <= 10 and np.all(np.diff(distinct) == 1)
        return y, 0, (LIKE_CODES,) * bool(like_codes)
    labels, counts = [_plain(label) for label in distinct.tolist()], np.bincount(codes)
    if len(labels) > MOST_CLASSES:
        raise ValueError(
            f"y has {len(labels):,} labels, such as {listing(labels[:3])}, and the limit is "
            f"{MOST_CLASSES}. Check the response, or recode it as numbers or as fewer classes."
        )
    fewest = fewest_in_a_level(len(codes))
    if (tidy or len(labels) > 2) and counts.min() < fewest:
        small = np.flatnonzero(counts < fewest)
        sizes = joined([f"{labels[k]!r} has {counted(counts[k], 'row')}" for k in small], 8)
        raise ValueError(
            f"Each class of y needs at least {fewest} rows, but {sizes}. "
            "Correct the spelling, join classes, or drop those rows."
        )
    if len(labels) == 2:
        note = f"y is binary: a positive sign points to {labels[1]!r} rather than {labels[0]!r}."
    else:
        note = f"y has {len(labels)} classes, taken in no order: {listing(labels)}."
    merged = (f"Spellings of y read as one label: {joined(cells.merged)}.",) * bool(cells.merged)
    return codes.astype(float), len(labels), (*merged, note)


def copies_of_response(X: Floats, origin: Indices, y: Floats, classes: int) -> Indices:
    """The user's columns that are y again: in other units, or under other labels."""
    order = np.argsort(y, kind="stable")
    if classes > 2:
        return _relabellings(X, origin, order, np.searchsorted(y[order], np.arange(classes)))
    some = order[np.linspace(0, len(y) - 1, min(len(y), 30), dtype=int)]
    alone = np.bincount(origin)[origin] == 1
    suspects = np.flatnonzero(alone & (_off_the_line(X[some], y[some]) <= 0))
    return origin[[j for j in suspects if _off_the_line(X[:, [j]], y)[0] < 0]]


def _off_the_line(X: Floats, y: Floats) -> Floats:
    """Negative where a column is linear in y, over the rows that it has; zero for a constant."""
    seen = ~np.isnan(X)
    count = np.maximum(seen.sum(axis=0), 1)
    a, b = (np.where(seen, values, 0).astype(float) for values in (X, y[:, None]))
    a, b = (seen * (values - values.sum(axis=0) / count) for values in (a, b))
    return SAME * np.linalg.norm(a, axis=0) * np.linalg.norm(b, axis=0) - np.abs(
        (a * b).sum(axis=0)
    )


def _relabellings(X: Floats, origin: Indices, order: Indices, starts: Indices) -> Indices:
    """The user's columns that take one value in each class, and another in each other class."""
    low, high = (
        np.hstack([extreme.reduceat(X[order, part], starts) for part in column_chunks(X)])
        for extreme in (np.fmin, np.fmax)
    )
    steady = np.setdiff1d(origin, origin[(low != high).any(axis=0)])
    return steady[[len(np.unique(low[:, origin == j], axis=0)) == len(starts) for j in steady]]


def _plain(label: Any) -> Any:
    return int(label) if isinstance(label, float) and label.is_integer() else label
