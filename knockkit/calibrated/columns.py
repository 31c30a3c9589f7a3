"""The table in the forms that the tests use. Nothing here sees y."""

from functools import cached_property

import numpy as np

from knockkit.base.arrays import Floats, Indices, column_chunks, standardize
from knockkit.calibrated.constants import STRONGEST, TALL
from knockkit.design import Design
from knockkit.families.units import unit_size

KNOTS = (0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95)
# RIDGE x n is added to the diagonal of a Gram matrix before it is inverted.
RIDGE = 1e-9
# Past this variance inflation factor, a column is taken for a combination of the others.
MOST_INFLATION = 1e7
# The periods of the calendar's cycles in days, and the most cosines for the trend in one time.
CYCLES, WAVES = (365.25, 7, 1, 365.25 / 2, 7 / 2, 7 / 3), 40


class Columns:
    """The standardized table Z, and what the tests compute from it once.

    `U` holds each column's U shape: its squared standardized rank, made orthogonal to the column,
    or 0 if nothing is left. `rows` is the effective number of independent rows. `inverse` is
    (Z'Z)^-1, or None unless the rows clearly outnumber the columns. Every test is adjusted for
    `waves`, the trends and seasons of any time columns.
    """

    def __init__(self, design: Design) -> None:
        self.design, (self.n, self.p) = design, design.X.shape
        self.rows = int(self.n / unit_size(design.units))
        self.is_tall = is_tall(design)
        invertible = self.is_tall or self.rows > self.p + 10
        self.Z = np.empty((self.n, self.p), float if invertible else np.float32, order="F")
        self.U = np.empty((self.n, self.p), np.float32, order="F")
        for part in column_chunks(self.Z):
            self.Z[:, part] = Z = standardize(design.X[:, part])
            self.U[:, part] = beyond_line(ranks(Z) ** 2, Z)
        self.inverse = invert_gram(self.Z.T @ self.Z, self.n) if invertible else None
        if self.inverse is not None and self.n * self.inverse.diagonal().max() > MOST_INFLATION:
            # Rounding leaves it far from symmetric, which would spoil its Schur complements.
            self.inverse = (self.inverse + self.inverse.T) / 2
        self.waves = waves(design, self.rows)
        self._bases: dict[int, Basis] = {}

    def basis(self, column: int) -> "Basis":
        """The column's `Basis`. Most tests need the same few, so a small cache keeps them."""
        if (found := self._bases.get(column)) is None:
            if len(self._bases) > 8 * STRONGEST:
                self._bases = {}
            found = self._bases[column] = Basis(self.design, column)
        return found

    @cached_property
    def single(self) -> Floats:
        """Z in single precision, for the lasso."""
        return self.Z.astype(np.float32, order="F", copy=False)

    @property
    def lasso_penalty(self) -> float:
        """sqrt(log p / rows), the order of the largest correlations that arise by chance."""
        return float(np.sqrt(np.log(max(self.p, 2)) / self.rows))

    def of(self, j: int | list[int]) -> Indices:
        """The columns of hypothesis j, or of several."""
        return np.flatnonzero(np.isin(self.design.groups, j))


class Basis:
    """The functions of one column that a model may use. Each is a row, and has the variance 1."""

    def __init__(self, design: Design, column: int) -> None:
        self.line = standardize(design.X[:, column])
        self.rank = ranks(self.line[:, None])[:, 0]
        self.missing = design.missing.get(column)

    @cached_property
    def cubic(self) -> Floats:
        return cubic(self.line, self.rank)

    @cached_property
    def hinges(self) -> Floats:
        """max(x - knot, 0) at each of the `KNOTS`, which together make a linear spline."""
        x = self.line[:, None]
        return beyond_line(np.maximum(x - np.unique(np.quantile(x, KNOTS)), 0), x).T

    @cached_property
    def codes(self) -> Indices:
        """For each row, the index of its value among the column's sorted distinct values."""
        return np.unique(self.line, return_inverse=True)[1]

    @cached_property
    def step_variances(self) -> Floats:
        """var(1{x > c}) + 1/n for each distinct value c. The 1/n keeps it from 0 at the ends."""
        below = np.cumsum(np.bincount(self.codes)) / len(self.codes)
        return below * (1 - below) + 1 / len(self.codes)


def is_tall(design: Design) -> bool:
    """Whether n > 4p, so that a test can adjust for all columns. A unit counts as one row."""
    return len(design.X) / unit_size(design.units) > TALL * design.X.shape[1]


def invert_gram(gram: Floats, n: int) -> Floats:
    """(gram + RIDGE n I)^-1. For columns of variance 1, the ridge matters only if collinear."""
    return np.linalg.inv(gram + RIDGE * n * np.eye(len(gram)))


def ranks(X: Floats) -> Floats:
    """Each column's ranks, with ties averaged, standardized."""
    order = np.argsort(X.T, axis=1)
    ordered = np.take_along_axis(X.T, order, axis=1)
    places: Floats = np.arange(len(X), dtype=float)
    if (tied := ordered[:, 1:] == ordered[:, :-1]).any():
        starts = np.flatnonzero(~np.pad(tied, [(0, 0), (1, 0)]))
        lengths = np.diff(starts, append=ordered.size)
        places = np.repeat(starts % len(X) + (lengths - 1) / 2, lengths).reshape(order.shape)
    found = np.empty(order.shape)
    np.put_along_axis(found, order, places, axis=1)
    return standardize(found.T)


def beyond_line(F: Floats, Z: Floats) -> Floats:
    """The standardized residuals of F's columns on the standardized Z's, or 0 if they vanish."""
    F = F - F.mean(axis=0)
    F -= Z * np.mean(F * Z, axis=0)
    spread = np.sqrt(np.einsum("i...,i...->...", F, F) / len(F))
    F /= np.where(spread > 1e-4, spread, np.inf)
    return F


def waves(design: Design, rows: int) -> Floats:
    """Regressors for the trend and seasons of each time column: cosines and calendar cycles.

    There are at most rows / 10 slow cosines, and at most as many terms for the cycles.
    """
    found: list[Floats] = [np.empty((len(design.X), 0))]
    room = rows // 10 // max(len(design.times), 1)
    for column in design.times:
        time = design.X[:, [column]].astype(float) - design.X[:, column].min()
        slow = np.cos(time / time.max() * np.pi * np.arange(1, min(WAVES, room) + 1))
        cycles = np.hstack(
            [f(2 * np.pi * time / days) for days in CYCLES for f in (np.cos, np.sin)]
        )
        for pool in (slow, cycles):
            added = beyond_line(pool, standardize(time))
            found.append(added[:, added.any(axis=0)][:, :room])
    return np.hstack(found)


def cubic(line: Floats, rank: Floats) -> Floats:
    """rank^2, rank and rank^3, made orthogonal to 1, the column and each other, as up to 3 rows.

    The first is the U shape. With ranks, a few extreme values cannot determine a curve.
    """
    n, basis = len(line), [np.ones(len(line)), line]
    for curve in (rank * rank, rank.copy(), rank * rank * rank):
        for earlier in basis:
            curve -= earlier * (earlier @ curve / n)
        if (size := np.sqrt(curve @ curve / n)) > 1e-4:
            basis.append(curve / size)
    return np.array(basis)[2:]
