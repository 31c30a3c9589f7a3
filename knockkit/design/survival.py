"""Censored times: which value marks an event, and the one vector that stands for time and flag."""

import re
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats
from knockkit.base.checks import listing
from knockkit.base.notes import Note, Refusal, Severity
from knockkit.cells.columns import Column, as_label

# Answers, whose meaning depends on the column's name; and words that speak for themselves.
YES, NO = {"1", "true", "t", "yes", "y"}, {"0", "false", "f", "no", "n"}
EVENT = {"event", "dead", "death", "died", "deceased", "relapse", "relapsed", "recurred", "failed"}
EVENT |= {"recurrence", "progression", "progressed", "failure"}
NO_EVENT = {"censored", "censor", "alive", "living", "none", "survived"}
# In a column of such a name, "yes" may well mean that there was no event.
SAYS_NO_EVENT = re.compile(
    r"cens|cnsr|alive|living|\blived?s?\b|surviv(ed|es|ors?|ing)\b|^survival$|free$|\b(no|not|non)\b"
    r"|without|lost|ltfu|ongoing|\bactive|retained|remission|cured|still"
)


def read_events(flag: Column, name: Any, notes: list[str]) -> Floats:
    """1 for an event, 0 for a censored time and NaN if missing. A note states the reading."""
    codes, distinct = pd.factorize(np.array([]) if flag.values is None else flag.values, sort=True)
    values = [as_label(value) for value in distinct.tolist()]
    words = [str(value).lower().split(":")[0] for value in values]
    as_in_r = words == ["1", "2"]
    is_event = np.isin(words, ["2"] if as_in_r else [*YES, *EVENT])
    is_known = as_in_r or set(words) <= YES | NO | EVENT | NO_EVENT
    # Several kinds of event may compete, so only the user can say which count.
    if not is_known or len({*np.array(words)[is_event]}) != 1:
        raise Refusal(
            f"The event flag {name!r} holds {listing(values) or 'no flags'}, which does not say "
            "what an event is; some events are needed.",
            "Write 1 for an event and 0 for a censored time, or {event_value}.",
        )
    events = [value for value, counts in zip(values, is_event, strict=True) if counts]
    others = [value for value in values if value not in events]
    reading = f"In {name!r}, {listing(events)} was read as an event"
    reading += f", and {listing(others)} as a censored time." if others else "."
    spaced = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", str(name)).lower()
    if as_in_r or (not YES.isdisjoint(words) and SAYS_NO_EVENT.search(spaced)):
        remedy = "If it is the other way round, the result is wrong. To settle it, {event_value}."
        notes.append(Note(reading, remedy, Severity.WRONG_RESULT))
    elif not set(words) <= {"event", "censored"}:
        notes.append(reading)
    return np.append(is_event, np.nan)[codes]


def signed_ranks(times: Floats, flags: Floats) -> Floats:
    """The dense rank of each time, negated if it is censored: all that Cox's model sees.

    >>> signed_ranks(np.array([9.5, 0, 9.5, 20]), np.array([1, 1, 0, 0]))
    array([ 2.,  1., -2., -3.])
    """
    return (np.unique(times, return_inverse=True)[1] + 1.0) * np.where(flags == 1, 1, -1)
