"""What becomes of a column that is not plain numbers: indicators, numbers, or nothing."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask
from knockkit.base.checks import listing
from knockkit.design.cells import fewest_in_a_level, read_cells
from knockkit.design.matrix import as_matrix

MOST_LEVELS = 1000
IDENTIFIER = re.compile(r"(?i:(^|[\W_])id$|^id[\W_]|^unnamed: 0$)|[a-z]I[dD]$")

# Why a column cannot be used, and the way out.
DATES = "dates or times", "turn it into a number, such as days since the start"
UNIQUE = "identifiers or free text", "recode it as fewer labels, or as numbers under another name"
COUNTER = "the rows' numbers", "rescale it, or name it as a covariate"

TWO = "Columns of two labels, and the label that a positive sign points to: {}."
MANY = "Columns of more labels, each taken as one variable that has no sign: {}."
MERGED = "Spellings read as one label: {}."
POOLED = "Rare labels, pooled into one or, if still too few, with the commonest: {}."
REPEATS = (
    "Identifiers repeat in {}. If rows that share one are related, as repeated measurements "
    "are, then the rows are not independent and the guarantee does not hold."
)


@dataclass(frozen=True)
class Column:
    """Numbers; or codes of levels, with 0 for the baseline and -1 for a gap; or why neither.

    `levels` names the codes from 1. A remark is a note's wording, and this column's part in it.
    """

    numbers: Floats | None = None
    codes: Indices | None = None
    levels: tuple[Any, ...] = ()
    baseline: Any = None
    unusable: tuple[str, str] | None = None
    remarks: tuple[tuple[str, str], ...] = ()

    def titles(self, name: Any) -> list[Any]:
        if self.numbers is None and self.codes is None:
            return []
        return [f"{name}={level}" for level in self.levels] if len(self.levels) > 1 else [name]

    def contrasts(self) -> list[str]:
        return [f"{level} vs {self.baseline}" for level in self.levels]

    def encoded(self) -> Iterator[Floats]:
        if self.numbers is not None:
            yield self.numbers
        if self.codes is not None:
            for code in range(1, max(len(self.levels), 1) + 1):
                yield np.where(self.codes < 0, np.nan, self.codes == code)


def may_be_identifiers(table: pd.DataFrame, numeric: Mask) -> Mask:
    """A quick look at the names and the first rows. An array's columns are taken as they are."""
    if isinstance(table.columns, pd.RangeIndex):
        return np.zeros(table.shape[1], dtype=bool)
    suspect = np.array([_is_named_id(name) for name in table.columns])
    suspect[numeric] |= _counts_rows(as_matrix(table.iloc[:10].iloc[:, numeric]))
    return suspect


def read_column(cells: pd.Series, name: Any, used: Mask, tidy: bool, adjusted: bool) -> Column:
    found = read_cells(cells, f"X's column {name!r}")
    numbers, labels = found.numbers, found.labels
    if numbers is not None:
        if tidy and _is_named_id(name) and not (np.trunc(numbers) < numbers).any():
            labels = pd.Categorical(numbers)
        elif tidy and not adjusted and _counts_rows(numbers[:, None])[0]:
            return Column(unusable=COUNTER)
        else:
            return Column(numbers)
    if labels is None:
        return Column(unusable=DATES)

    remarks = [(MERGED, f"{spellings} in {name!r}") for spellings in found.merged]
    seen = labels.codes[used & (labels.codes >= 0)]
    counts = np.bincount(seen, minlength=len(labels.categories))
    rare = (counts > 0) & (counts < fewest_in_a_level(len(seen)))
    unique = counts[rare].sum() > len(seen) / 2
    if (unique or _is_named_id(name)) and 1 < counts.max(initial=0) < len(seen):
        remarks.append((REPEATS, repr(name)))
    if unique:
        return Column(unusable=UNIQUE, remarks=tuple(pair for pair in remarks if REPEATS in pair))
    return _indicators(labels, name, seen, counts, rare, remarks)


def _indicators(
    labels: pd.Categorical,
    name: Any,
    seen: Indices,
    counts: Indices,
    rare: Mask,
    remarks: list[tuple[str, str]],
) -> Column:
    """The baseline is the first of two levels, or the commonest of more.

    Ties go by the rows' order, so that two spellings of one variable get the same indicators.
    """
    words, present = labels.categories.tolist(), np.flatnonzero(counts)
    if len(present) <= 2:
        baseline = present[0] if len(present) else None
        levels = [present[k : k + 1] for k in range(1, len(present))]
        remarks += [(TWO, f"{name!r} ({words[level]!r})") for level in present[1:]]
    else:
        common = [level for level in pd.unique(seen) if not rare[level]]
        if len(common) > MOST_LEVELS:
            raise ValueError(
                f"X's column {name!r} has {len(common):,} labels, and the limit is "
                f"{MOST_LEVELS:,}. Leave it out, or recode it as fewer."
            )
        baseline = max(common, key=counts.__getitem__)
        levels = [np.array([level]) for level in common if level != baseline]
        if counts[rare].sum() >= fewest_in_a_level(len(seen)) or not levels:
            levels.append(np.flatnonzero(rare))
        if len(levels) > 1:
            remarks.append((MANY, f"{name!r} ({len(present)} labels)"))
        else:
            remarks.append((TWO, f"{name!r} ({listing([words[k] for k in levels[0]], most=3)})"))
        if rare.any():
            pooled = listing([words[level] for level in np.flatnonzero(rare)], most=3)
            remarks.append((POOLED, f"{pooled} in {name!r}"))
    recode = np.append(np.zeros(len(words), dtype=int), -1)
    for code, level in enumerate(levels, start=1):
        recode[level] = code
    titles = tuple(words[level[0]] if len(level) == 1 else "(rare)" for level in levels)
    versus = None if baseline is None else words[baseline]
    return Column(None, recode[labels.codes], titles, versus, remarks=tuple(remarks))


def _is_named_id(name: Any) -> bool:
    return isinstance(name, str) and IDENTIFIER.search(name) is not None


def _counts_rows(X: Floats) -> Mask:
    """Whether each column runs 0, 1, 2, ... or 1, 2, 3, ..."""
    return np.isin(X[0], (0, 1)) & (X == X[0] + np.arange(len(X))[:, None]).all(axis=0)
