"""What `knockkit select` adds for someone who has a file and flags rather than Python."""

import shlex
from argparse import Namespace
from collections.abc import Iterable

import numpy as np
import pandas as pd

from knockkit.base.checks import listing
from knockkit.base.notes import Note, Refusal, as_note
from knockkit.cells.numbers import read_number
from knockkit.cells.reader import TRUTH
from knockkit.cells.text import as_cell


def for_terminal(notes: Iterable[str]) -> tuple[Note, ...]:
    """Drop repeated notes, and word each remedy with command-line flags."""
    return tuple(dict.fromkeys(as_note(note).for_terminal() for note in notes))


def explained(error: ValueError, aside: str = "") -> ValueError:
    """Word the error for the command line, and append any flags that would avoid it."""
    refusal = error if isinstance(error, Refusal) else Refusal(str(error))
    flags = [
        word
        for flag, values in (("--ignore", refusal.columns), ("--missing", refusal.words))
        for value in map(str, values)
        for word in ([f"{flag}={value}"] if value.startswith("-") else [flag, value])
    ]
    last = f"To go on without those columns or cells, add: {shlex.join(flags)}" if flags else ""
    return ValueError("\n".join(filter(None, [refusal.in_terminal, aside, last])))


def with_named_events(y: pd.DataFrame, options: Namespace, notes: list[str]) -> pd.DataFrame:
    """Recode y's first column as "event" for the values of --event-value, else as "censored"."""
    if not options.event_value:
        return y
    name, flag = y.columns[0], y.iloc[:, 0]
    held = {value: _plain(value) for value in flag.dropna().drop_duplicates().sort_values()}
    wanted = {_plain(value): value for value in options.event_value}
    if absent := [value for plain, value in wanted.items() if plain not in held.values()]:
        raise ValueError(
            f"--event-value names {listing(absent)}, but {name!r} holds only "
            f"{listing(map(as_cell, held))}."
        )
    events = [value for value, plain in held.items() if plain in wanted]
    others = listing(as_cell(value) for value in held if value not in events) or "nothing"
    notes.append(
        f"In {name!r}, {listing(map(as_cell, events))} was read as an event, as asked, and "
        f"{others} as a censored time."
    )
    words = pd.Series(np.where(flag.isin(events), "event", "censored"), y.index, dtype=object)
    return y.assign(**{name: words.where(flag.notna())})


def _plain(value: object) -> object:
    """Normalize an event indicator, so that words match in any case and numbers match by value."""
    word = " ".join(str(as_cell(value)).casefold().split())
    number = read_number(word)
    return next(iter(number.values.values())) if number else TRUTH.get(word, word)
