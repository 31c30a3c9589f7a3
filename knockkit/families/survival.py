"""Censored times. y holds the rank of each time, from 1, negated if the time is censored."""

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.breslow import breslow, martingale_residuals
from knockkit.base.checks import counted
from knockkit.families.base import Family
from knockkit.families.regression import Scores


class Survival(Family):
    """The hazard is a baseline times exp(eta), with Breslow's treatment of ties."""

    name, model_name, effect_name = "survival", "a Cox model", "hazard ratio"
    lasso_model, is_censored, has_baseline = "cox", True, True
    latent_noise, latent_effect = "gumbel_r", "log hazard ratio"

    def scores(self, y: Floats, eta: Floats) -> Scores:
        """The residual is the martingale residual: events seen minus events expected."""
        expected, loss = breslow(np.abs(y).astype(int), y > 0, eta - eta.max())
        return Scores(-loss, (y > 0) - expected, expected)

    def as_numbers(self, y: Floats) -> Floats:
        """The log-rank scores, which are the residuals of the model without variables."""
        return martingale_residuals(y, np.zeros(len(y)))

    def as_given(self, y: Floats) -> Floats:
        return np.column_stack([y > 0, np.abs(y)])

    def describe(self, y: Floats) -> str:
        return f"a censored time, with {counted(int(np.sum(y > 0)), 'event')}"

    def example(self, n: int, rng: np.random.Generator) -> Floats:
        return np.column_stack([rng.permutation(n) < 0.7 * n, rng.exponential(size=n)])

    def plotted(self, y: Floats, levels: tuple[str, ...]) -> tuple[Floats, list[str]]:
        return self.as_numbers(y)[:, None], ["excess events"]
