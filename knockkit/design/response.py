"""The response and its family, told from y alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Mask
from knockkit.base.checks import counted, listing
from knockkit.design.cells import Cells, as_labels, fewest_in_a_level
from knockkit.design.levels import count_labels
from knockkit.design.matrix import FEWEST_ROWS, along_rows
from knockkit.design.refusals import Refusal
from knockkit.design.strays import read_strictly
from knockkit.design.survival import Events, as_pair, read_survival, signed_ranks
from knockkit.design.wording import joined, row_named

MOST_CLASSES = 100
LIKE_CODES = (
    'y has only a few values. If they stand for classes in no order, pass family="classes"; if for '
    'ordered ones, pass family="ordinal".'
)


@dataclass(frozen=True)
class Response:
    """`y`, `family` and `levels` are as in a Design. No column of X may repeat one of `parts`."""

    y: Floats
    family: str
    parts: tuple[Floats, ...]
    levels: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def read_response(
    y: Any, X: Any, rows: pd.Index, family: str | None, tidy: bool
) -> tuple[Cells, Events | None, Mask]:
    """What y holds, its events if it is a censored time, and which of the rows have a value."""
    if (pair := as_pair(y)) is None:
        if family == "survival":
            raise ValueError(
                "A survival y must say which times are censored. "
                "Give y as two columns, an event flag and a time."
            )
        cells, events = read_strictly(along_rows("y", y, X, rows), "y", family == "classes"), None
    elif family in (None, "survival"):
        cells, events = read_survival(pair, X if isinstance(y, pd.DataFrame) else None, rows)
    else:
        raise ValueError(f"y has two columns, as censored times do, so it cannot be {family!r}.")
    if cells.numbers is None and cells.labels is None:
        raise ValueError("y holds dates or times. Turn them into numbers, such as days.")
    known = ~np.asarray(pd.isna(cells.labels if cells.numbers is None else cells.numbers))
    if events is not None:
        known &= ~np.isnan(events.flags)
    broken = np.zeros(len(rows), dtype=bool) if cells.numbers is None else np.isinf(cells.numbers)
    if (broken := broken if tidy else broken | ~known).any():
        raise ValueError(
            f"y has {broken.sum()} {'missing or ' * (not tidy)}infinite values (the first in "
            f"{row_named(rows, int(broken.argmax()))}). Correct them, or drop those rows."
        )
    if known.sum() < FEWEST_ROWS:
        raise ValueError(
            f"y has a value in only {known.sum()} of {len(rows)} rows, and {FEWEST_ROWS} are "
            "needed. Check the response."
        )
    return cells, events, known


def without_rare_classes(cells: Cells, known: Mask, family: str | None) -> tuple[Mask, list[str]]:
    """Leave out the rows of classes too small to test, if they are few and three classes remain.

    A variable that is null in all rows is null in rows chosen by y alone.
    """
    labels = cells.labels
    if family == "classes" and cells.numbers is not None:
        labels = as_labels(cells.numbers)
    if labels is None or (family or ("ordinal" if labels.ordered else "classes")) != "classes":
        return known, []
    counts, rare = count_labels(labels, known)
    if not 0 < counts[rare].sum() <= known.sum() / 4 or np.count_nonzero(counts[~rare]) < 3:
        return known, []
    return known & ~rare[labels.codes], [
        f"Warning: Left out, for being in a class of y with under {fewest_in_a_level(known.sum())} "
        f"rows: {counts[rare].sum()} of {len(known)} rows, in {listing(labels.categories[rare])}. "
        "The result is about the other classes. To use these rows, join their classes to others."
    ]


def encode_response(
    cells: Cells, events: Events | None, used: Mask, family: str | None, tidy: bool
) -> Response:
    """y in the rows used."""
    y = (cells.labels if cells.numbers is None else cells.numbers)[used]  # type: ignore[index]
    if len(distinct := pd.unique(y)) < 2:
        raise ValueError("y is constant, so no variable can explain it. Check the response.")
    if events is not None:
        return _times(y, events.flags[used], events.notes)
    told = family or _tell_family(y, len(distinct), tidy)
    if told in ("classes", "ordinal"):
        return _classes(y, told, cells.merged, tidy)
    y = _as_numbers(y, told)
    notes = []
    if told == "count":
        way_out = ' To take it as a plain number, pass family="numeric".' * (family is None)
        notes.append(f"y is taken as a count.{way_out}")
    if tidy and not family and len(distinct) <= 10 and np.all(np.diff(np.sort(distinct)) == 1):
        notes.append(LIKE_CODES)
    return Response(y, told, (y,), notes=tuple(notes))


def _tell_family(y: Any, distinct: int, tidy: bool) -> str:
    if distinct == 2:
        return "classes"
    if isinstance(y, pd.Categorical):
        return "ordinal" if tidy and y.ordered else "classes"
    return "count" if tidy and y.min() == 0 and (y == np.round(y)).all() else "numeric"


def _as_numbers(y: Any, family: str) -> Floats:
    if isinstance(y, pd.Categorical):
        y, labels = read_strictly(pd.Series(np.asarray(y)), "y").numbers, y.categories
        if y is None:
            raise ValueError(
                f"y holds labels, such as {listing(labels[:3])}, so its family cannot be "
                f'{family!r}. Recode it as numbers, or pass family="classes".'
            )
    if family == "count" and (odd := (y < 0) | (y != np.round(y))).any():
        raise ValueError(
            f"Counts are whole numbers of at least 0, and y holds {y[odd][0]:g}. "
            'Correct it, or pass family="numeric".'
        )
    if not 1e-100 <= np.abs(y).max() <= 1e100:
        raise ValueError(
            "y has numbers over 1e100, or only ones under 1e-100, whose squares cannot be "
            "computed with. Correct them, or change their unit."
        )
    return y


def _times(times: Floats, flags: Floats, notes: tuple[str, ...]) -> Response:
    count, fewest = int(flags.sum()), fewest_in_a_level(len(flags))
    if count < fewest:
        raise ValueError(
            f"y has only {counted(count, 'event')}, and {fewest} are needed. "
            "Check that 1 marks an event and 0 a censored time."
        )
    note = (
        f"y is a survival time, with {count} events and {len(flags) - count} censored times: a "
        "positive sign points to a higher hazard, and so to an earlier event."
    )
    parts = (times, flags) if count < len(flags) else (times,)
    return Response(signed_ranks(times, flags), "survival", parts, notes=(note, *notes))


def _classes(y: Any, family: str, merged: tuple[str, ...], tidy: bool) -> Response:
    codes, distinct = pd.factorize(y, sort=True)
    labels, counts = [_plain(label) for label in distinct.tolist()], np.bincount(codes)
    if len(labels) > MOST_CLASSES:
        raise ValueError(
            f"y has {len(labels):,} labels, such as {listing(labels[:3])}, and the limit is "
            f"{MOST_CLASSES}. Check the response, or recode it as numbers or as fewer classes."
        )
    family = "classes" if len(labels) == 2 else family
    in_order = getattr(y, "ordered", True) or not any(isinstance(each, str) for each in labels)
    if family == "ordinal" and not in_order:
        raise ValueError(
            f"y's labels {listing(labels)} have no known order. Write them as numbers, or as "
            "pd.Categorical(y, [lowest, ..., highest], ordered=True)."
        )
    fewest = fewest_in_a_level(len(codes))
    if family == "classes" and (tidy or len(labels) > 2) and counts.min() < fewest:
        small = np.flatnonzero(counts < fewest)
        sizes = joined([f"{labels[k]!r} has {counted(counts[k], 'row')}" for k in small], 8)
        raise Refusal(
            f"Each class of y needs at least {fewest} rows, but {sizes}. "
            "Correct the spelling, join classes, or drop those rows.",
            words=[labels[k] for k in small if len(labels) - len(small) > 1 and len(small) <= 3],
        )
    if len(labels) == 2:
        note = f"y is binary: a positive sign points to {labels[1]!r} rather than {labels[0]!r}."
    elif family == "ordinal":
        note = f"y is ordinal: a positive sign points to the later of {listing(labels)}."
    else:
        note = f"y has {len(labels)} classes, taken in no order: {listing(labels)}."
    spellings = (f"Spellings of y read as one label: {joined(merged)}.",) * bool(merged)
    y = codes.astype(float)
    return Response(y, family, (y,), tuple(map(str, labels)), (*spellings, note))


def _plain(label: Any) -> Any:
    return int(label) if isinstance(label, float) and label.is_integer() else label
