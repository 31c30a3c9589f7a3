"""How y is regressed on given terms. The model need not be right, but a better one finds more."""

from functools import partial

import numpy as np
from scipy.special import chdtri, ndtri

from knockkit.base.arrays import Floats, standardize
from knockkit.calibrated.constants import CLEAR, HUBER, MOSTLY_TIED, PENALTY
from knockkit.families import Count, Family, Ordinal
from knockkit.families.regression import Regression, least_squares, regress


class Likelihood:
    """The family's own regression, whose dispersion is 1 or more."""

    least_dispersion = 1.0

    def __init__(self, family: Family, y: Floats) -> None:
        self.family, self.y = family, y

    def fit(self, D: Floats, start: Floats) -> Regression:
        return self.family.fit(D, self.y, start, PENALTY)

    def refine(self, fit: Regression, R: Floats) -> Regression:
        return fit

    def keeps_scale(self, fit: Regression) -> bool:
        """Whether the fit is least squares on y itself."""
        return False

    def dispersion(self, fit: Regression) -> float:
        """The residuals' variance, over the one that the weights imply."""
        pearson = fit.residual @ fit.residual / fit.weight.sum() * len(fit.D) / max(fit.df, 1)
        return max(float(pearson), self.least_dispersion)


class LeastSquares(Likelihood):
    """Least squares on y, its normal scores or its logarithm, with weights and Huber's residual."""

    least_dispersion = 0.0

    def __init__(self, family: Family, y: Floats) -> None:
        scales = [y, normal_scores(y), *([np.log(y)] if y.min() > 0 else [])]
        # Add noise with sd 1e-6, so that rounding errors cannot pass for effects if y has none.
        noise = 1e-6 * np.random.default_rng(0x6E6F697365).standard_normal((len(y), 1))
        self.Y = standardize(np.column_stack(scales)) + noise

    def fit(self, D: Floats, start: Floats) -> Regression:
        """Keep y, unless another scale's residuals are clearly nearer to normal (Jarque-Bera)."""
        fit = least_squares(D, self.Y[:, 0], np.ones(len(D)))
        B = fit.inverse @ (D.T @ self.Y)
        e = standardize(self.Y - D @ B)
        e2 = e * e
        misfit = len(D) * (np.mean(e2 * e, 0) ** 2 / 6 + (np.mean(e2 * e2, 0) - 3) ** 2 / 24)
        if misfit[0] - misfit[k := misfit.argmin()] < chdtri(2, CLEAR):
            return fit
        eta = D @ B[:, k]
        return fit._replace(coefficients=B[:, k], eta=eta, residual=self.Y[:, k] - eta)

    def keeps_scale(self, fit: Regression) -> bool:
        return np.allclose(fit.eta + fit.residual, self.Y[:, 0])

    def refine(self, fit: Regression, R: Floats) -> Regression:
        """Weight the rows if the variance depends on a row of R, and clip residuals (Huber)."""
        if fit.residual.std() < 2e-6:  # The terms determine y.
            return fit._replace(residual=np.zeros(len(fit.D)))
        if (weight := inverse_variances(fit.residual, R)) is not None:
            fit = least_squares(fit.D, fit.eta + fit.residual, weight)
        root = np.sqrt(fit.weight)
        limit = HUBER * np.sqrt(np.pi / 2) * np.mean(np.abs(fit.residual / root)) * root
        return fit._replace(residual=np.clip(fit.residual, -limit, limit))


def working_model(family: Family, y: Floats) -> Likelihood:
    """Choose the working model from y alone.

    A numeric or count y that is mostly one value is cut at its deciles, into ordered classes.
    """
    _, places, counts = np.unique(y, return_inverse=True, return_counts=True)
    if family.is_amount and counts.max() > MOSTLY_TIED * len(y):
        deciles = np.floor(10 * (np.cumsum(counts) - counts / 2) / len(y))
        return Likelihood(Ordinal(), np.unique(deciles, return_inverse=True)[1][places] * 1.0)
    return LeastSquares(family, y) if family.is_additive else Likelihood(family, y)


def normal_scores(y: Floats) -> Floats:
    _, places, counts = np.unique(y, return_inverse=True, return_counts=True)
    return ndtri((np.cumsum(counts) - counts / 2) / len(y))[places]


def inverse_variances(residual: Floats, R: Floats) -> Floats | None:
    """Weights from a log-linear model of |residual|, or None if the variance seems constant.

    The predictors are chosen by forward selection from the rows of R, which are standardized.
    """
    n, size = len(residual), np.abs(residual) / (np.abs(residual).mean() or 1)
    spread, used = np.ones(n), []
    # For large values, a count with the dispersion 1 has the likelihood of a gamma regression.
    like_gamma = partial(Count().scores, 100 * size, dispersion=1.0)
    for _ in R:
        squares = (R @ standardize(size / spread)) ** 2 / n
        if squares.max() < chdtri(1, CLEAR):
            break
        used.append(R[squares.argmax()])
        spread = (
            np.exp(regress(np.array([np.ones(n), *used]).T, like_gamma, np.log([100])).eta) / 100
        )
    return spread**-2 / np.mean(spread**-2) if used else None
