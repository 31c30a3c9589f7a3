"""The losses for counts and for censored times."""

import numpy as np
from scipy.special import kl_div

from knockkit.base.arrays import Floats, Indices
from knockkit.base.breslow import breslow, ranks_and_events
from knockkit.lasso.path import Reweighted


class Poisson(Reweighted):
    """Half the Poisson deviance."""

    def _link(self, mean: Floats) -> Floats:
        return np.log(np.maximum(mean, 1e-6))

    def _mean(self, predictions: Floats) -> Floats:
        return np.exp(np.clip(predictions, -30, 30))

    def _variance(self, mean: Floats) -> Floats:
        return mean

    def _loss(self, predictions: Floats) -> Floats:
        return kl_div(self.y, self._mean(predictions))


class Cox(Poisson):
    """Minus the log partial likelihood: Poisson's loss for the events, at the best baseline hazard.

    y is a positive time, negated if it is censored. The intercept has no meaning.
    """

    def __init__(self, Z: Floats, y: Floats, folds: list[Indices]) -> None:
        self.times = ranks_and_events(y[np.concatenate(folds)])
        super().__init__(Z, (y > 0).astype(float), folds)

    def validation_error(self) -> float:
        """What each fold adds to the loss of the fit without it (Verweij and van Houwelingen)."""
        added = (
            breslow(*self.times, eta)[1] - breslow(*self.times, eta, shares > 0)[1]
            for eta, shares in zip(self.predictions[1:], self.shares[1:], strict=True)
        )
        return sum(added) / len(self.y)

    def _mean(self, predictions: Floats) -> Floats:
        fits = zip(predictions, self.shares > 0, strict=True)
        return np.array([breslow(*self.times, *fit)[0] for fit in fits], dtype=np.float32)
