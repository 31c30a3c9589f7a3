"""The lasso's solvers. The fit on all rows and each fold's fit follow one path together."""

from abc import ABC, abstractmethod
from copy import copy

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.lasso import kernels
from knockkit.lasso.working_set import WorkingSet

# Single precision cannot place a slope more exactly than this, for a y of unit variance.
FINEST_TOLERANCE = 2e-7


class Path(ABC):
    """Minimises mean loss + penalty x |b|_1 for each fit, starting from its current coefficients.

    Fit 0 uses all rows, and fit f + 1 leaves out fold f. `coefficients` and `slopes` (minus the
    loss's gradient) have a row for each fit. They have a column for each column of Z and, last, one
    for the intercept. `row_weights` is 1 / (the number of rows) for the rows of a fit, and 0 for
    those that it leaves out.
    """

    def __init__(self, Z: Floats, y: Floats, folds: list[Indices]) -> None:
        self.members = WorkingSet(Z, folds)
        self.y = y[self.members.order].astype(np.float32)
        training = np.ones((self.members.fits, len(y)), dtype=np.float32)
        for fit in range(1, len(training)):
            training[fit, self.members.folds[fit - 1]] = 0
        self.row_weights = training / training.sum(axis=1, keepdims=True)
        self.scales = self.row_weights.max(axis=1).astype(float)
        self.coefficients = np.zeros((len(training), Z.shape[1] + 1))
        self.coefficients[:, -1] = self._link(self.row_weights @ self.y)
        self._predict()
        self._update_slopes()
        if not np.isfinite(self.slopes).all():
            raise ValueError("Z or y holds missing or infinite values. Drop or fill them first.")

    def solve(self, penalty: float, tolerance: float) -> None:
        """Meet the optimality (KKT) conditions to within `tolerance` times the penalty.

        A column outside the working set may violate them by eight times as much. Its coefficient
        would be tiny, and adding it would cost a row in every Gram matrix.
        """
        slack = max(tolerance * penalty, FINEST_TOLERANCE)
        self._add_violators(penalty)
        while True:
            self._minimise(penalty, slack)
            self._update_slopes()
            if not self._add_violators(penalty + 8 * slack):
                return

    def extrapolate(self, earlier: tuple[Floats, Floats], share: float) -> None:
        """Set b to b + share x (b - earlier b): a good start, as the path is piecewise linear."""
        self.coefficients += share * (self.coefficients - earlier[0])
        self.slopes += share * (self.slopes - earlier[1])

    def state(self) -> tuple[Floats, Floats]:
        return self.coefficients.copy(), self.slopes.copy()

    def resume_full_fit(self, state: tuple[Floats, Floats]) -> None:
        """Return to a saved state, and keep only the fit on all rows."""
        self.coefficients, self.slopes = state[0][:1].copy(), state[1][:1].copy()
        self.row_weights = self.row_weights[:1]

    def move_to(self, coefficients: Floats, level: float) -> None:
        """Give every fit these coefficients. Columns with |slope| > level join the working set."""
        self.coefficients[:] = coefficients
        if (new := self.members.outside & (coefficients != 0)).any():
            self.members.add(np.flatnonzero(new))
        self._predict()
        self._update_slopes()
        self._add_violators(level)

    def with_column(self, j: int, column: Floats) -> "Path":
        """A new path that starts from this one's state, with `column` in place of column j.

        Column j must be outside the working set, which no column of a `TallLinear` is. The two
        paths share memory: see `WorkingSet.with_column`.
        """
        other = copy(self)
        other.members, other.scales = self.members.with_column(j, column), self.scales.copy()
        other.coefficients, other.slopes = self.state()
        other.slopes[:, j] = self.residuals @ column[self.members.order]
        return other

    def validation_error(self) -> float:
        """The mean loss of each row under the fit that left it out."""
        folds = enumerate(self.members.folds, start=1)
        held_out = np.concatenate([self.predictions[fit, rows] for fit, rows in folds])
        return float(self._loss(held_out).mean(dtype=float))

    def nearly_separated(self) -> bool:
        """Whether the classes are nearly separated, so that the fit diverges and steps are slow."""
        return False

    def _add_violators(self, level: float) -> bool:
        """Add the columns with |slope| > level in some fit to the working set. Say if any were."""
        violators = self.members.outside & (np.abs(self.slopes).max(axis=0) > level)
        if violators.any():
            self.members.add(np.flatnonzero(violators))
        return bool(violators.any())

    def _descend(self, penalty: float, slack: float) -> None:
        grams, index = self.members.grams, self.members.index
        kernels.descend(grams, self.scales, index, self.coefficients, self.slopes, penalty, slack)

    def _predict(self) -> None:
        members = self.members
        self.predictions = kernels.predict(members.columns, members.index, self.coefficients)
        self.residuals = self.row_weights * (self.y - self._mean(self.predictions))

    def _update_slopes(self) -> None:
        self.slopes = np.ascontiguousarray(self.members.all_products(self.residuals), dtype=float)

    @abstractmethod
    def _minimise(self, penalty: float, slack: float) -> None:
        """Solve the problem on the working set."""

    @abstractmethod
    def _link(self, mean: Floats) -> Floats: ...

    @abstractmethod
    def _mean(self, predictions: Floats) -> Floats: ...

    @abstractmethod
    def _loss(self, predictions: Floats) -> Floats: ...


class Linear(Path):
    """Half the squared error. Its quadratic model is exact."""

    def _minimise(self, penalty: float, slack: float) -> None:
        self._descend(penalty, slack)
        self._predict()

    def _link(self, mean: Floats) -> Floats:
        return mean

    def _mean(self, predictions: Floats) -> Floats:
        return predictions

    def _loss(self, predictions: Floats) -> Floats:
        return (self.y - predictions) ** 2 / 2


class TallLinear(Linear):
    """For n >> p. It works on Z'Z and Z'y alone, and so makes no pass over the rows in a step."""

    def __init__(self, Z: Floats, y: Floats, folds: list[Indices]) -> None:
        super().__init__(Z, y, folds)
        self.members.add(np.arange(Z.shape[1]))
        back = np.argsort(self.members.index)
        self.grams = self.members.grams[:, back][:, :, back].astype(float)
        self.products_with_y = self.slopes / self.scales[:, None] + self._times_grams(self.grams)

    def solve(self, penalty: float, tolerance: float) -> None:
        self._descend(penalty, max(tolerance * penalty, FINEST_TOLERANCE))
        fits = slice(len(self.coefficients))
        products_with_residuals = self.products_with_y[fits] - self._times_grams(self.grams[fits])
        self.slopes = self.scales[fits, None] * products_with_residuals

    def validation_error(self) -> float:
        b = self.coefficients
        gram_times_b = b @ self.grams[0] - self._times_grams(self.grams)
        explained = np.sum(
            b * (2 * (self.products_with_y[0] - self.products_with_y) - gram_times_b)
        )
        return float(np.mean(self.y**2, dtype=float) - explained / len(self.y)) / 2

    def _times_grams(self, grams: Floats) -> Floats:
        return (grams @ self.coefficients[:, :, None])[:, :, 0]


class Reweighted(Path):
    """Minus a log-likelihood, minimised by proximal quasi-Newton steps.

    The Hessian Z'WZ is costly, so it is recomputed only after every `STEPS_PER_HESSIAN` steps at
    one penalty. In between, each fit rescales its Hessian by the ratio of the curvature that it
    observed along its last step to the curvature that it expected.
    """

    STEPS_PER_HESSIAN = 5
    MAX_STEPS = 100

    def __init__(self, Z: Floats, y: Floats, folds: list[Indices]) -> None:
        super().__init__(Z, y, folds)
        self._reweigh()

    def move_to(self, coefficients: Floats, level: float) -> None:
        super().move_to(coefficients, level)
        self._reweigh()

    def _minimise(self, penalty: float, slack: float) -> None:
        index = self.members.index
        self._update()
        for count in range(1, self.MAX_STEPS):
            if kernels.violation(index, self.coefficients, self.slopes, penalty) <= 2 * slack:
                return
            if count % self.STEPS_PER_HESSIAN == 0:
                self._reweigh()
            start, slopes = self.coefficients[:, index], self.slopes[:, index]
            self._descend(penalty, slack / 2)
            step = self.coefficients[:, index] - start
            expected = np.sum((slopes - self.slopes[:, index]) * step, axis=1)
            self._update()
            observed = np.sum((slopes - self.slopes[:, index]) * step, axis=1)
            ratio = np.divide(
                observed, expected, out=np.ones_like(observed), where=expected > slack**2
            )
            self.scales[: len(ratio)] *= np.clip(ratio, 0.5, 4)
            if (too_far := ratio > 1.7).any():
                shortened = start + step / np.where(too_far, ratio, 1)[:, None]
                self.coefficients[:, index] = shortened
                self._update()

    def _update(self) -> None:
        self._predict()
        self.slopes[:, self.members.index] = self.members.products(self.residuals)

    def _reweigh(self) -> None:
        variances = self._variance(self._mean(self.predictions))
        weights = np.average(variances, axis=0, weights=self.row_weights)
        self.members.reweigh(np.maximum(weights, 1e-6))
        self.scales = self.row_weights.max(axis=1).astype(float)

    @abstractmethod
    def _variance(self, mean: Floats) -> Floats: ...


class Logistic(Reweighted):
    """Minus the log-likelihood of zeros and ones."""

    def nearly_separated(self) -> bool:
        null_loss = self._loss(self._link(np.full_like(self.y, self.y.mean())))
        return bool(self._loss(self.predictions[0]).mean() < 0.1 * null_loss.mean())

    def _variance(self, mean: Floats) -> Floats:
        return mean * (1 - mean)

    def _link(self, mean: Floats) -> Floats:
        mean = np.clip(mean, 1e-6, 1 - 1e-6)
        return np.log(mean / (1 - mean))

    def _mean(self, predictions: Floats) -> Floats:
        return 1 / (1 + np.exp(-np.clip(predictions, -30, 30)))

    def _loss(self, predictions: Floats) -> Floats:
        return np.logaddexp(0, (1 - 2 * self.y) * predictions)
