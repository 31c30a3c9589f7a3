"""Least squares on the columns and terms that the test of one hypothesis is adjusted for."""

import numpy as np
from scipy.linalg import block_diag
from scipy.special import betaincc

from knockkit.base.arrays import Floats, Indices
from knockkit.calibrated.columns import Columns, invert_gram
from knockkit.calibrated.constants import CLEAR, NEIGHBOURS
from knockkit.families.units import Units, units_in
from knockkit.lasso.warm import lasso_at


class Adjustment:
    """The regression on a constant, some `columns` of the table, and further terms T.

    `inverse` is (Z'Z)^-1 for those columns. T is stored as its residuals on the constant and the
    columns, so that one inverse for the whole table serves every hypothesis.
    """

    def __init__(self, Z: Floats, columns: Indices, inverse: Floats, rank: int, T: Floats) -> None:
        self.Z, self.columns, self.inverse = Z, columns, inverse
        self.T = T - T.mean(axis=0) - Z @ (inverse @ (Z.T @ T))
        self.term_inverse = invert_gram(self.T.T @ self.T, 100 * len(Z))
        self.df = len(Z) - 1 - rank - T.shape[1]

    def regress(self, V: Floats) -> tuple[Floats, Floats]:
        """The residuals of V's columns, and their slopes on the table's columns alone."""
        slopes = self.inverse @ (self.Z.T @ V)
        left = V - V.mean(axis=0) - self.Z @ slopes
        return left - self.T @ (self.term_inverse @ (self.T.T @ left)), slopes

    def share_left(self, V: Floats) -> float:
        """V's residual variance given the columns and terms, over that given the columns alone."""
        if not self.T.size or self.df < 1:
            return 1.0
        left, slopes = self.regress(V)
        by_columns = np.sum((V - self.Z @ slopes) ** 2) / (self.df + self.T.shape[1])
        return float(np.sum(left**2) / self.df / (by_columns + 1e-300))

    def units(self, codes: Indices | None) -> Units | None:
        if codes is None:
            return None
        ones, inverse = np.ones(len(codes)), (1 / len(codes), self.inverse, self.term_inverse)
        return units_in(codes, np.column_stack([ones, self.Z, self.T]), ones, block_diag(*inverse))


def for_all_others(table: Columns, own: Indices, T: Floats) -> Adjustment:
    """Adjust for the terms T and for every column except those in `own`.

    The inverse Gram matrix of those columns is a Schur complement in the whole table's inverse. It
    is padded with zeros in the rows and columns of `own`.
    """
    assert table.inverse is not None
    part = table.inverse[:, own]
    inverse = table.inverse - part @ np.linalg.solve(part[own], part.T)
    inverse[own] = inverse[:, own] = 0
    return Adjustment(table.Z, np.arange(table.p), inverse, table.p - len(own), T)


def for_some(table: Columns, columns: Indices, T: Floats) -> Adjustment:
    Z = table.Z[:, columns].astype(float)
    Z -= Z.mean(axis=0)
    return Adjustment(Z, columns, invert_gram(Z.T @ Z, table.n), len(columns), T)


def neighbours(table: Columns, own: Indices, without: Indices) -> Indices | None:
    """Choose the columns to adjust for when `own` is tested. The choice never uses y.

    They are the covariates, and the columns outside `without` that a lasso selects to predict
    `own`. The result None means all columns outside `without`. It is returned in a tall table
    (n > 4p), and if an F test shows that all of them predict `own` better than the selected ones.
    """
    if table.is_tall:
        return None
    needed, X = table.design.groups < 0, table.Z[:, own].astype(float)
    for x in X.T:
        needed |= lasso_at(table.single, x, NEIGHBOURS * table.lasso_penalty, without)[0] != 0
    few = np.flatnonzero(needed)
    if table.inverse is None or (more := table.p - len(without) - len(few)) == 0:
        return few
    by_few = np.sum(for_some(table, few, X[:, :0]).regress(X)[0] ** 2)
    left = np.linalg.inv(table.inverse[np.ix_(without, without)]).diagonal()
    by_all = left[np.isin(without, own)].sum()
    df = table.rows - table.p + len(without) - 1
    pvalue = betaincc(more / 2, df / 2, np.clip(1 - by_all / (by_few + 1e-300), 0, 1))
    return None if pvalue < CLEAR else few
