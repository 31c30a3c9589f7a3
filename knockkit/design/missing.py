"""Gaps and constants, where no sampler of the user's describes the rows and columns."""

from dataclasses import replace

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask, standardize
from knockkit.base.checks import counted, listing
from knockkit.design.encoding import Encoded
from knockkit.design.matrix import FEWEST_ROWS, MOST_SQUARED
from knockkit.design.refusals import Problems, Refusal
from knockkit.design.roles import Roles
from knockkit.design.wording import columns_named, joined, row_named
from knockkit.parallel import one_thread

MOST_ROWS_DROPPED = 0.1
MOST_OF_A_COLUMN = 0.5
MOST_PREDICTORS = 20


def drop_mostly_empty(
    encoded: Encoded, names: pd.Index, known: Mask, roles: Roles, problems: Problems
) -> Encoded:
    """Filled in, such a column would be more guess than data. One named as numeric stays."""
    gappy = np.flatnonzero(np.isnan(encoded.X.min(axis=0)))
    share = np.isnan(encoded.X[np.ix_(known, gappy)]).mean(axis=0)
    sparse = np.unique(encoded.origin[gappy[(share > MOST_OF_A_COLUMN) & (share < 1)]])
    if not len(sparse := sparse[~roles.numeric[sparse]]):
        return encoded
    way_out = "If an empty cell means something, such as 0 or 'none', write that in."
    if len(needed := names[sparse[roles.adjusted[sparse]]]):
        message = f"Over half of the rows are empty in the covariate {listing(needed)}. {way_out}"
        problems.found.append(Refusal(f"{message} Otherwise leave it out.", needed))
    return encoded.keep(~np.isin(encoded.origin, sparse)).noting(
        "Left out, for being empty in over half of the rows: "
        f"{joined([repr(name) for name in names[sparse]])}. {way_out}"
    )


def drop_infinite(encoded: Encoded, table: pd.DataFrame, problems: Problems) -> Encoded:
    """They are refused. The other columns go on, in case they have problems too."""
    if (infinite := np.isinf(_extremes(encoded.X)).any(axis=0)).any():
        first = int(np.isinf(encoded.X[:, infinite.argmax()]).argmax())
        names = table.columns[encoded.origin[infinite]]
        message = (
            f"X has infinite values in {columns_named(names)} (the first in "
            f"{row_named(table.index, first)}). Correct them, or leave those cells empty."
        )
        problems.found.append(Refusal(message, names))
    return encoded.keep(np.logical_not(infinite))


def drop_unusable(encoded: Encoded, names: pd.Index, known: Mask) -> tuple[Encoded, Mask]:
    """Keep the `known` rows. Leave out the constants, and the rows with gaps if those are few.

    The mask says which of the table's rows remain.
    """
    used = known.copy()
    if not known.all():
        encoded = replace(encoded, X=encoded.X[known])
    encoded = _drop_constants(encoded, names)
    if not (gappy := np.isnan(encoded.X.min(axis=0))).any():
        return encoded, used

    gaps, n = np.isnan(encoded.X[:, gappy]), len(encoded.X)
    counts = dict(zip(names[encoded.origin[gappy]], gaps.sum(axis=0), strict=True))
    where = joined([f"{name!r} ({counted(count, 'cell')})" for name, count in counts.items()])
    complete = ~gaps.any(axis=1)
    if np.sum(~complete) > MOST_ROWS_DROPPED * n or complete.sum() < FEWEST_ROWS:
        return encoded.noting(
            f"Missing values were filled with linear predictions from the other columns, without "
            f"y: {where}. The guarantee is then about the filled table, in which a column can "
            "matter by standing in for a gap in a relative, and it is approximate, as the "
            "predictions are fitted to all rows."
        ), used
    used[known] = complete
    encoded = replace(encoded, X=encoded.X[complete]).noting(
        f"Left out, for missing values: {np.sum(~complete)} of {n} rows, with gaps in {where}. "
        "The guarantee is about complete rows. In these the same variables matter as in all, "
        "unless whether a cell is missing depends on y itself."
    )
    return _drop_constants(encoded, names), used


def find_gaps(encoded: Encoded) -> dict[int, Mask]:
    """For each of the user's columns that has gaps, their rows."""
    gappy = np.flatnonzero(np.isnan(encoded.X.min(axis=0)))
    return {int(encoded.origin[column]): np.isnan(encoded.X[:, column]) for column in gappy}


def fill_with_means(X: Floats) -> Floats:
    if not np.isnan(X.min(axis=0)).any():
        return X
    return np.where(np.isnan(X), np.nanmean(X, axis=0, dtype=float).astype(X.dtype), X)


def fill_with_predictions(X: Floats, origin: Indices) -> Floats:
    """Regress each column with gaps on its closest relatives, in two rounds.

    With a mean in the gap, a null relative of a signal would carry the lost value, and be
    selected for that. A linear prediction leaves it nothing to add to a linear fit.
    """
    if not (gappy := np.isnan(X.min(axis=0))).any():
        return X
    filled = fill_with_means(X)
    Z = np.asfortranarray(standardize(filled))
    mean, spread = filled.mean(axis=0, dtype=float), filled.std(axis=0, dtype=float)
    with one_thread():
        relatives = _relatives(Z, origin, np.flatnonzero(gappy))
        for j in 2 * list(relatives):
            gap = np.isnan(X[:, j])
            A = np.column_stack([np.ones(len(Z)), Z[:, relatives[j]]])
            ridge = np.eye(A.shape[1])
            b = np.linalg.solve(A[~gap].T @ A[~gap] + ridge, A[~gap].T @ Z[~gap, j])
            Z[gap, j] = A[gap] @ b
            filled[gap, j] = mean[j] + spread[j] * Z[gap, j]
    return filled


def _relatives(Z: Floats, origin: Indices, columns: Indices) -> dict[int, Indices]:
    """The most correlated columns, one for 20 rows. Indicators of one variable share their gaps."""
    most, found = min(MOST_PREDICTORS, max(len(Z) // 20, 1)), {}
    reach = len(origin) if len(origin) <= MOST_SQUARED else 256
    for start in range(0, len(columns), 256):
        some = columns[start : start + 256]
        low = max(0, some[0] - reach)
        near = slice(low, some[-1] + reach)
        for j, products in zip(some.tolist(), np.abs(Z[:, some].T @ Z[:, near]), strict=True):
            others = np.flatnonzero(origin[near] != origin[j])
            found[j] = low + others[np.argsort(-products[others], kind="stable")[:most]]
    return found


def _extremes(X: Floats) -> Floats:
    return np.array([np.fmin.reduce(X, axis=0), np.fmax.reduce(X, axis=0)])


def _drop_constants(encoded: Encoded, names: pd.Index) -> Encoded:
    least, greatest = _extremes(encoded.X)
    kept = encoded.keep(least < greatest)
    if not len(gone := np.setdiff1d(encoded.origin, kept.origin)):
        return kept
    note = f"Left out, for being constant or empty: {joined([repr(name) for name in names[gone]])}."
    if np.isnan(encoded.X[:, np.isin(encoded.origin, gone)]).any():
        note += " If an empty cell means something, such as 0 or 'no', write that in."
    return kept.noting(note)
