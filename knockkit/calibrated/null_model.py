"""The model of y without the columns under test, grown by forward selection.

The terms, y's scale, the link and the weights are all chosen anew for each hypothesis, from y and
the other columns. The columns left out have no part in any of those choices.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.calibrated.columns import Columns
from knockkit.calibrated.constants import CLEAR, ROUNDS, STRONGEST, TALL
from knockkit.calibrated.terms import AKAIKE, LINE, LINK, WAVE, Term, candidates, predictor_and_rank
from knockkit.calibrated.working_model import Likelihood
from knockkit.families.regression import Regression
from knockkit.lasso.warm import lasso_at


class NullModel(NamedTuple):
    """The regression `fit` of y on a constant and `terms`.

    `own_scale` says whether it is least squares on the untransformed y. If the fit has
    inverse-variance weights, `unweighted` is the same regression without them.
    """

    terms: list[Term]
    fit: Regression
    own_scale: bool
    unweighted: Regression | None

    @property
    def lines(self) -> Indices:
        """The columns that are linear terms of the model."""
        return np.array([term.columns[0] for term in self.terms if term.kind == LINE], dtype=int)

    @property
    def other_terms(self) -> Floats:
        """The terms that are neither columns nor waves of the table."""
        return self.fit.D[:, 1:][:, [term.kind not in (LINE, WAVE) for term in self.terms]]

    def terms_for_effects(self, dispersion: float) -> tuple[Term, ...]:
        """The nonlinear terms, or none unless Wald's test finds them jointly significant.

        The link's terms are left out, since with them no coefficient would be a slope or a ratio.
        """
        places = np.flatnonzero([term.kind not in (LINE, LINK, WAVE) for term in self.terms])
        if not len(places) or self.fit.wald(1 + places) < dispersion * chdtri(len(places), CLEAR):
            return ()
        return tuple(self.terms[place] for place in places)


def null_model(
    table: Columns, model: Likelihood, without: Indices, beside: Floats | None = None
) -> NullModel:
    """Fit y without the columns `without`, adding terms in rounds and refitting after each.

    Any columns `beside` are in the model while the terms are chosen, but not in the final fit.
    """
    terms: list[Term] = []
    strongest: list[int] = []
    held = [] if beside is None else list(beside.T)

    def refit(start: Floats, held: list[Floats]) -> Regression:
        return model.fit(
            np.array([np.ones(table.n), *(term.values for term in terms), *held]).T, start
        )

    fit = refit(np.zeros(1), held)
    for _ in range(ROUNDS):
        offered = list(candidates(table, fit, terms, strongest, without))
        room = table.rows // TALL - len(terms)
        if not (chosen := _forward(model, fit, offered, room, table.n / table.rows)):
            break
        start = fit.coefficients[: 1 + len(terms)]
        terms += chosen
        fit = refit(start, held)
        strongest = _strongest(fit, terms)
        if all(term.kind != LINE and term.price <= 2 * AKAIKE for term in chosen):
            break  # Mere refinements open the way to nothing new.
    if held:
        fit = refit(np.zeros(1), [])
    R = np.array([predictor_and_rank(fit)[1], *(table.basis(c).rank for c in strongest)])
    refined = model.refine(fit, R)
    unweighted = None if refined.weight is fit.weight else model.refine(fit, R[:0])
    return NullModel(terms, refined, model.keeps_scale(fit), unweighted)


def shrink_weak_lines(table: Columns, null: NullModel, without: Indices) -> tuple[Floats, Floats]:
    """Fit a lasso on the other columns to the model's residual. Return its b and its residual.

    The penalty starts at the size of chance correlations. If that fit lowers the error of
    generalized cross-validation, many effects are weak, and the model's linear terms were selected
    partly by chance. The lasso then refits those too, and its penalty is lowered for as long as the
    error falls.
    """
    fit, penalty = null.fit, table.lasso_penalty

    def error(b: Floats, left: Floats) -> float:
        return left.var() / max(1 - np.count_nonzero(b) / table.rows, 0.01) ** 2

    best = lasso_at(table.single, standardize(fit.residual), penalty, without)
    if error(*best) >= 1 or not best[0].any():
        return best
    is_line = np.array([False, *(term.kind == LINE for term in null.terms)])
    lines = fit.weight.mean() * fit.D[:, is_line] @ fit.coefficients[is_line]
    target = (fit.residual + lines) / fit.residual.std()
    free = np.linalg.qr(fit.D[:, ~is_line])[0].astype(np.float32)
    best = lasso_at(table.single, target, penalty := 0.65 * penalty, without, free=free)
    while (penalty := 0.65 * penalty) > table.lasso_penalty / 100:
        lower = lasso_at(table.single, target, penalty, without, best[0], free)
        if error(*lower) >= error(*best):
            break
        best = lower
    return best


def _forward(
    model: Likelihood, fit: Regression, offered: list[Term], room: int, unit_size: float
) -> list[Term]:
    """Forward selection by the ratio of a term's score statistic to its price, while it is > 1."""
    if not offered or room < 1:
        return []
    B = np.array([term.values for term in offered], dtype=float)
    score, weighted = B @ fit.residual, B * fit.weight
    information, shared = weighted @ B.T, weighted @ fit.D
    alone, slopes = information.diagonal().copy(), shared @ fit.inverse
    information -= slopes @ shared.T
    score -= slopes @ (fit.residual @ fit.D)

    prices = unit_size * np.array([term.price for term in offered])
    df, total, chosen = fit.df, model.dispersion(fit) * fit.df, []
    for _ in range(room):
        new = information.diagonal()
        gains = score**2 / np.where(new > 1e-3 * alone + 1e-9, new, np.inf)
        k = np.argmax(gains / prices)
        df, total = df - 1, total - gains[k]
        if gains[k] <= prices[k] * max(total / df, model.least_dispersion, 1e-12):
            break
        chosen.append(offered[k])
        along = information[k] / new[k]
        score, information = score - along * score[k], information - np.outer(along, information[k])
    return chosen


def _strongest(fit: Regression, terms: list[Term]) -> list[int]:
    """The columns whose own terms have the largest sum of squared Wald statistics."""
    squares: dict[int, float] = {}
    for place, term in enumerate(terms, start=1):
        if len(term.columns) == 1:
            square = fit.coefficients[place] ** 2 / fit.inverse[place, place]
            squares[term.columns[0]] = squares.get(term.columns[0], 0) + square
    return sorted(squares, key=squares.__getitem__, reverse=True)[:STRONGEST]
