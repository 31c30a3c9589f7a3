"""Which rows of a result's table were tested, which belong together, and which come first."""

import numpy as np
import pandas as pd

from knockkit.base.arrays import Indices, Mask
from knockkit.results.outcome import Outcome


def is_tested(result: Outcome) -> Mask:
    """Whether a variable was a candidate."""
    return result.table["q_value"].notna().to_numpy()


def is_screened(result: Outcome) -> Mask:
    """For each row, whether it is a candidate that the screen found too weak to test."""
    if "p_value" not in result.table:
        return np.zeros(len(result.table), dtype=bool)
    untested = result.table["p_value"].isna() | result.table.get("screened", False)
    return is_tested(result) & ~result.mask & untested.to_numpy()


def screen_verdict(result: Outcome, row: int) -> str:
    """What is said of a variable that was screened out, with or without a p-value to show."""
    return "too weak to test" if np.isnan(result.table["p_value"].iloc[row]) else "screened out"


def strongest_first(result: Outcome) -> Indices:
    """The candidates' rows, the strongest first, with the members of a group side by side."""
    table, strength = result.table, result.statistics.mean(axis=0)
    pvalues = table.get("p_value", np.zeros(len(table)))
    order = np.lexsort(
        (
            _group_numbers(result),
            -strength,
            pvalues,
            is_screened(result),
            table["q_value"],
            ~result.mask,
        )
    )
    return order[is_tested(result)[order]]


def hypotheses(result: Outcome) -> Indices:
    """A row for each group or single variable that was tested, the strongest first."""
    order = strongest_first(result)
    return order[~pd.Index(_group_numbers(result)[order]).duplicated()]


def group_sizes(result: Outcome) -> Indices:
    """For each row, how many variables share its verdict."""
    _, group, sizes = np.unique(_group_numbers(result), return_inverse=True, return_counts=True)
    return sizes[group]


def set_numbers(result: Outcome) -> Indices:
    """For each row, the number of its set, or 0 if it is in none."""
    if "set" not in result.table:
        return np.zeros(len(result.table), dtype=int)
    return result.table["set"].to_numpy(dtype=int, na_value=0)


def set_is_whole_table(result: Outcome) -> bool:
    """Whether one set holds every candidate."""
    return np.array_equal(set_numbers(result) == 1, is_tested(result))


def _group_numbers(result: Outcome) -> Indices:
    if "group" in result.table:
        return pd.factorize(result.table["group"])[0]
    return np.arange(len(result.table))
