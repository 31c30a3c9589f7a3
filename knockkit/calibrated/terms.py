"""The terms that a model of y may gain, given its present fit.

A term enters if it raises the fit's chi-squared by more than its price. That is 2 log k for one of
k like terms, about what the best of k useless ones would reach (Foster and George 1994).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.calibrated.columns import Basis, Columns, beyond_line, cubic, ranks
from knockkit.calibrated.constants import STRONGEST
from knockkit.families.regression import Regression

LINE, CURVE, GAP, PRODUCT, LINK = "line", "curve", "gap", "product", "link"
# Akaike's price, for what refines a column that is already seen to bend or to have gaps.
AKAIKE = 2.0


class Term(NamedTuple):
    """One value for each row, and the columns of X that it is made from."""

    values: Floats
    kind: str
    columns: tuple[int, ...]
    price: float = 0.0


def candidates(
    table: Columns, fit: Regression, terms: list[Term], strongest: list[int], without: Indices
) -> Iterator[Term]:
    """The likeliest lines and U shapes; more of the strongest columns; products; and the link."""
    price = 2 * np.log(max(table.p, 3))
    lines = {term.columns[0] for term in terms if term.kind == LINE}
    # Where a lasso follows, weak lines are better shrunk by it than fitted in full here.
    line_price = price if table.is_tall else price + 2 * AKAIKE
    likeliest = _likeliest(table.Z, fit, without, 2 * STRONGEST + len(terms))
    for column in dict.fromkeys([*likeliest, *strongest]):
        if column not in lines:
            yield Term(table.Z[:, column], LINE, (column,), line_price)
    for column in _likeliest(table.U, fit, without, STRONGEST // 2 + len(terms) // 4):
        yield Term(table.U[:, column], CURVE, (column,), price + AKAIKE)

    bent = {term.columns[0] for term in terms if term.kind == CURVE}
    for column in strongest:
        yield from _shapes(table.basis(column), column, column in bent, fit)
    if len(strongest) > 1:
        yield from _products(table, fit, strongest)
        for curve in cubic(*predictor_and_rank(fit)):
            yield Term(curve, LINK, (), 2 * np.log(3 * STRONGEST))


def predictor_and_rank(fit: Regression) -> tuple[Floats, Floats]:
    """Rounding keeps rows with equal terms tied, so that their order cannot reveal y."""
    eta = np.round(standardize(fit.eta), 6)
    return eta, ranks(eta[:, None])[:, 0]


def _likeliest(pool: Floats, fit: Regression, without: Indices, count: int) -> list[int]:
    """The columns of the pool that follow the residual most closely."""
    closeness = np.abs(fit.residual.astype(pool.dtype) @ pool)
    closeness[without] = 0
    best = np.argpartition(-closeness, min(count, len(closeness) - 1))[:count]
    return np.sort(best[closeness[best] > 0]).tolist()


def _shapes(basis: Basis, column: int, bent: bool, fit: Regression) -> Iterator[Term]:
    """A cubic, the best step, a spline if the column bends, and a line of its own for its gaps."""
    for curve in basis.cubic:
        yield Term(curve, CURVE, (column,), AKAIKE if bent else 2 * np.log(3 * STRONGEST))
    if len(basis.cubic):
        score, below = (
            np.cumsum(np.bincount(basis.codes, one)) for one in (fit.residual, fit.weight)
        )
        information = below * (1 - below / below[-1]) + fit.weight.mean()
        step = 1.0 * (basis.codes > np.argmax(score**2 / information))
        price = 2 * np.log(STRONGEST * len(step))
        yield Term(beyond_line(step, basis.line), CURVE, (column,), price)
    if bent:
        yield from (Term(hinge, CURVE, (column,), 2 * AKAIKE) for hinge in basis.hinges)
    if basis.gaps is not None:
        for values in (basis.gaps, basis.gaps * basis.line):
            yield Term(standardize(values), GAP, (column,), AKAIKE)


def _products(table: Columns, fit: Regression, strongest: list[int]) -> Iterator[Term]:
    """The likeliest products of two of the strongest columns, or of their ranks."""
    first, second = np.triu_indices(len(strongest), 1)
    price = 2 * np.log(STRONGEST**2 * 4)
    for form in ("line", "rank"):
        F = np.array([getattr(table.basis(column), form) for column in strongest])
        score, information = F * fit.residual @ F.T, (F * F * fit.weight) @ (F * F).T
        gains = (score**2 / (information + 1e-300))[first, second]
        for k in np.argsort(-gains, kind="stable")[: STRONGEST // 2]:
            owners = (strongest[first[k]], strongest[second[k]])
            yield Term(standardize(F[first[k]] * F[second[k]]), PRODUCT, owners, price)
