"""Responses that measure an amount: numbers and counts."""

from functools import partial

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.families.base import Family
from knockkit.families.regression import Regression, Scores, regress


class Numeric(Family):
    """y = eta + noise."""

    name, model_name, effect_name = "numeric", "a linear regression", "slope"
    is_additive = is_amount = suits_fixed_x = True

    def scores(self, y: Floats, eta: Floats) -> Scores:
        return Scores(-float((y - eta) @ (y - eta)) / 2, y - eta, np.ones(len(y)))

    def describe(self, y: Floats) -> str:
        return "a number"

    def example(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.standard_normal(n)


class Count(Family):
    """y has the mean exp(eta), and the variance mean + dispersion x mean^2."""

    name, model_name, effect_name = "count", "a log-linear regression", "rate ratio"
    lasso_model, is_amount = "poisson", True

    def scores(self, y: Floats, eta: Floats, dispersion: float = 0.0) -> Scores:
        """The negative binomial likelihood, which is Poisson's at the dispersion 0.

        The variance is mean x inflation, with inflation = 1 + dispersion x mean.
        """
        mean = _mean(eta)
        inflation = 1 + dispersion * mean
        cost = (y + 1 / dispersion) @ np.log(inflation) if dispersion else mean.sum()
        return Scores(y @ eta - cost, (y - mean) / inflation, mean / inflation)

    def fit(
        self, D: Floats, y: Floats, start: Floats, penalty: float, tolerance: float = 1e-2
    ) -> Regression:
        """Alternate twice between a moment estimate of the dispersion and a fit of the mean."""
        start = start if start.any() else np.log([y.mean()])
        mean, dispersion = _mean(D[:, : len(start)] @ start), 0.0
        for _ in range(2):
            scale = (1 + dispersion * mean) ** 2
            dispersion = max(np.sum(((y - mean) ** 2 - y) / scale) / np.sum(mean**2 / scale), 0)
            fit = regress(
                D, partial(self.scores, y, dispersion=dispersion), start, penalty, tolerance
            )
            start, mean = fit.coefficients, _mean(fit.eta)
        return fit

    def usual_fit(self, D: Floats, y: Floats) -> Regression:
        """Poisson's regression."""
        return regress(D, partial(self.scores, y), np.log([y.mean()]), tolerance=1e-10)

    def describe(self, y: Floats) -> str:
        return "a count"

    def example(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.negative_binomial(2, 0.5, n).astype(float)


def _mean(eta: Floats) -> Floats:
    """exp(eta), kept finite if a coefficient diverges."""
    return np.exp(np.minimum(eta, 50))
