"""Responses that are classes, with or without an order. y holds their codes 0, 1, ..."""

import numpy as np
import scipy

from knockkit.base.arrays import Floats
from knockkit.families.base import Family
from knockkit.families.regression import Scores


class Classes(Family):
    """P(y = 1) = expit(eta). With three or more classes, each is modelled against the rest."""

    name, model_name, effect_name = "classes", "a logistic regression", "odds ratio"
    has_classes, suits_fixed_x, is_ordered = True, True, False
    latent_noise, latent_effect = "logistic", "log odds ratio"

    def scores(self, y: Floats, eta: Floats) -> Scores:
        probability = scipy.special.expit(eta)
        return Scores(
            y @ eta - np.logaddexp(0, eta).sum(), y - probability, probability * (1 - probability)
        )

    def responses(self, y: Floats) -> Floats:
        return (np.unique(y)[:, None] == y).astype(float) if y.max() > 1 else y[None]

    def describe(self, y: Floats) -> str:
        return f"one of {y.max() + 1:.0f} classes"

    def example(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.permutation(n) % 2.0

    def plotted(self, y: Floats, levels: tuple[str, ...]) -> tuple[Floats, list[str]]:
        shown = levels if len(levels) > 2 else levels[1:]
        return self.responses(y).T, [f"share of {level}" for level in shown]


class Ordinal(Family):
    """P(y <= k) = expit(threshold_k - eta)."""

    name, model_name, effect_name = "ordinal", "a proportional odds model", "odds ratio"
    has_classes = has_baseline = True
    latent_noise, latent_effect = "logistic", "log odds ratio"

    def scores(self, y: Floats, eta: Floats) -> Scores:
        """The residual is P(Y < y) + P(Y <= y) - 1, at the thresholds that fit this eta best."""
        codes = y.astype(int)
        shares = np.cumsum(np.bincount(codes))[:-1] / len(y)
        # Newton's method starts from the thresholds that would fit if eta were logistic too.
        thresholds = eta.mean() + scipy.special.logit(shares) * np.hypot(1, 0.55 * eta.std())
        for _ in range(50):
            edges = np.concatenate([[-np.inf], thresholds, [np.inf]])
            low, high = scipy.special.expit([edges[codes] - eta, edges[codes + 1] - eta])
            probability = np.maximum(high - low, 1e-12)
            density_low, density_high = low * (1 - low), high * (1 - high)
            a, b = density_low / probability, density_high / probability
            gradient = np.bincount(codes, b)[:-1] - np.bincount(codes, a)[1:]
            off_diagonal = np.bincount(codes, a * b)[1:-1]
            diagonal = np.bincount(codes, a * b + density_high)[:-1]
            diagonal += np.bincount(codes, a * b + density_low)[1:]
            step = np.linalg.solve(
                np.diag(diagonal + 1e-9) - np.diag(off_diagonal, 1) - np.diag(off_diagonal, -1),
                gradient,
            )
            if np.abs(step).max() < 1e-9:
                break
            step /= max(1, np.abs(step).max() / 2)
            while np.any(np.diff(thresholds + step) <= 0):
                step /= 2
            thresholds += step
        return Scores(np.log(probability).sum(), low + high - 1, density_low + density_high)

    def as_numbers(self, y: Floats) -> Floats:
        """The mid-ranks, a linear function of the residuals of the model without variables.

        >>> Ordinal().as_numbers(np.array([0, 0, 0, 1, 2]))
        array([0.3, 0.3, 0.3, 0.7, 0.9])
        """
        shares = np.bincount(codes := y.astype(int)) / len(y)
        return (np.cumsum(shares) - shares / 2)[codes]

    def describe(self, y: Floats) -> str:
        return f"one of {y.max() + 1:.0f} ordered classes"

    def example(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.permutation(n) % 4.0

    def plotted(self, y: Floats, levels: tuple[str, ...]) -> tuple[Floats, list[str]]:
        return y[:, None] + 1.0, ["class, from 1"]
