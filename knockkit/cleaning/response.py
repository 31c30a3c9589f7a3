"""Rows and classes of y that cannot be used, y's family, and columns of X that are y again."""

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask, column_chunks
from knockkit.base.checks import columns_named, counted, listing, row_named
from knockkit.base.notes import Note, Refusal, Severity, joined
from knockkit.cells.columns import as_labels
from knockkit.cleaning.dependencies import SAME
from knockkit.cleaning.draft import Draft
from knockkit.design.encoding import count_labels, fewest_in_a_level
from knockkit.design.matrix import FEWEST_ROWS
from knockkit.design.response import encode_response

AS_COUNT = Note("y is taken as a count.", "To take it as a plain number, {as_numeric}.")
LIKE_CODES = Note(
    "y has only a few values.",
    "If they stand for classes in no order, {as_classes}; if for ordered ones, {as_ordinal}.",
)


def leave_out_rows_without_y(draft: Draft) -> None:
    if draft.response is None or (known := draft.response.known).all():
        return
    n, count = len(known), known.sum()
    if count < FEWEST_ROWS:
        cause = f"y has a value in only {count} of {n} rows, and {FEWEST_ROWS} are needed."
        return _refuse_y(draft, Refusal(cause, "Check the response."))
    draft.used = known
    lost = f"Left out, for a missing y: {n - count} of {n} rows. The result is about the rest."
    draft.notes.append(lost)


def refuse_rows_without_y(draft: Draft) -> None:
    if draft.response is not None and (missing := ~draft.response.known).any():
        first = row_named(draft.table.index, int(missing.argmax()))
        cause = f"y has {missing.sum()} missing values (the first in {first})."
        _refuse_y(draft, Refusal(cause, "Correct them, or drop those rows."))


def leave_out_rare_classes(draft: Draft) -> None:
    """Leave out the rows of classes too small to test, if they are few and three classes remain.

    A variable that is null in all rows is null in rows chosen by y alone.
    """
    if draft.response is None or draft.family not in (None, "classes"):
        return
    y, used = draft.response.values, draft.used
    if draft.family is None and getattr(y, "ordered", True):
        return
    counts, rare = count_labels(labels := as_labels(y), used)
    if 0 < counts[rare].sum() <= used.sum() / 4 and np.count_nonzero(counts[~rare]) >= 3:
        draft.used = used & ~rare[labels.codes]
        finding = (
            f"Left out, for being in a class of y with under {fewest_in_a_level(used.sum())} rows: "
            f"{counts[rare].sum()} of {len(used)} rows, in {listing(labels.categories[rare])}. "
            "The result is about the other classes."
        )
        remedy = "To use these rows, join their classes to others."
        draft.notes.append(Note(finding, remedy, Severity.UNUSED_DATA))


def guess_counts_and_order(draft: Draft) -> None:
    """Guess from y alone whether it is a count or is ordered, unless the user named a family."""
    if draft.family or draft.response is None or draft.response.events is not None:
        return
    if isinstance(y := draft.response.values[draft.used], pd.Categorical):
        draft.family = "ordinal" if y.ordered else None
    elif len(distinct := np.unique(y)) > 2:
        if distinct[0] == 0 and (distinct == np.round(distinct)).all():
            draft.family = "count"
            draft.notes.append(AS_COUNT)
        if len(distinct) <= 10 and (np.diff(distinct) == 1).all():
            draft.notes.append(LIKE_CODES)


def encode_y(draft: Draft) -> None:
    try:
        if draft.response is not None:
            draft.y = encode_response(draft.response, draft.used, draft.family, draft.notes)
    except ValueError as error:
        _refuse_y(draft, error if isinstance(error, Refusal) else Refusal(str(error)))


def refuse_small_classes(draft: Draft) -> None:
    if draft.response is None or draft.y.family != "classes":
        return
    labels = as_labels(draft.response.values[draft.used])
    counts, rare = count_labels(labels, np.ones(len(labels), dtype=bool))
    if small := dict(zip(labels.categories[rare].tolist(), counts[rare], strict=True)):
        sizes = joined([f"{name!r} has {counted(size, 'row')}" for name, size in small.items()], 8)
        cause = (
            f"Each class of y needs at least {fewest_in_a_level(len(labels))} rows, but {sizes}."
        )
        remedy = "Correct the spelling, join classes, or drop those rows."
        are_slips = len(counts) - len(small) > 1 and len(small) <= 3
        _refuse_y(draft, Refusal(cause, remedy, words=small if are_slips else ()))


def refuse_small_classes_among_many(draft: Draft) -> None:
    """Refuse a small class only among three or more. A simulation may draw a rare binary y."""
    if draft.response is not None and len(draft.y.levels) > 2:
        refuse_small_classes(draft)


def refuse_duplicates_of_y(draft: Draft) -> None:
    _refuse_duplicates(draft, np.ones(len(draft.names), dtype=bool))


def refuse_y_itself(draft: Draft) -> None:
    """Refuse a duplicate of y only if it has y's name, as a simulation may make y a column."""
    if isinstance(draft.y_name, str):
        _refuse_duplicates(draft, np.asarray(draft.names.to_flat_index() == draft.y_name))


def _refuse_y(draft: Draft, refusal: Refusal) -> None:
    draft.problems.append(refusal)
    draft.response = None


def _refuse_duplicates(draft: Draft, among: Mask) -> None:
    suspects = draft.encoded.keep(among[draft.encoded.origin])
    if draft.response is None or not suspects.X.size:
        return
    X, origin, classes = suspects.X, suspects.origin, len(draft.y.levels)
    duplicates = np.hstack([_duplicates_of(X, origin, part, classes) for part in draft.y.parts])
    if len(names := draft.names[duplicates]):
        cause = f"X holds a copy of y, up to units or labels, in {columns_named(names)}."
        remedy = "Beside it no other variable can matter: leave it out."
        draft.problems.append(Refusal(cause, remedy, names))


def _duplicates_of(X: Floats, origin: Indices, y: Floats, classes: int) -> Indices:
    """The user's columns that are y again: in other units, or under other labels."""
    order = np.argsort(y, kind="stable")
    if classes > 2:
        return _relabellings(X, origin, order, np.searchsorted(y[order], np.arange(classes)))
    some = order[np.linspace(0, len(y) - 1, min(len(y), 30), dtype=int)]
    alone = np.bincount(origin)[origin] == 1
    suspects = np.flatnonzero(alone & (_off_the_line(X[some], y[some]) <= 0))
    return origin[[j for j in suspects if _off_the_line(X[:, [j]], y)[0] < 0]]


def _off_the_line(X: Floats, y: Floats) -> Floats:
    """SAME |a| |b| - |a'b|, where a and b are a column and y, centred in the rows that it has.

    It is negative where the column is linear in y, and zero for a constant.
    """
    seen = ~np.isnan(X)
    count = np.maximum(seen.sum(axis=0), 1)
    a, b = (np.where(seen, values, 0).astype(float) for values in (X, y[:, None]))
    a, b = (values / np.maximum(np.abs(values).max(axis=0), 1e-300) for values in (a, b))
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
