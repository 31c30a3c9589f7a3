"""Columns of numbers that name rows rather than measure them, told by name and values together."""

import re
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Mask
from knockkit.design.matrix import as_matrix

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
MAYBE = re.compile(
    rf"({_WHAT})[\W_]?{_NUMBER}?|{_NUMBER}|[cegnrst]id|seqn|mrn|idnum", re.IGNORECASE
)


def may_be_identifiers(table: pd.DataFrame, numeric: Mask) -> Mask:
    """A quick look at the names and the first rows. An array's columns are taken as they are."""
    if isinstance(table.columns, pd.RangeIndex):
        return np.zeros(table.shape[1], dtype=bool)
    suspect = np.array([is_named_id(name) or _is_maybe(name) for name in table.columns.tolist()])
    suspect[numeric] |= counts_rows(as_matrix(table.iloc[:10].iloc[:, numeric]))
    return suspect


def holds_identifiers(name: Any, numbers: Floats) -> bool:
    """
    >>> [holds_identifiers(name, np.array([7, 3, 12.0])) for name in ("pid", "Case no", "paid")]
    [True, True, False]
    """
    seen = numbers[~np.isnan(numbers)]
    if not len(seen) or (np.trunc(seen) != seen).any():
        return False
    return is_named_id(name) or (_is_maybe(name) and len(np.unique(seen)) >= 0.9 * len(seen))


def is_named_id(name: Any) -> bool:
    return isinstance(name, str) and IDENTIFIER.search(name) is not None


def counts_rows(X: Floats) -> Mask:
    """Whether each column runs 0, 1, 2, ... or 1, 2, 3, ..."""
    return np.isin(X[0], (0, 1)) & (X == X[0] + np.arange(len(X))[:, None]).all(axis=0)


def _is_maybe(name: Any) -> bool:
    return isinstance(name, str) and MAYBE.fullmatch(name) is not None
