"""The response: what it holds, and its numbers for each family."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Mask
from knockkit.base.checks import counted, listing, row_named
from knockkit.base.notes import Note, Problems, Refusal
from knockkit.cells.columns import Column, as_label, read_columns
from knockkit.design.encoding import fewest_in_a_level
from knockkit.design.frames import as_pandas
from knockkit.design.matrix import along_rows
from knockkit.design.survival import read_events, signed_ranks

MOST_CLASSES, MOST_KINDS_OF_EVENT = 100, 10
FORM = "y must hold one value for each row, or be two columns: an event flag and a time"
START_STOP = (
    "y has three columns, as start-stop times do, and late entry and covariates that change over "
    "time are not supported. Give each subject one row, with the values at entry, the time from "
    "entry to the last stop, and the last event flag."
)


@dataclass(frozen=True)
class Response:
    """Numbers or labels for each of the user's rows, and `events` if they are censored times."""

    values: Any
    events: Floats | None = None

    @property
    def known(self) -> Mask:
        missing = np.asarray(pd.isna(self.values))
        return ~missing if self.events is None else ~missing & ~np.isnan(self.events)


@dataclass(frozen=True)
class EncodedResponse:
    """`y`, `family` and `levels` are as in a Design. No column of X may repeat one of `parts`."""

    y: Floats
    family: str
    parts: tuple[Floats, ...]
    levels: tuple[str, ...] = ()


def read_response(y: Any, X: Any, rows: pd.Index, family: str | None, notes: list[str]) -> Response:
    y = as_pandas(y)
    fields = getattr(getattr(y, "dtype", None), "names", None) or ()
    width = (len(fields),) if fields and np.ndim(y) == 1 else np.shape(y)[1:]
    if width == (3,) and pd.DataFrame(y).nunique().min() <= 2 < pd.DataFrame(y).nunique().median():
        raise ValueError(START_STOP)
    if width == (2,):
        if family not in (None, "survival"):
            raise ValueError(
                f"y has two columns, as censored times do, so it cannot be {family!r}."
            )
        return _read_times(pd.DataFrame(y), X if isinstance(y, pd.DataFrame) else None, rows, notes)
    if family == "survival":
        raise Refusal("A survival y must say which times are censored.", "{event}.")
    return Response(_read(along_rows("y", y, X, rows), notes, family == "classes").values)


def _read(cells: pd.Series, notes: list[str], may_be_labels: bool = False) -> Column:
    """Words among numbers are refused, unless the user has said that y holds labels."""

    def as_kind(kind: str, said: list[str]) -> Column:
        found = read_columns(cells.to_frame("y"), {0: kind}, said, problems := Problems())
        problems.raise_all()
        return found[0]

    if (column := as_kind("", notes)).is_time:
        raise ValueError("y holds dates or times. Turn them into numbers, such as days.")
    if column.non_numeric is not None:
        if may_be_labels:
            return as_kind("categorical", [])
        raise column.refusal("y", cells.index, "{y_as_labels}")
    if column.numbers is not None and (infinite := np.isinf(column.numbers)).any():
        raise ValueError(
            f"y has {infinite.sum()} infinite values (the first in "
            f"{row_named(cells.index, int(infinite.argmax()))}). Correct them, or drop those rows."
        )
    return column


def _read_times(pair: pd.DataFrame, X: Any, rows: pd.Index, notes: list[str]) -> Response:
    """Read censored times from two columns. The one with fewer distinct values is the flag."""
    names = pair.columns.tolist()
    columns = [_read(along_rows("y", pair.iloc[:, j], X, rows), notes) for j in (0, 1)]
    counts = [pd.Series(column.values).nunique() for column in columns]
    if max(counts) <= 2:
        raise ValueError(f"{FORM}. {listing(names)} both have at most two values: no times.")
    if counts[0] == counts[1] or min(counts) > MOST_KINDS_OF_EVENT:
        raise ValueError(f"{FORM}. Of {listing(names)}, neither has just two values.")
    flag = int(np.argmin(counts))
    if (times := columns[1 - flag].numbers) is None or (times < 0).any():
        raise ValueError(
            f"The times in y's column {names[1 - flag]!r} must be numbers of at least 0, such as "
            "days since the start."
        )
    return Response(times, read_events(columns[flag], names[flag], notes))


def encode_response(
    response: Response, used: Mask, family: str | None, notes: list[str]
) -> EncodedResponse:
    """y in the rows used. With no family, labels and two values are taken as classes."""
    y = response.values[used]
    if (distinct := len(pd.unique(y))) < 2:
        raise ValueError("y is constant, so no variable can explain it. Check the response.")
    if response.events is not None:
        return _times(y, response.events[used], notes)
    family = family or ("classes" if distinct == 2 or isinstance(y, pd.Categorical) else "numeric")
    if family in ("classes", "ordinal"):
        return _classes(y, family, notes)
    return EncodedResponse(y := _as_numbers(y, family), family, (y,))


def _as_numbers(y: Any, family: str) -> Floats:
    if isinstance(y, pd.Categorical):
        y, labels = _read(pd.Series(np.asarray(y)), []).numbers, y.categories
        if y is None:
            raise Refusal(
                f"y holds labels, such as {listing(labels[:3])}, so it cannot be {family!r}.",
                "Recode it as numbers, or {as_classes}.",
            )
    if family == "count" and (odd := (y < 0) | (y != np.round(y))).any():
        raise Refusal(
            f"Counts are whole numbers of at least 0, and y holds {y[odd][0]:g}.",
            "Correct it, or {as_numeric}.",
        )
    if not 1e-100 <= np.abs(y).max() <= 1e100:
        raise ValueError(
            "y has numbers over 1e100, or only ones under 1e-100, whose squares cannot be "
            "computed with. Correct them, or change their unit."
        )
    return y


def _times(times: Floats, flags: Floats, notes: list[str]) -> EncodedResponse:
    count, fewest = int(flags.sum()), fewest_in_a_level(len(flags))
    if count < fewest:
        raise ValueError(
            f"y has only {counted(count, 'event')}, and {fewest} are needed. "
            "Check that 1 marks an event and 0 a censored time."
        )
    notes.append(
        f"y is a survival time, with {count} events and {len(flags) - count} censored times: a "
        "positive sign points to a higher hazard, and so to an earlier event."
    )
    parts = (times, flags) if count < len(flags) else (times,)
    return EncodedResponse(signed_ranks(times, flags), "survival", parts)


def _classes(y: Any, family: str, notes: list[str]) -> EncodedResponse:
    codes, distinct = pd.factorize(y, sort=True)
    labels = [as_label(label) for label in distinct.tolist()]
    if len(labels) > MOST_CLASSES:
        raise ValueError(
            f"y has {len(labels):,} labels, such as {listing(labels[:3])}, and the limit is "
            f"{MOST_CLASSES}. Check the response, or recode it as numbers or as fewer classes."
        )
    if len(labels) == 2:
        family = "classes"
        note = f"y is binary: a positive sign points to {labels[1]!r} rather than {labels[0]!r}."
    elif family == "classes":
        note = f"y has {len(labels)} classes, taken in no order: {listing(labels)}."
    elif getattr(y, "ordered", True) or not any(isinstance(each, str) for each in labels):
        note = f"y is ordinal: a positive sign points to the later of {listing(labels)}."
    else:
        remedy = "Write them as numbers{or_in_order}."
        raise Refusal(f"y's labels {listing(labels)} have no known order.", remedy)
    notes.append(Note(note))
    return EncodedResponse(y := codes.astype(float), family, (y,), tuple(map(str, labels)))
