"""Columns that are neither plain numbers nor a few labels."""

from collections.abc import Iterator

import numpy as np

from knockkit.base.checks import counted, listing
from knockkit.base.notes import Note, Severity
from knockkit.cells.columns import MOST_WORDS, Column, read_bound
from knockkit.cleaning.draft import Draft
from knockkit.design.encoding import count_labels

MOST_LEVELS = 1000
# Words in a larger share of a column's cells are no slips.
MOST_NON_NUMERIC = 0.1
AS_MISSING = Note(
    "Words among numbers were read as missing: {}.",
    "Correct them if they stand for values, or name the column {categorical} if all are labels.",
    Severity.UNUSED_DATA,
)
AS_BOUNDS = Note("Bounds among numbers were read as the number itself: {}.")
BY_LEVEL = Note(
    "Covariates with few whole numbers, adjusted for level by level: {}.",
    "To fit a straight line, name such a column {numeric}.",
)
AS_A_LINE = Note(
    "With your own sampler, covariates with few whole numbers are fitted as a straight line: {}.",
    "If they are codes, as of sites, false discoveries follow: name them {categorical}.",
    Severity.WRONG_RESULT,
)


def mend_words_among_numbers(draft: Draft) -> None:
    """Among numbers a bound such as <0.5 becomes its number, and a few other words are missing."""
    details, mixed = {AS_MISSING: list[str](), AS_BOUNDS: []}, []
    for j, column in draft.columns.items():
        if (non_numeric := column.non_numeric) is None or not draft.kept[j]:
            continue
        bounds, numbers = non_numeric.map(read_bound).astype(float), column.values.copy()
        words, filled = non_numeric[bounds.isna()], len(non_numeric) + np.sum(~np.isnan(numbers))
        too_many = len(words) > MOST_NON_NUMERIC * filled or words.nunique() > MOST_WORDS
        if too_many and not draft.roles.numeric[j]:
            mixed.append(j)
            continue
        numbers[non_numeric.index] = bounds
        draft.columns[j] = Column(numbers)
        for note, some in ((AS_MISSING, words), (AS_BOUNDS, non_numeric[bounds.notna()])):
            if len(some):
                shown, cells = listing(some.str[:40].unique(), 3), counted(len(some), "cell")
                details[note].append(f"{shown} in {draft.names[j]!r} ({cells})")
    draft.notes += [note for wording, some in details.items() for note in wording.about(some)]
    way_out = "correct its words, or name it {numeric} or {categorical}"
    draft.leave_out(mixed, "numbers mixed with words", way_out, Severity.UNUSED_DATA)


def refuse_words_among_numbers(draft: Draft) -> None:
    for j, column in draft.columns.items():
        if column.non_numeric is not None and not draft.roles.numeric[j]:
            where, draft.kept[j] = f"X's column {draft.names[j]!r}", False
            draft.problems.append(column.refusal(where, draft.table.index, "name it {categorical}"))


def adjust_level_by_level(draft: Draft) -> None:
    """Read a covariate of few whole numbers as labels.

    They may be codes, as of sites, and a straight line cannot adjust for those.
    """
    for j in (coded := _covariates_with_few_levels(draft)):
        draft.columns[j] = draft.column(j).as_labels()
    draft.notes += BY_LEVEL.about(draft.quoted(coded))


def warn_of_unadjusted_levels(draft: Draft) -> None:
    draft.notes += AS_A_LINE.about(draft.quoted(_covariates_with_few_levels(draft)))


def _covariates_with_few_levels(draft: Draft) -> list[int]:
    """Three or more whole numbers, and rows enough to spend a coefficient on each.

    Up to 30 levels, or any number that run on from 0 or 1, need 3 rows each on average. Up to 100
    others, such as ages in years, need 10.
    """
    found = []
    for j, numbers in draft.numbers(draft.roles.adjusted & ~draft.roles.numeric).items():
        levels = np.unique(seen := numbers[draft.used & np.isfinite(numbers)])
        if (count := len(levels)) < 3 or (np.trunc(levels) != levels).any():
            continue
        numbered = levels[0] in (0, 1) and levels[-1] - levels[0] == count - 1
        is_few = count <= 30 or (numbered and count <= MOST_LEVELS)
        if len(seen) >= 3 * count if is_few else count <= 100 and len(seen) >= 10 * count:
            found.append(j)
    return found


def leave_out_unusable(draft: Draft) -> None:
    for reason in _unusable(draft):
        draft.leave_out(*reason)


def refuse_unusable(draft: Draft) -> None:
    for reason in _unusable(draft):
        draft.refuse(*reason)


def _unusable(draft: Draft) -> Iterator[tuple[list[int], str, str]]:
    """For each kind of column that cannot be used: the columns, what they hold, and a remedy."""
    times = [j for j, column in draft.columns.items() if column.is_time and draft.kept[j]]
    yield times, "dates or times", "turn it into a number, such as days since the start"
    unique = [j for j in draft.labels() if is_mostly_unique(draft, j, draft.columns[j])]
    yield unique, "identifiers or free text", "recode it as fewer labels"
    crowded = []
    for j, labels in draft.labels().items():
        counts, rare = count_labels(labels, draft.used)
        if np.count_nonzero(counts if draft.roles.adjusted[j] else counts[~rare]) > MOST_LEVELS:
            crowded.append(j)
    yield crowded, f"over {MOST_LEVELS:,} labels", "recode it as fewer"


def is_mostly_unique(draft: Draft, j: int, column: Column) -> bool:
    """Whether over half of the rows have a rare label; in a covariate, a label of their own."""
    counts, rare = count_labels(column.labels, draft.used)
    apart = np.count_nonzero(counts) if draft.roles.adjusted[j] else counts[rare].sum()
    return bool(apart > counts.sum() / 2)
