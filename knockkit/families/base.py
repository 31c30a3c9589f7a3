"""The interface that every kind of response implements."""

from abc import ABC, abstractmethod
from functools import partial

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.families.regression import Regression, Scores, regress


class Family(ABC):
    """A kind of response and its usual model. Every method takes y as a `Design` holds it."""

    name: str
    model_name: str
    effect_name: str
    # The lasso's loss. None leaves it to y's values: logistic if there are two, and else linear.
    lasso_model: str | None = None
    # y is a mean plus noise of unknown variance, so an effect is a difference and not a ratio.
    is_additive = False
    # Whether y is a number or a count; the code of a class; or a time that may be censored.
    is_amount = has_classes = is_censored = False
    # Whether the order of y's values means anything.
    is_ordered = True
    # Whether y may be given to fixed-X knockoffs, which take it to follow a linear model.
    suits_fixed_x = False
    # Whether thresholds or a baseline hazard take the place of the intercept.
    has_baseline = False
    # The latent-variable model y = g(eta + noise), with g increasing: the name of the noise's
    # distribution in scipy.stats, and what a coefficient of eta means.
    latent_noise, latent_effect = "norm", "shift in SDs of the noise"

    @abstractmethod
    def scores(self, y: Floats, eta: Floats) -> Scores:
        """The log-likelihood at the linear predictor eta, and its derivatives."""

    @abstractmethod
    def describe(self, y: Floats) -> str:
        """Words that finish the sentence "The response was ..."."""

    @abstractmethod
    def example(self, n: int, rng: np.random.Generator) -> Floats:
        """A typical response of n rows, as a user would give it."""

    def fit(
        self, D: Floats, y: Floats, start: Floats, penalty: float, tolerance: float = 1e-2
    ) -> Regression:
        """Regress y on the columns D with a ridge penalty, for the default method's residuals."""
        return regress(D, partial(self.scores, y), start, penalty, tolerance)

    def usual_fit(self, D: Floats, y: Floats) -> Regression:
        """The textbook regression, to full accuracy and with no penalty."""
        return self.fit(D, y, np.zeros(1), penalty=0.0, tolerance=1e-10)

    def responses(self, y: Floats) -> Floats:
        """The responses to model, one in each row: y itself, or an indicator for each class."""
        return y[None]

    def as_numbers(self, y: Floats) -> Floats:
        """A numeric score for each row, computed from y alone, that least squares can fit."""
        return y

    def as_given(self, y: Floats) -> Floats:
        """y as a user would give it."""
        return y

    def plotted(self, y: Floats, levels: tuple[str, ...]) -> tuple[Floats, list[str]]:
        """Columns whose means show how y depends on X, and their names."""
        return y[:, None].astype(float), ["response"]
