"""Screening p-values, which decide what to test. Skipping a test never harms the level."""

import numpy as np
from scipy.special import betaincc, chdtrc

from knockkit.base.arrays import Floats, Mask, column_chunks, standardize
from knockkit.calibrated.columns import MOST_INFLATION, RIDGE, Columns, invert_gram
from knockkit.calibrated.constants import CURVE_SHARE
from knockkit.calibrated.null_model import NullModel, shrink_weak_lines
from knockkit.calibrated.working_model import normal_scores


def screen(
    table: Columns, full: NullModel, dispersion: float, y: Floats
) -> tuple[Floats, Floats | None]:
    """Return each hypothesis's least screening p-value, and the one to report if it is untested.

    The second is None unless the table is tall. So that no strong column is lost, every column in
    the full model is tested, and least squares is among the screens wherever the rows allow it.
    """
    groups, fit, m = table.design.groups, full.fit, len(table.design.labels)
    rough = np.ones(m + 1)  # The last place takes the covariates, whose hypothesis is -1.
    for part in column_chunks(table.U):
        U = table.U[:, part]
        information = dispersion * (fit.weight.astype(np.float32) @ (U * U)).astype(float) + 1e-300
        squares = (fit.residual.astype(np.float32) @ U) ** 2 / information
        np.minimum.at(rough, groups[part], chdtrc(1, squares) / CURVE_SHARE)
    rough[[groups[column] for term in full.terms for column in term.columns]] = 0

    screens: list[Floats] = [rough[:m]]
    shown = None
    if table.inverse is not None:
        screens += [_f_tests(table, one) for one in (y, normal_scores(y), fit.residual)]
    if table.is_tall:
        shown = screens[-1]
    else:
        screens.append(_in_the_lasso(table, full))
    return np.min(screens, axis=0), shown


def is_testable(table: Columns) -> Mask:
    """For each hypothesis, whether its columns are not all linear combinations of the others."""
    members, inverse = table.design.members, table.inverse
    if inverse is None:
        return np.ones(len(members), dtype=bool)
    inflations = [np.linalg.eigvalsh(inverse[np.ix_(own, own)])[0] for own in members]
    # In an exact dependency of very many columns, each variance inflation factor can be moderate.
    # Such a dependency shows in the share of the factor that is set by the ridge.
    by_ridge = RIDGE * table.n * np.einsum("jk,jk->j", inverse, inverse) / inverse.diagonal()
    determined = np.array([len(own) == 1 and by_ridge[own[0]] > 1 / 2 for own in members])
    return (table.n * np.array(inflations) < MOST_INFLATION) & ~determined


def _f_tests(table: Columns, y: Floats) -> Floats:
    """Each hypothesis's F test in the least-squares regression of y on all columns."""
    assert table.inverse is not None
    y, members = standardize(y), table.design.members
    b = table.inverse @ (y @ table.Z)
    left, sizes = np.sum((y - table.Z @ b) ** 2) + 1e-12 * table.n, np.array([*map(len, members)])
    gains = (b * b / table.inverse.diagonal())[[own[0] for own in members]]
    for j in np.flatnonzero(sizes > 1):
        own = members[j]
        gains[j] = b[own] @ np.linalg.solve(table.inverse[np.ix_(own, own)], b[own])
    df = max(table.n - table.p - 1, 1)
    return betaincc(sizes / 2, df / 2, np.clip(gains / (gains + left), 0, 1))


def _in_the_lasso(table: Columns, full: NullModel) -> Floats:
    """Screening p-values of the lasso's active columns, each against the residual without it.

    The others get 1, as in Liu, Katsevich, Janson and Ramdas (2022).
    """
    b, left = shrink_weak_lines(table, full, np.arange(0))
    used = np.flatnonzero(b)
    active, b = table.Z[:, used].astype(float), np.abs(b[used])
    own = 1 / invert_gram(active.T @ active, 1000 * table.n).diagonal()
    squares = (np.abs(left @ active) + b * own) ** 2 / (left @ left + b**2 * own + 1e-300)
    owners, m = table.design.groups[used] % (len(table.design.labels) + 1), len(table.design.labels)
    sizes, sums = (np.bincount(owners, one, m + 1)[:m] for one in (None, squares))
    return chdtrc(np.maximum(sizes, 1), sums)
