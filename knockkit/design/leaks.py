"""Columns that all but determine y. They get a warning, which changes nothing that is tested."""

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, column_chunks, correlations, standardize
from knockkit.design.ties import rounded_ties
from knockkit.design.wording import columns_named

CLOSE, FEWEST_ROWS, MOST_ROWS, MOST_SUSPECTS = 0.995, 30, 5000, 20


def warn_of_leaks(X: Floats, names: pd.Index, y: Floats) -> tuple[str, ...]:
    rows = slice(None, None, 1 + len(y) // MOST_ROWS)
    X, y = X[rows], y[rows]
    if not (found := _alone(X, y) or _together(X, y)):
        return ()
    return (
        f"Warning: y is all but determined by {columns_named(names[found])}. If y was computed "
        "from such a column, or the column from y, leave it out: beside it, other variables are "
        "selected or missed because of rounding or of a few rows.",
    )


def _together(X: Floats, y: Floats) -> list[int]:
    """The columns of which y is a combination, as a gain is of the weights before and after."""
    n, p = X.shape
    if not p + 20 <= n or p > 200:
        return []
    correlation = correlations(np.column_stack([X, y]))
    np.fill_diagonal(correlation, 1)
    ties = rounded_ties(correlation, np.array([p]), most=1e-5)
    return sorted(ties[0].others.tolist()) if ties else []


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
