"""Curves and products of columns, which let a fit bend, and the F test of adding them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betaincc

from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.randomization.regression import Regression
from knockkit.randomization.units import unit_size


class Term(NamedTuple):
    """Columns that enter a fit together, and the hypotheses that they are made from."""

    values: Floats
    owners: tuple[int, ...]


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


def curves_of(x: Floats, rank: Floats) -> Floats:
    """What a cubic in the rank adds to a line in x, as up to three columns of variance 1.

    The first is the U shape. Ranks keep a curve from resting on a few extreme rows.
    """
    basis = [np.ones(len(x)), standardize(x[:, None])[:, 0]]
    for curve in (rank * rank, rank.copy(), rank * rank * rank):
        for earlier in basis:
            curve -= earlier * (earlier @ curve / len(x))
        if (size := np.sqrt(curve @ curve / len(x))) > 1e-4:
            basis.append(curve / size)
    return np.array(basis)[2:].T


def link_of(fit: Regression) -> Term:
    """Curves of the fit's own predictor, which mend a wrong link function."""
    return Term(curves_of(fit.eta, ranks(fit.eta[:, None])[:, 0]), ())


def term_pvalues(fit: Regression, terms: Sequence[Term], units: Indices | None = None) -> Floats:
    """The score test of adding each term alone. For least squares it is the F test."""
    if not terms:
        return np.empty(0)
    _, residual, weight = fit.scores
    B = np.vstack([term.values.T for term in terms]).T
    weighted = B * fit.weight[:, None]
    shared = (weighted.T @ fit.D).T
    slopes = fit.inverse @ shared
    scores = residual @ B - residual @ fit.D @ slopes
    total = len(B) * (residual @ residual) / weight.sum() + 1e-300
    total *= unit_size(units)
    sizes = np.array([term.values.shape[1] for term in terms])
    shares = np.zeros(len(terms))
    for place, end in enumerate(np.cumsum(sizes)):
        own = slice(end - sizes[place], end)
        information = B[:, own].T @ weighted[:, own] - shared[:, own].T @ slopes[:, own]
        information += 1e-6 * weight.sum() * np.eye(sizes[place])
        shares[place] = scores[own] @ np.linalg.solve(information, scores[own]) / total
    left = np.maximum(fit.freedom - sizes, 1e-9)
    return betaincc(np.maximum(sizes, 1) / 2, left / 2, np.clip(shares, 0, 1))


def affordable(terms: Sequence[Term], pvalues: Floats, level: Floats | float, room: int) -> list:
    """The terms that pass their level, strongest first, as far as there is room for columns."""
    passing = [terms[k] for k in np.argsort(pvalues, kind="stable") if (pvalues < level)[k]]
    used = np.cumsum([term.values.shape[1] for term in passing])
    return passing[: np.searchsorted(used, room, side="right")]
