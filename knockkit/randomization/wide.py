"""Where rows are few: lassos distil the other columns into one predictor of y, and one of column j.

This follows Liu, Katsevich, Janson and Ramdas (2022). No p x p matrix is formed unless p < n.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress

import numpy as np
from scipy.linalg import orth
from scipy.special import chdtrc

from knockkit.base.arrays import Floats, column_chunks, standardize
from knockkit.base.seeds import stream
from knockkit.design import Design
from knockkit.lasso.fit import LassoFit
from knockkit.lasso.warm import lasso_at
from knockkit.models.nodewise import Nodewise
from knockkit.randomization.curves import Term, affordable, curves_of, ranks, term_pvalues
from knockkit.randomization.regression import Regression
from knockkit.randomization.robust import CURVE_SHARE, can_bend, robust_trial
from knockkit.randomization.trials import Tests, Trial
from knockkit.randomization.units import unit_size, units_in
from knockkit.randomization.working_model import as_numbers, best_scale, family_fit, with_terms
from knockkit.scores.lasso import Lasso

STEPS = 3


def wide_tests(design: Design, seed: int, y: Floats, advance: Callable[[], object]) -> Tests:
    """`advance` is called after each of the `STEPS` passes over the table."""
    n, family = len(y), design.family
    covariates = standardize(design.X[:, design.groups < 0])
    basis = orth(covariates, rcond=1e-6) if covariates.size else covariates
    # Covariates are fitted by least squares: what a lasso left of them could confound.
    Z = np.empty(design.X.shape, dtype=np.float32, order="F")
    for part in column_chunks(Z):
        Z[:, part] = _beyond(basis, standardize(design.X[:, part]))
    fixed = np.column_stack([np.ones(n), basis * np.sqrt(n)])
    advance()

    def distil(y: Floats) -> tuple[Floats, LassoFit, Regression]:
        target = standardize(_beyond(basis, y[:, None]))[:, 0]
        lasso = Lasso(model="linear").fit(Z, target, stream(seed, 0), units=design.units)
        used = np.flatnonzero(lasso.coefficients)
        predictor = standardize(Z[:, used] @ lasso.coefficients[used, None])
        return target, lasso, family_fit(np.hstack([fixed, predictor]), y, "numeric")

    target, lasso, fit = distil(np.sqrt(y) if family == "count" else as_numbers(y, family))
    if family == "numeric" and (scaled := best_scale(fit, y)) is not y:
        target, lasso, fit = distil(scaled)
    advance()
    straight = _in_the_lasso(Z, target, lasso, design)
    terms, spare, curved = _curves(fit, design, straight)
    advance()
    nodewise = Nodewise(Z, int(n / unit_size(design.units)) - fixed.shape[1])
    tester = _Tester(design, nodewise, target, lasso, fixed, terms, spare)
    return Tests(np.minimum(straight, curved / CURVE_SHARE), tester.test)


@dataclass(frozen=True, eq=False)
class _Tester:
    design: Design
    nodewise: Nodewise
    target: Floats
    lasso: LassoFit
    fixed: Floats
    terms: list[Term]
    spare: list[Term]

    def test(self, j: int) -> Trial:
        design, Z, lasso = self.design, self.nodewise.Z, self.lasso
        columns = np.flatnonzero(design.groups == j)
        fits = [self.nodewise.unexplained(column, columns) for column in columns.tolist()]
        V, explained = np.column_stack([left for left, _ in fits]), Z[:, columns[0]] - fits[0][0]
        _, residual = lasso_at(Z, self.target, lasso.penalty, columns, lasso.coefficients)
        D = np.hstack([self.fixed, *(term.values for term in self.terms if j not in term.owners)])
        fit = family_fit(D, residual, "numeric")
        # Column j may have stood in for a strong column's curve, which shows only now.
        spare = [term for term in self.spare if j not in term.owners]
        pvalues = term_pvalues(fit, spare, design.units)
        fit = with_terms(fit, affordable(spare, pvalues, 0.01, fit.freedom // 10))
        null, units = fit.without(np.arange(0)), units_in(fit, design.units)
        lean = residual @ explained / (np.linalg.norm(residual) * V.std() + 1e-300)
        parabola = None
        if can_bend(design.X[:, columns]):
            # A column's square resembles its neighbours' squares, which may be the true cause.
            R = ranks(design.X[:, np.append(columns, fits[0][1][:5])])
            beside = np.column_stack([R[:, 1:], R[:, 1:] ** 2, explained, explained**2])
            parabola = np.hstack([V, null.unexplained(R[:, :1] ** 2, beside)])
        return robust_trial(null, V, parabola, lean, units, wide=True)


def _beyond(basis: Floats, values: Floats) -> Floats:
    return values - basis @ (basis.T @ values) if basis.size else values


def _in_the_lasso(Z: Floats, target: Floats, lasso: LassoFit, design: Design) -> Floats:
    """Rough p-values: each column in use, against the residual that the fit would have without it.

    The others get 1 (Liu, Katsevich, Janson and Ramdas 2022 screen in this way).
    """
    used = np.flatnonzero(lasso.coefficients)
    active, b = Z[:, used].astype(float), lasso.coefficients[used]
    residual = target - active @ b
    own = 1 / np.diag(np.linalg.inv(active.T @ active + 1e-3 * np.eye(len(used))))
    pull = np.abs(residual @ active) + np.abs(b) * own
    squares = pull**2 / (residual @ residual + b**2 * own + 1e-300)
    owners, m = design.groups[used], len(design.labels)
    tested = owners >= 0
    sizes = np.bincount(owners[tested], minlength=m)
    return chdtrc(np.maximum(sizes, 1), np.bincount(owners[tested], squares[tested], minlength=m))


def _curves(
    fit: Regression, design: Design, straight: Floats
) -> tuple[list[Term], list[Term], Floats]:
    """The curves that y needs, chosen one by one; the strongest columns' other curves; and each
    hypothesis's rough p-value for a U."""
    X, groups, m = design.X, design.groups, len(design.labels)
    residual, squares = standardize(fit.scores.residual[:, None])[:, 0], np.empty(X.shape[1])
    for part in column_chunks(X):
        squares[part] = (residual @ standardize(ranks(X[:, part]) ** 2)) ** 2 / len(X)
    curved = np.ones(m + 1)
    np.minimum.at(curved, groups, chdtrc(1, squares))

    matters = np.append(straight, 0)[groups]
    strongest = np.argsort(matters, kind="stable")[:10]
    strongest = strongest[matters[strongest] < 0.01]
    columns = np.union1d(strongest, np.argsort(-squares, kind="stable")[:10])
    R = ranks(X[:, columns])
    candidates = [Term(curves_of(X[:, c], R[:, k]), (groups[c],)) for k, c in enumerate(columns)]
    levels = np.where(np.isin(columns, strongest), 0.01, 0.1 / m)
    terms: list[Term] = []
    while len(candidates) and 3 * len(terms) < fit.freedom / 10:
        ratios = term_pvalues(fit, candidates, design.units) / levels
        if ratios[best := ratios.argmin()] >= 1:
            break
        terms.append(candidates[best])
        fit = with_terms(fit, terms[-1:])
    chosen = {id(term) for term in terms}
    strong = compress(candidates, np.isin(columns, strongest))
    return terms, [term for term in strong if id(term) not in chosen], curved[:m]
