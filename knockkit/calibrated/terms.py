"""The terms that a model of y may gain, given its present fit.

A term enters if its chi-squared statistic exceeds a penalty, its `price`. Among k candidates of one
kind that is 2 log k, about the largest of k null statistics (Foster and George 1994).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from knockkit.base.arrays import Floats, Indices, Mask, standardize
from knockkit.calibrated.columns import Basis, Columns, beyond_line, cubic, ranks
from knockkit.calibrated.constants import STRONGEST
from knockkit.families.regression import Regression

LINE, CURVE, MISSING, PRODUCT, LINK, WAVE = "line", "curve", "missing", "product", "link", "wave"
# The penalty of AIC. It applies to further terms of a column that is already known to be nonlinear,
# or that has imputed values.
AKAIKE = 2.0
CUBIC_PRICE, PRODUCT_PRICE = 2 * np.log(3 * STRONGEST), 2 * np.log(4 * STRONGEST**2)


class Term(NamedTuple):
    """One value for each row, and the columns of X that it is made from."""

    values: Floats
    kind: str
    columns: tuple[int, ...]
    price: float = 0.0


def candidates(
    table: Columns, fit: Regression, terms: list[Term], strongest: list[int], without: Indices
) -> Iterator[Term]:
    """Yield the terms to try in the next round of forward selection.

    They are the most promising linear terms, U shapes and waves of time; further curves and
    products of the strongest columns; and a cubic in the linear predictor, which corrects the link.
    """
    price = 2 * np.log(max(table.p, 3))
    lines = {term.columns[0] for term in terms if term.kind == LINE}
    # Where a lasso follows, weak lines are better shrunk by it than fitted in full here.
    line_price = price if table.is_tall else price + 2 * AKAIKE
    likeliest = _likeliest(table.Z, fit, without, max(3 * STRONGEST - len(lines), 0), line_price)
    for column in dict.fromkeys([*likeliest, *strongest]):
        if column not in lines:
            yield Term(table.Z[:, column], LINE, (column,), line_price)
    for column in _likeliest(table.U, fit, without, STRONGEST, price + AKAIKE):
        yield Term(table.U[:, column], CURVE, (column,), price + AKAIKE)
    for k in _likeliest(table.waves, fit, without[:0], 2 * STRONGEST, CUBIC_PRICE):
        yield Term(table.waves[:, k], WAVE, (), CUBIC_PRICE)

    bent = {term.columns[0] for term in terms if term.kind == CURVE}
    for column in strongest:
        yield from _shapes(table.basis(column), column, column in bent, fit)
    if len(strongest) > 1:
        yield from _products(table, fit, strongest)
        for curve in cubic(*predictor_and_rank(fit)):
            yield Term(curve, LINK, (), CUBIC_PRICE)


def predictor_and_rank(fit: Regression) -> tuple[Floats, Floats]:
    """The standardized linear predictor, and its ranks.

    It is rounded, so that rows with equal terms stay tied and their order cannot reveal y.
    """
    eta = np.round(standardize(fit.eta), 6)
    return eta, ranks(eta[:, None])[:, 0]


def _may_pay(score: Floats, information: Floats | float, price: float, fit: Regression) -> Mask:
    """A quick screen: whether a term's marginal chi-squared exceeds a quarter of its price.

    `information` is the term's mean square.
    """
    return 4 * score**2 > price * information * (fit.residual @ fit.residual)


def _likeliest(
    pool: Floats, fit: Regression, without: Indices, count: int, price: float
) -> list[int]:
    """Up to `count` columns of the pool that are most correlated with the residual."""
    if count == 0 or not pool.size:
        return []
    closeness = np.abs(fit.residual.astype(pool.dtype) @ pool)
    closeness[without] = 0
    best = np.flatnonzero(_may_pay(closeness, 1, price, fit))
    if len(best) > count:
        best = np.sort(best[np.argpartition(-closeness[best], count)[:count]])
    return best.tolist()


def _shapes(basis: Basis, column: int, bent: bool, fit: Regression) -> Iterator[Term]:
    """One column's terms: a cubic, the best step, and a spline if it is known to be nonlinear.

    A column with imputed values also gets their indicator, and its product with the column.
    """
    if bent:
        yield from (Term(curve, CURVE, (column,), AKAIKE) for curve in basis.cubic)
        yield from (Term(hinge, CURVE, (column,), 2 * AKAIKE) for hinge in basis.hinges)
    else:
        likely = _may_pay(basis.cubic @ fit.residual, 1, CUBIC_PRICE, fit)
        yield from (
            Term(basis.cubic[k], CURVE, (column,), CUBIC_PRICE) for k in np.flatnonzero(likely)
        )
    if len(basis.cubic):
        score = np.cumsum(np.bincount(basis.codes, fit.residual))
        cut, price = np.argmax(score**2 / basis.step_variances), 2 * np.log(STRONGEST * len(score))
        if _may_pay(score[cut], basis.step_variances[cut], price, fit):
            yield Term(beyond_line(1.0 * (basis.codes > cut), basis.line), CURVE, (column,), price)
    if basis.missing is not None:
        for values in (basis.missing, basis.missing * basis.line):
            yield Term(standardize(values), MISSING, (column,), AKAIKE)


def _products(table: Columns, fit: Regression, strongest: list[int]) -> Iterator[Term]:
    """The likeliest products of two of the strongest columns, or of their ranks."""
    bases = [table.basis(column) for column in strongest]
    for F in (np.array([one.line for one in bases]), np.array([one.rank for one in bases])):
        score, information = np.triu(F * fit.residual @ F.T, 1), (F * F) @ (F * F).T / table.n
        pairs = np.argwhere(_may_pay(score, information, PRODUCT_PRICE, fit))
        gains = [score[j, k] ** 2 / information[j, k] for j, k in pairs]
        for j, k in pairs[np.argsort(gains, kind="stable")[::-1][: STRONGEST // 2]]:
            product = standardize(F[j] * F[k])
            yield Term(product, PRODUCT, (strongest[j], strongest[k]), PRODUCT_PRICE)
