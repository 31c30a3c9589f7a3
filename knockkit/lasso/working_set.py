"""The lasso's working set: the columns that may get a coefficient, and their inner products."""

from copy import copy

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.lasso import kernels


class WorkingSet:
    """Some columns of Z, the members, with rows sorted by fold, and a Gram matrix for each fit.

    Fit 0 uses every row, and fit f + 1 all but fold f. Each fold's inner products are computed
    once and serve every fit. The first member is the intercept, numbered after Z's last column.
    """

    def __init__(self, Z: Floats, folds: list[Indices]) -> None:
        n, width = Z.shape
        self.source = np.ascontiguousarray(Z.T, dtype=np.float32)
        self.order = np.concatenate(folds)
        ends = np.cumsum([len(fold) for fold in folds])
        self.folds = [slice(end - len(fold), end) for fold, end in zip(folds, ends, strict=True)]
        self.fits = 1 + len(folds) if len(folds) > 1 else 1
        self.index = np.array([width])
        self.outside = np.append(np.ones(width, dtype=bool), False)
        self.root_weights: Floats | None = None
        self._allocate(min(width + 1, 1000))
        self.columns[0] = np.ones(n)
        self._multiply(0)

    def add(self, chosen: Indices) -> None:
        start, end = len(self.index), len(self.index) + len(chosen)
        if end > len(self.columns):
            columns, grams = self.columns[:start], self.grams[:, :start, :start]
            self._allocate(min(len(self.outside), end + end // 2))
            self.columns[:start], self.grams[:, :start, :start] = columns, grams
        kernels.gather(self.source, chosen, self.order, self.columns[start:end])
        self.index = np.append(self.index, chosen)
        self.outside[chosen] = False
        self._multiply(start)

    def with_column(self, j: int, column: Floats) -> "WorkingSet":
        """A new working set that has `column` as the added member j.

        It overwrites column j of Z, and shares this set's buffer of columns. So it is valid only
        until the next call of this method.
        """
        other, size = copy(self), len(self.index)
        other.outside, other.grams = self.outside.copy(), np.empty_like(self.grams)
        other.grams[:, :size, :size] = self.grams[:, :size, :size]
        other.source[j] = column
        other.add(np.array([j]))
        return other

    def reweigh(self, weights: Floats) -> None:
        """Recompute the Gram matrices as Z'WZ, with these weights of the rows."""
        self.root_weights = np.sqrt(weights, dtype=np.float32)
        self._multiply(0)

    def products(self, residuals: Floats) -> Floats:
        """Each fit's inner products with the members."""
        return _products(self.columns[: len(self.index)], residuals)

    def all_products(self, residuals: Floats) -> Floats:
        """Each fit's inner products with every column of Z, and with the intercept."""
        unsorted = np.empty_like(residuals)
        unsorted[:, self.order] = residuals
        return np.column_stack([_products(self.source, unsorted), residuals.sum(axis=1)])

    def _allocate(self, capacity: int) -> None:
        self.columns: Floats = np.empty((capacity, len(self.order)), dtype=np.float32)
        self.grams = np.empty((self.fits, capacity, capacity), dtype=np.float32)

    def _multiply(self, start: int) -> None:
        end = len(self.index)
        by_fold = np.empty((len(self.folds), end - start, end), dtype=np.float32)
        for fold, share in zip(self.folds, by_fold, strict=True):
            members = new = self.columns[:end, fold]
            if self.root_weights is not None and start == 0:
                members = new = members * self.root_weights[fold]
            elif self.root_weights is not None:
                new = members[start:] * self.root_weights[fold] ** 2
            else:
                new = members[start:]
            np.matmul(new, members.T, out=share)
        kernels.extend_grams(self.grams, by_fold, start)


def _products(columns: Floats, residuals: Floats) -> Floats:
    """residuals @ columns.T. For a few fits, BLAS spends most of its time repacking the columns."""
    if len(residuals) == 1 or columns.shape[1] > 10_000:
        return (columns @ residuals.T).T
    return kernels.products(columns, np.ascontiguousarray(residuals, dtype=np.float32))
