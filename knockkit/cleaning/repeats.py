"""Rows that repeat, in X and in y, more than chance explains, as oversampling makes them."""

from dataclasses import replace
from hashlib import blake2b

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask
from knockkit.base.notes import Note, Severity
from knockkit.design import Design
from knockkit.design.units import FEWEST_UNITS, warn_if_few

# Fewer repeats than this share of the rows hardly move the level.
FEWEST_REPEATS = 0.03
MOST_COLUMNS = 200


def repeats_as_units(design: Design) -> Design:
    """Make each row and its repeats one unit, for a method that can honour units."""
    if design.repeats is None or (count := int(design.repeats.max()) + 1) < FEWEST_UNITS:
        return warn_of_repeats(design)
    note = Note(
        f"{_found(design.repeats)} A row and its repeats count as one unit, so there are {count}.",
        "If the rows are separate cases, number them in a column, and name that {units}.",
    )
    return replace(design, units=design.repeats, notes=(*design.notes, note, *warn_if_few(count)))


def warn_of_repeats(design: Design) -> Design:
    if design.repeats is None:
        return design
    warning = Note(
        f"{_found(design.repeats)} This method counts each repeat as new evidence, so false "
        "discoveries may far exceed the level.",
        "Keep one of each, and oversample only after selecting.",
        Severity.WRONG_RESULT,
    )
    return replace(design, notes=(*design.notes, warning))


def _found(repeats: Indices) -> str:
    n, distinct = len(repeats), int(repeats.max()) + 1
    return f"{n - distinct} of the {n} rows repeat another in X and y, more than chance explains."


def find_repeats(X: Floats, y: Floats) -> Indices | None:
    """A code for each row, shared with its repeats. None if those are few or due to chance.

    Equal rows are repeats if one column alone tells the unequal ones apart, as a measurement does.
    In a table of few values, independent columns must be unlikely to give that row. But real
    columns depend on each other. Where that is why a row repeats, others differ from it in one
    cell, and y varies among rows with equal X. So neither may be the case.
    """
    n, p = X.shape
    fewest = max(2, FEWEST_REPEATS * n)
    spaced = np.linspace(0, p - 1, min(p, MOST_COLUMNS), dtype=int)
    if any(n - len(np.unique(column)) < fewest for column in (y, *X[:, spaced[::20]].T)):
        return None
    same_x = _codes(np.array([blake2b(row.tobytes()).digest() for row in X], dtype=object))
    same = _codes(same_x * n + _codes(y))
    if n - (distinct := same.max() + 1) < fewest:
        return None
    columns = [_codes(column) for column in (y, *(X[:, j] for j in spaced))]
    if max(codes.max() + 1 for codes in columns) >= max(10, 0.9 * distinct):
        return same
    log_chance = sum(np.log(_sizes(codes) / n) for codes in columns)
    unlikely = (log_chance < np.log(0.05 / n)) & ~_has_neighbour(columns)
    units = _codes(np.where(unlikely, same, n + np.arange(n)))
    if n - (units.max() + 1) < fewest or _y_varies(same_x, same, y, unlikely):
        return None
    return units


def _has_neighbour(columns: list[Indices]) -> Mask:
    """Whether another row differs in just one column. Random weights make a key for each row."""
    weights = np.random.default_rng(0).integers(2**62, size=len(columns))
    key = np.zeros(len(columns[0]), dtype=np.int64)
    for codes, weight in zip(columns, weights, strict=True):
        key += codes * weight
    pairs, equal = zip(columns, weights, strict=True), _sizes(_codes(key))
    return np.any([_sizes(_codes(key - codes * weight)) > equal for codes, weight in pairs], 0)


def _y_varies(same_x: Indices, same: Indices, y: Floats, among: Mask) -> bool:
    """Whether rows with equal X differ in y at least a tenth as often as any two rows do."""
    rows = np.isin(same_x, same_x[among])
    differing = 1 - _pairs(same[rows]) / _pairs(same_x[rows])
    return differing >= 0.1 * (1 - _pairs(_codes(y)) / (len(y) * (len(y) - 1)))


def _pairs(codes: Indices) -> int:
    counts = np.bincount(codes)
    return int(counts @ (counts - 1))


def _sizes(codes: Indices) -> Indices:
    return np.bincount(codes)[codes]


def _codes(values: np.ndarray) -> Indices:
    return pd.factorize(values)[0]
