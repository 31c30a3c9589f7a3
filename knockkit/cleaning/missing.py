"""Missing values, infinite values and constants."""

from dataclasses import replace

import numpy as np

from knockkit.base.arrays import Floats, Indices, Mask, standardize
from knockkit.base.checks import columns_named, counted, listing, row_named
from knockkit.base.notes import Note, Refusal, joined
from knockkit.cleaning.draft import Draft
from knockkit.design.matrix import FEWEST_ROWS, MOST_SQUARED, check_values
from knockkit.parallel import one_thread

MOST_ROWS_DROPPED = 0.1
MOST_OF_A_COLUMN = 0.5
MOST_PREDICTORS = 20
WRITE_IT_IN = "If an empty cell means something, such as 0 or 'none', write that in."


def refuse_missing_and_constant(draft: Draft) -> None:
    with draft.problems.noted():
        check_values(draft.encoded.X, draft.names[draft.encoded.origin], draft.table.index)
    draft.problems.raise_all()


def refuse_infinite_values(draft: Draft) -> None:
    """Record an error for columns with infinite values, and keep the others for further checks."""
    X, rows = draft.encoded.X, draft.table.index[draft.used]
    if (infinite := np.isinf(_extremes(X)).any(axis=0)).any():
        names = draft.names[draft.encoded.origin[infinite]]
        first = row_named(rows, int(np.isinf(X[:, infinite.argmax()]).argmax()))
        cause = f"X has infinite values in {columns_named(names)} (the first in {first})."
        draft.problems.append(Refusal(cause, "Correct them, or leave those cells empty.", names))
    draft.encoded = draft.encoded.keep(np.logical_not(infinite))


def leave_out_mostly_empty(draft: Draft) -> None:
    """Leave out the columns in which over half is missing, unless they were named as numeric."""
    shares = {
        j: missing.mean()
        for j, missing in _missing_cells(draft).items()
        if not draft.roles.numeric[j]
    }
    sparse = [j for j, share in shares.items() if MOST_OF_A_COLUMN < share < 1]
    if len(needed := draft.names[[j for j in sparse if draft.roles.adjusted[j]]]):
        cause = f"Over half of the rows are empty in the covariate {listing(needed)}."
        draft.problems.append(Refusal(cause, f"{WRITE_IT_IN} Otherwise leave it out.", needed))
    draft.encoded = draft.encoded.keep(~np.isin(draft.encoded.origin, sparse))
    note = Note("Left out, for being empty in over half of the rows: {}.", WRITE_IT_IN)
    draft.notes += note.about(draft.quoted(sparse))


def leave_out_constants(draft: Draft) -> None:
    before, (least, greatest) = draft.encoded, _extremes(draft.encoded.X)
    draft.encoded = before.keep(least < greatest)
    gone = np.setdiff1d(before.origin, draft.encoded.origin)
    remedy = WRITE_IT_IN if np.isnan(before.X[:, np.isin(before.origin, gone)]).any() else ""
    note = Note("Left out, for being constant or empty: {}.", remedy)
    draft.notes += note.about(draft.quoted(gone))


def leave_out_incomplete_rows(draft: Draft) -> None:
    """Leave out the rows with missing values, if they are few. Otherwise they are filled later."""
    if not (missing := _missing_cells(draft)):
        return
    incomplete = np.any(list(missing.values()), axis=0)
    n, count = len(incomplete), incomplete.sum()
    if count > MOST_ROWS_DROPPED * n or n - count < FEWEST_ROWS:
        return
    draft.used[draft.used.copy()] = ~incomplete
    draft.encoded = replace(draft.encoded, X=draft.encoded.X[~incomplete])
    draft.notes.append(
        f"Left out, for missing values: {count} of {n} rows, which lack values in "
        f"{_where(draft, missing)}. The guarantee is about complete rows. In these the same "
        "variables matter as in all, unless whether a cell is missing depends on y itself."
    )
    leave_out_constants(draft)


def fill_missing(draft: Draft) -> None:
    """Impute each incomplete column by regression on its most correlated columns, in two passes.

    With mean imputation, a null column that is correlated with a signal would predict the signal's
    missing values, and be selected for that. After regression imputation, it adds nothing to a
    linear fit.
    """
    if not (missing := _missing_cells(draft)):
        return
    X, origin = draft.encoded.X, draft.encoded.origin
    filled = fill_with_means(X)
    Z = np.asfortranarray(standardize(filled))
    mean, spread = filled.mean(axis=0, dtype=float), filled.std(axis=0, dtype=float)
    with one_thread():
        relatives = _relatives(Z, origin, np.flatnonzero(np.isin(origin, list(missing))))
        for j in 2 * list(relatives):
            is_missing = missing[origin[j]]
            A = np.column_stack([np.ones(len(Z)), Z[:, relatives[j]]])
            ridge = np.eye(A.shape[1])
            b = np.linalg.solve(
                A[~is_missing].T @ A[~is_missing] + ridge, A[~is_missing].T @ Z[~is_missing, j]
            )
            Z[is_missing, j] = A[is_missing] @ b
            filled[is_missing, j] = mean[j] + spread[j] * Z[is_missing, j]
    draft.encoded, draft.missing = replace(draft.encoded, X=filled), missing
    draft.caveats.append("Missing values were filled in, so the bound is approximate.")
    draft.notes.append(
        "Missing values were filled with linear predictions from the other columns, without y: "
        f"{_where(draft, missing)}. The guarantee is then about the filled table, in which a "
        "column can matter by standing in for the missing values of a correlated one. It is "
        "approximate, as the predictions are fitted to all rows."
    )


def fill_with_means(X: Floats) -> Floats:
    if not np.isnan(X.min(axis=0)).any():
        return X
    return np.where(np.isnan(X), np.nanmean(X, axis=0, dtype=float).astype(X.dtype), X)


def _relatives(Z: Floats, origin: Indices, columns: Indices) -> dict[int, Indices]:
    """For each column, the most correlated columns of other variables.

    It takes one for every 20 rows, up to `MOST_PREDICTORS`. In a very wide table it looks only at
    nearby columns.
    """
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


def _missing_cells(draft: Draft) -> dict[int, Mask]:
    """For each of the user's columns that has missing values, the rows that lack one."""
    X, origin = draft.encoded.X, draft.encoded.origin
    return {int(origin[c]): np.isnan(X[:, c]) for c in np.flatnonzero(np.isnan(X.min(axis=0)))}


def _where(draft: Draft, missing: dict[int, Mask]) -> str:
    return joined([f"{draft.names[j]!r} ({counted(m.sum(), 'cell')})" for j, m in missing.items()])
