"""A regression for any family, by Newton's method, and the same without some of its columns."""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats, Indices, column_chunks, standardize
from knockkit.randomization.likelihoods import Likelihood, Scores

# This share of the mean weight is added to each column's. It makes no difference to a column that
# the rows determine, and keeps the fit finite where classes separate or columns repeat.
RIDGE = 1e-8


@dataclass(frozen=True, eq=False)
class NullFit:
    """A fit that lacks the hypothesis under test. `inverse` is 0 at the columns of D left out."""

    D: Floats
    inverse: Floats
    weight: Floats
    scores: Scores
    freedom: int

    def unexplained(self, columns: Floats, beside: Floats | None = None) -> Floats:
        """What the fit's columns and `beside` leave of these, by weighted least squares."""
        weight = self.weight[:, None]
        left = columns - self.D @ (self.inverse @ (self.D.T @ (columns * weight)))
        if beside is None:
            return left
        beside, root = self.unexplained(beside), np.sqrt(weight)
        return left - beside @ np.linalg.lstsq(beside * root, left * root, rcond=1e-6)[0]


@dataclass(frozen=True, eq=False)
class Regression:
    """A fit on the columns D, of which the first is constant.

    `inverse` is that of D'WD, with the weights `weight` of the last Newton step.
    """

    D: Floats
    likelihood: Likelihood
    penalty: float
    coefficients: Floats
    eta: Floats
    scores: Scores
    inverse: Floats
    weight: Floats
    freedom: int

    def without(self, columns: Indices) -> NullFit:
        """The fit that lacks these columns. Every step reuses the full Hessian."""
        own = self.inverse[:, columns]
        spill = own @ np.linalg.inv(own[columns])
        inverse = self.inverse - spill @ own.T
        start = self.coefficients - spill @ self.coefficients[columns]
        scores = _climb(self.D, self.likelihood, self.penalty, start, inverse, 1e-2)[2]
        return NullFit(self.D, inverse, self.weight, scores, self.freedom + len(columns))


def constant_and(X: Floats) -> Floats:
    """A column of ones, and then X's columns, standardized."""
    D = np.ones((len(X), X.shape[1] + 1), order="F")
    for part in column_chunks(X):
        D[:, 1:][:, part] = standardize(X[:, part])
    return D


def regress(
    D: Floats,
    likelihood: Likelihood,
    start: Floats,
    penalty: float = 0.0,
    tolerance: float = 1e-2,
) -> Regression:
    """Maximise the log-likelihood less penalty x |b|^2 / 2. `start` is padded with zeros."""
    b = np.append(start, np.zeros(D.shape[1] - len(start)))
    scores = likelihood(D @ b)
    for _ in range(40):
        weight = scores.weight
        hessian = weighted_gram(D, weight)
        hessian[np.diag_indices(len(b))] += penalty + RIDGE * weight.sum()
        inverse = np.linalg.inv(hessian)
        before = scores.loglik
        b, eta, scores = _climb(D, likelihood, penalty, b, inverse, tolerance, most=3)
        if scores.weight is weight or abs(scores.loglik - before) < 100 * tolerance:
            break
    return Regression(D, likelihood, penalty, b, eta, scores, inverse, weight, len(D) - len(b))


def weighted_gram(D: Floats, weight: Floats) -> Floats:
    """D'WD, in pieces of rows that stay small."""
    gram, root = np.zeros((D.shape[1],) * 2), np.sqrt(weight)[:, None]
    for start in range(0, len(D), 4096):
        piece = D[start : start + 4096] * root[start : start + 4096]
        gram += piece.T @ piece
    return gram


def _climb(
    D: Floats,
    likelihood: Likelihood,
    penalty: float,
    b: Floats,
    inverse: Floats,
    tolerance: float,
    most: int = 30,
) -> tuple[Floats, Floats, Scores]:
    """Newton's steps with one Hessian, each halved until it gains."""
    eta = D @ b
    scores = likelihood(eta)
    for _ in range(most):
        slope = scores.residual @ D - penalty * np.append(0, b[1:])
        step = inverse @ slope
        if step @ slope < tolerance:
            break
        move = D @ step
        for share in 0.5 ** np.arange(30):
            new, tried = b + share * step, likelihood(eta + share * move)
            gain = tried.loglik - scores.loglik + 1e-12 * abs(scores.loglik)
            if gain >= penalty * (new[1:] @ new[1:] - b[1:] @ b[1:]) / 2:
                break
        b, eta, scores = new, eta + share * move, tried
    return b, eta, scores
