"""A regression for any family, by Newton's method."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from knockkit.base.arrays import Floats, Indices

# RIDGE x (the sum of the rows' weights) is added to the diagonal of D'WD. It is too small to affect
# an identified coefficient, and keeps the fit finite where classes separate or columns repeat.
RIDGE = 1e-8


class Scores(NamedTuple):
    """The log-likelihood l, and for each row residual = dl/d eta and weight = -d^2 l/d eta^2.

    Some families give the expected or an approximate second derivative as the weight.
    """

    loglik: float
    residual: Floats
    weight: Floats


Likelihood = Callable[[Floats], Scores]


class Regression(NamedTuple):
    """A fit on the columns D, of which the first is constant. `inverse` is (D'WD)^-1."""

    D: Floats
    coefficients: Floats
    eta: Floats
    residual: Floats
    weight: Floats
    inverse: Floats

    @property
    def df(self) -> int:
        return len(self.D) - len(self.coefficients)

    def wald(self, places: Indices) -> float:
        """Wald's statistic for these coefficients, at the dispersion 1."""
        b = self.coefficients[places]
        return float(b @ np.linalg.solve(self.inverse[np.ix_(places, places)], b))


def least_squares(D: Floats, y: Floats, weight: Floats) -> Regression:
    """Weighted least squares. The residual is the score, weight x (y - eta)."""
    inverse = _inverse_information(D, weight, 0.0)
    b = inverse @ ((weight * y) @ D)
    b += inverse @ ((weight * (y - D @ b)) @ D)  # One refinement removes the ridge's bias.
    eta = D @ b
    return Regression(D, b, eta, weight * (y - eta), weight, inverse)


def regress(
    D: Floats, likelihood: Likelihood, start: Floats, penalty: float = 0.0, tolerance: float = 1e-2
) -> Regression:
    """Maximise the log-likelihood less penalty x |b|^2 / 2. `start` is padded with zeros."""
    b = np.append(start, np.zeros(D.shape[1] - len(start)))
    eta = D @ b
    scores = likelihood(eta)
    for _ in range(100):
        inverse = _inverse_information(D, scores.weight, penalty)
        gradient = scores.residual @ D - penalty * np.append(0, b[1:])
        step = inverse @ gradient
        if step @ gradient < tolerance:
            break
        move = D @ step
        for step_size in 0.5 ** np.arange(30):
            new, tried = b + step_size * step, likelihood(eta + step_size * move)
            gain = tried.loglik - scores.loglik + 1e-12 * abs(scores.loglik)
            if gain >= penalty * (new[1:] @ new[1:] - b[1:] @ b[1:]) / 2:
                break
        b, eta, scores = new, eta + step_size * move, tried
    return Regression(D, b, eta, scores.residual, scores.weight, inverse)


def _inverse_information(D: Floats, weight: Floats, penalty: float) -> Floats:
    """(D'WD + ridge I)^-1. The sum runs over blocks of rows, so no temporary is as large as D."""
    information = np.eye(D.shape[1]) * (penalty + RIDGE * weight.sum())
    root = np.sqrt(weight)[:, None]
    for start in range(0, len(D), 4096):
        piece = D[start : start + 4096] * root[start : start + 4096]
        information += piece.T @ piece
    return np.linalg.inv(information)
