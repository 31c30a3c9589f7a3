"""Rows that repeat, in X and in y, more than chance explains: copies, as oversampling makes."""

from dataclasses import replace
from hashlib import blake2b

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask
from knockkit.design.base import Design
from knockkit.design.units import FEWEST_UNITS, warn_if_few

# Fewer copies than this share of the rows hardly move the level.
FEWEST_COPIES = 0.03
MOST_COLUMNS = 200


def allow_for_copies(design: Design, as_units: bool) -> Design:
    """Make each row and its copies one unit, or else warn."""
    if (units := find_copies(design.X, design.y)) is None:
        return design
    n, count = len(units), int(units.max()) + 1
    found = f"{n - count} of the {n} rows repeat another in X and y, more than chance explains."
    if as_units and count >= FEWEST_UNITS:
        note = (
            f"{found} A row and its copies count as one unit, so there are {count}. If the rows "
            "are separate cases, give each its own label in units=."
        )
        return replace(design, units=units, notes=(*design.notes, note, *warn_if_few(count)))
    warning = (
        f"Warning: {found} This method counts each copy as new evidence, so false discoveries may "
        "far exceed the level. Keep one of each, and oversample only after selecting."
    )
    return replace(design, notes=(*design.notes, warning))


def find_copies(X: Floats, y: Floats) -> Indices | None:
    """A code for each row, shared with its copies. None if the copies are few or due to chance.

    Equal rows are copies if one column alone tells the unequal ones apart, as a measurement does.
    In a table of few values, independent columns must be unlikely to give that row. But real
    columns depend on each other. Where that is why a row repeats, others differ from it in one
    cell, and y varies among rows with equal X. So neither may be the case.
    """
    n, p = X.shape
    fewest = max(2, FEWEST_COPIES * n)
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
    pairs, copies = zip(columns, weights, strict=True), _sizes(_codes(key))
    return np.any([_sizes(_codes(key - codes * weight)) > copies for codes, weight in pairs], 0)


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
