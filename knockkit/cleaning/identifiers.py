"""Columns that name, count or date the rows rather than measure them, told by name and values."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Mask
from knockkit.base.notes import Note
from knockkit.cells.columns import Column
from knockkit.cells.text import EXACT
from knockkit.cleaning.columns import MOST_LEVELS, is_mostly_unique
from knockkit.cleaning.draft import Draft
from knockkit.cleaning.missing import MOST_ROWS_DROPPED
from knockkit.design.matrix import as_matrix, holds_numbers

_WHO = "u?subj|subject|patient|participant|respondent"
_WHAT = (
    f"{_WHO}|pat|pt|person|individual|ind|case|sample|specimen|study|user|customer|cust|client|"
    "member|employee|student|animal|mouse|family|fam|household|hh|account|order|loan|row|record|"
    "rec|obs|observation|serial|seq"
)
_NUMBER = r"(id|no\.?|nr|nbr|num|number|code([\W_]?number)?|key|index|idx|names?|#)"
# Whole numbers under such a name are labels, even if they repeat.
IDENTIFIER = re.compile(
    rf"(?i:(^|[\W_])id$|^id[\W_]|^unnamed: 0$|^([fipu]id|{_WHO}|({_WHAT})id)$)|[a-z]I[dD]$"
)
# Under such a name they might be counts, so they must also tell the rows apart.
MAYBE = re.compile(rf"(?i)^(({_WHAT})[\W_]?{_NUMBER}?|{_NUMBER}|[cegnrst]id|seqn|mrn|idnum)$")
TIME = re.compile(
    r"(?i)^t$|(^|[\W_]|(?-i:(?<=[a-z])(?=[A-Z])))(time(step|point|stamp)?|date|period|step|tick|"
    r"wave|cycle|epoch|second|minute|hour|day|week|wk|month|quarter|year|yr)s?"
    r"(no|nr|num|number|index|id)?($|[\W_\d]|(?-i:(?<=[a-z])[A-Z]))"
)
# What htseq-count and STAR list beside the genes: the reads that they gave to none.
TALLY = re.compile(
    r"^(__(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)|no_feature|"
    r"too_low_aQual|not_aligned|alignment_not_unique|N_(unmapped|multimapping|noFeature|ambiguous))$"
)
TIMES = Note(
    "Taken for times, with dates counted in days: {}. A drift over time would make false "
    "discoveries, so such a column is adjusted for.",
    "To test it instead, name it {numeric}. Leave it out if it is a consequence of y, such as a "
    "date of discharge.",
)


def adjust_for_times(draft: Draft) -> None:
    """Make covariates of dates, and of counters named as times: y and X may drift with both."""
    for j, numbers in draft.numbers(named(draft, TIME) & ~draft.roles.categorical).items():
        is_unique = len(np.unique(numbers)) == len(numbers)
        is_key = is_unique and _holds_identifiers(draft.names[j], numbers)
        draft.times[j] = is_key or _counts_rows(numbers[:, None])[0]
    for j, column in draft.columns.items():
        if column.is_time and (days := column.numbers) is not None:
            draft.times[j] = np.isnan(days).mean() <= MOST_ROWS_DROPPED and np.nanmax(days) > 0
            draft.columns[j] = Column(days) if draft.times[j] else column
    roles, times = draft.roles, draft.times
    taken = times & ~roles.numeric & ~roles.adjusted
    draft.roles = replace(roles, adjusted=roles.adjusted | taken, numeric=roles.numeric | times)
    draft.notes += TIMES.about(draft.quoted(taken))


def leave_out_identifiers(draft: Draft) -> None:
    """Leave out numbers that identify or count the rows.

    Identifiers that many rows share stay, as labels. An array has no names, and is left as it is.
    """
    if isinstance(draft.names, pd.RangeIndex):
        return
    plain, unique, counters = holds_numbers(draft.table), [], []
    suspect = named(draft, IDENTIFIER) | named(draft, MAYBE) | ~plain
    suspect[plain] |= _counts_rows(as_matrix(draft.table.iloc[:10].iloc[:, plain]))
    for j, numbers in draft.numbers(suspect & ~draft.roles.numeric).items():
        adjusted = draft.roles.adjusted[j]
        if _holds_identifiers(draft.names[j], numbers):
            column = draft.column(j).as_labels()
            is_unique = is_mostly_unique(draft, j, column)
            if not (adjusted and (is_unique or len(column.values.categories) > MOST_LEVELS)):
                draft.columns[j] = column
                unique += [j] if is_unique else []
        elif not adjusted and _counts_rows(numbers[:, None])[0]:
            counters.append(j)
    draft.leave_out(unique, "identifiers", "name it {numeric}")
    draft.leave_out(counters, "the rows' numbers", "name it {numeric}")


def leave_out_tallies(draft: Draft) -> None:
    tallies = named(draft, TALLY)
    if "no_feature" in draft.names[tallies]:  # Early versions wrote no underscores.
        tallies |= draft.names == "ambiguous"
    found = draft.numbers(tallies & ~draft.roles.numeric & ~draft.roles.adjusted)
    draft.leave_out(list(found), "a count of the reads that fit no gene", "name it {numeric}")


def named(draft: Draft, pattern: re.Pattern) -> Mask:
    """Whether each of the user's columns has such a name."""
    if draft.names.dtype.kind != "O":
        return np.zeros(len(draft.names), dtype=bool)
    return np.array([_is_named(name, pattern) for name in draft.names.tolist()])


def _is_named(name: Any, pattern: re.Pattern) -> bool:
    """
    >>> [_is_named(name, TIME) for name in ("week", "studyDay", "time_index", "birthweight")]
    [True, True, True, False]
    """
    return isinstance(name, str) and pattern.search(name) is not None


def _holds_identifiers(name: Any, numbers: Floats) -> bool:
    """
    >>> [_holds_identifiers(name, np.array([7, 3, 12.0])) for name in ("pid", "Case no", "paid")]
    [True, True, False]
    """
    seen = numbers[~np.isnan(numbers)]
    if not len(seen) or (np.trunc(seen) != seen).any():
        return False
    tells_rows_apart = len(np.unique(seen)) >= 0.9 * len(seen) or np.abs(seen).min() >= EXACT
    return _is_named(name, IDENTIFIER) or (_is_named(name, MAYBE) and tells_rows_apart)


def _counts_rows(X: Floats) -> Mask:
    """Whether each column runs 0, 1, 2, ... or 1, 2, 3, ..."""
    return np.isin(X[0], (0, 1)) & (X == X[0] + np.arange(len(X))[:, None]).all(axis=0)
