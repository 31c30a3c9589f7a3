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
    """Minus Cox's log partial likelihood.

    It is fitted as a Poisson regression of the events, with Breslow's estimate of the baseline
    hazard. y is a positive time, negated if it is censored. The intercept has no meaning.
    """

    def __init__(self, Z: Floats, y: Floats, folds: list[Indices]) -> None:
        self.times = ranks_and_events(y[np.concatenate(folds)])
        super().__init__(Z, (y > 0).astype(float), folds)

    def validation_error(self) -> float:
        """The cross-validated partial likelihood of Verweij and van Houwelingen, as a mean loss.

        With b_f the fit without fold f, that fold adds loss(b_f; all rows) - loss(b_f; other
        folds).
        """
        added = (
            breslow(*self.times, eta)[1] - breslow(*self.times, eta, row_weights > 0)[1]
            for eta, row_weights in zip(self.predictions[1:], self.row_weights[1:], strict=True)
        )
        return sum(added) / len(self.y)

    def _mean(self, predictions: Floats) -> Floats:
        fits = zip(predictions, self.row_weights > 0, strict=True)
        return np.array([breslow(*self.times, *fit)[0] for fit in fits], dtype=np.float32)
