"""Where rows are many: each hypothesis against a regression on all the others, which may bend."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np
from scipy.special import betaincc, chdtrc

from knockkit.base.arrays import Floats, Indices, Mask, column_chunks, standardize
from knockkit.design import Design
from knockkit.randomization.curves import Term, affordable, curves_of, link_of, ranks, term_pvalues
from knockkit.randomization.exact_trials import ExactTrials, LeastSquares, exact_trials
from knockkit.randomization.regression import Regression, constant_and
from knockkit.randomization.robust import CURVE_SHARE, can_bend, robust_trial
from knockkit.randomization.trials import Tests, Trial
from knockkit.randomization.units import Units, unit_size, units_in
from knockkit.randomization.working_model import (
    as_numbers,
    best_scale,
    family_fit,
    reweighted,
    with_terms,
)


def tall_tests(design: Design, responses: Floats, fdr: float) -> tuple[list[Tests], Mask]:
    """The tests for each response, and the hypotheses that the others do not determine."""
    exact = exact_trials(design)
    D = constant_and(exact.Z)
    exact = replace(exact, Z=D[:, 1:])  # One copy of the table is enough.
    R = np.empty(exact.Z.shape, dtype=np.float32, order="F")
    for part in column_chunks(R):
        R[:, part] = ranks(exact.Z[:, part])
    return [_tests(design, exact, D, R, fdr, y) for y in responses], exact.surprises.sizes > 0


def _tests(
    design: Design, exact: ExactTrials, D: Floats, R: Floats, fdr: float, y: Floats
) -> Tests:
    """The robust tests, which the exact ones must confirm wherever a model of theirs may hold."""
    family = design.family
    fit = family_fit(D, y, family)
    bends = _bends(fit, R, design.units)

    independent = design.units is None
    linear = independent and family == "numeric" and _stays_linear(fit, bends, CURVE_SHARE * fdr)
    confirmed = linear or (independent and _may_be_gaussian(design.X))
    scaled = best_scale(fit, y) if family == "numeric" and not linear else y
    if scaled is not y:
        fit = family_fit(D, scaled, family)
        bends = _bends(fit, R, design.units)

    owners, added = [(), *((j,) for j in design.groups)], []
    for propose in (partial(_curves, bends, linear), _products):
        if terms := propose(fit, design, R, _pvalues(fit, owners, design)):
            added += terms
            fit = replace(fit, D=D)  # This frees the last fit's copy of the table.
            fit = with_terms(fit, added)
            owners += [term.owners for term in terms for _ in term.values.T]
    if family == "numeric" and independent and not linear:
        fit = reweighted(fit, R)

    straight = _pvalues(fit, owners[: D.shape[1]], design)
    rough = np.minimum(straight, _pvalues(fit, owners, design))
    numbers = as_numbers(y if confirmed else scaled, family)
    if confirmed:
        rough = np.minimum(rough, exact.rough_pvalues(numbers))
    units = units_in(fit, design.units)
    tester = _Tester(design, exact, fit, owners, R, exact.fit(numbers), confirmed, linear, units)
    return Tests(rough, tester.test)


@dataclass(frozen=True, eq=False)
class _Tester:
    design: Design
    exact: ExactTrials
    fit: Regression
    owners: list[tuple[int, ...]]
    ranks: Floats
    least_squares: LeastSquares
    confirmed: bool
    linear: bool
    units: Units | None

    def test(self, j: int) -> Trial:
        columns = np.flatnonzero(self.design.groups == j)
        involved = np.flatnonzero([j in owners for owners in self.owners])
        null = self.fit.without(involved)
        classical = self.exact.test_in(self.least_squares, j)
        # Where columns are combinations of others, only these directions can be tested.
        V = self.fit.D[:, 1 + columns]
        if (size := self.exact.surprises.sizes[j]) < len(columns):
            V = V @ np.linalg.svd(V.T @ self.exact.surprises.of(j))[0][:, :size]
        rank = self.ranks[:, columns].astype(float)
        parabola = np.hstack([rank, rank**2]) if can_bend(rank) and not self.linear else None
        floor = classical.pvalue if self.confirmed else 0.0
        trial = robust_trial(null, V, parabola, classical.lean, self.units, floor)
        return replace(trial, forecast=classical.forecast) if self.confirmed else trial


def _pvalues(fit: Regression, owners: list[tuple[int, ...]], design: Design) -> Floats:
    """Wald's test of each hypothesis, with those of the fit's first columns that it owns alone."""
    _, residual, weight = fit.scores
    dispersion = residual @ residual / weight.sum() * len(weight) / fit.freedom + 1e-300
    sole = np.array([one[0] if len(one) == 1 else -1 for one in owners])
    pvalues = np.ones(len(design.labels))
    for j in range(len(pvalues)):
        own = np.flatnonzero(sole == j)
        b = fit.coefficients[own]
        square = b @ np.linalg.solve(fit.inverse[np.ix_(own, own)], b)
        pvalues[j] = chdtrc(len(own), max(square, 0) / dispersion)
    return pvalues


def _bends(fit: Regression, R: Floats, units: Indices | None = None) -> Floats:
    """For each column of X, the p-value of adding its curves."""
    columns = np.arange(R.shape[1])
    parts = ([_curve(fit, R, c, ()) for c in columns[part]] for part in column_chunks(R))
    return np.concatenate([term_pvalues(fit, terms, units) for terms in parts])


def _curve(fit: Regression, R: Floats, column: int, owners: tuple[int, ...]) -> Term:
    return Term(curves_of(fit.D[:, 1 + column], R[:, column].astype(float)), owners)


def _curves(
    bends: Floats, linear: bool, fit: Regression, design: Design, R: Floats, pvalues: Floats
) -> list[Term]:
    """Once y is seen not to be linear, a slight sign of a bend is enough, and less in a column
    that matters: one left out makes false discoveries, and a needless one costs a little power."""
    matters = np.append(pvalues, 0)[design.groups] < 0.01
    chosen = np.flatnonzero(bends < (0.01 if linear else np.where(matters, 0.5, 0.05)))
    terms = [_curve(fit, R, c, (design.groups[c],)) for c in chosen.tolist()]
    return affordable(terms, bends[chosen], 1, _room(fit, design))


def _products(fit: Regression, design: Design, R: Floats, pvalues: Floats) -> list[Term]:
    """Products of two of the eight strongest hypotheses, and the link, where y needs them."""
    members, strongest = design.members, np.argsort(pvalues, kind="stable")[:8]
    scores = {j: _score(fit, R, members[j]) for j in strongest if pvalues[j] < 0.05}
    terms = [link_of(fit)] + [
        Term(standardize((scores[j] * scores[k])[:, None]), (j, k))
        for j, k in combinations(scores, 2)
    ]
    return affordable(terms, term_pvalues(fit, terms, design.units), 0.01, _room(fit, design))


def _room(fit: Regression, design: Design) -> int:
    """The number of further columns that the rows can afford."""
    return int(fit.freedom / unit_size(design.units) / 4)


def _score(fit: Regression, R: Floats, columns: Indices) -> Floats:
    """One number for each row: a column's rank, or a group's part of the predictor."""
    if len(columns) == 1:
        return R[:, columns[0]]
    return standardize(fit.D[:, 1 + columns] @ fit.coefficients[1 + columns, None])[:, 0]


def _stays_linear(fit: Regression, bends: Floats, level: float) -> bool:
    """Whether y may be linear with Gaussian noise. If it is, the chance of "no" is under `level`.

    Bonferroni's bound joins exact F tests: of each column's curves, of the link, and of each row
    as an outlier. To ignore a row's leverage only raises its p-value.
    """
    residual, n = fit.scores.residual, len(fit.eta)
    largest = np.max(residual**2) / (residual @ residual + 1e-300)
    outlier = n * betaincc(0.5, (fit.freedom - 1) / 2, largest)
    link = term_pvalues(fit, [link_of(fit)])[0]
    return bool(min(2 * len(bends) * bends.min(), 4 * link, 4 * outlier) > level)


def _may_be_gaussian(X: Floats) -> bool:
    """Gaussian columns never repeat a value. Rounding may excuse a tenth of the first rows."""
    ordered = np.sort(X[:1000], axis=0)
    repeated: Mask = ordered[1:] == ordered[:-1]
    return bool(repeated.mean(axis=0).max() <= 0.1)
