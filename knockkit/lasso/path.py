"""The lasso's solvers: the full fit and every fold's fit walk down the penalties together."""

from abc import ABC, abstractmethod
from copy import copy

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.lasso import kernels
from knockkit.lasso.working_set import WorkingSet

# Single precision cannot place a slope more exactly than this, for a y of unit variance.
FINEST_TOLERANCE = 2e-7


class Path(ABC):
    """Minimises mean loss + penalty x |b|_1 for each fit, from wherever it stands.

    `coefficients` and `slopes` (minus the loss's gradient) have a row for each fit, and a column
    for each column of Z and, last, for the intercept.
    """

    def __init__(self, Z: Floats, y: Floats, folds: list[Indices]) -> None:
        self.members = WorkingSet(Z, folds)
        self.y = y[self.members.order].astype(np.float32)
        training = np.ones((self.members.fits, len(y)), dtype=np.float32)
        for fit in range(1, len(training)):
            training[fit, self.members.folds[fit - 1]] = 0
        self.shares = training / training.sum(axis=1, keepdims=True)
        self.scales = self.shares.max(axis=1).astype(float)
        self.coefficients = np.zeros((len(training), Z.shape[1] + 1))
        self.coefficients[:, -1] = self._link(self.shares @ self.y)
        self._predict()
        self._check()
        if not np.isfinite(self.slopes).all():
            raise ValueError("Z or y holds missing or infinite values. Drop or fill them first.")

    def solve(self, penalty: float, tolerance: float) -> None:
        """Meet the optimality conditions to within `tolerance` times the penalty.

        A column outside the working set may miss them by eight times as much: its coefficient
        would be tiny, and to admit it costs a row in every Gram matrix.
        """
        slack = max(tolerance * penalty, FINEST_TOLERANCE)
        self._admit(penalty)
        while True:
            self._minimise(penalty, slack)
            self._check()
            if not self._admit(penalty + 8 * slack):
                return

    def extrapolate(self, earlier: tuple[Floats, Floats], share: float) -> None:
        """Go on by a share of the way from an earlier state: the path is piecewise linear."""
        self.coefficients += share * (self.coefficients - earlier[0])
        self.slopes += share * (self.slopes - earlier[1])

    def state(self) -> tuple[Floats, Floats]:
        return self.coefficients.copy(), self.slopes.copy()

    def resume_full_fit(self, state: tuple[Floats, Floats]) -> None:
        """Return to a state, and go on without the folds."""
        self.coefficients, self.slopes = state[0][:1].copy(), state[1][:1].copy()
        self.shares = self.shares[:1]

    def move_to(self, coefficients: Floats, level: float) -> None:
        """Put every fit at these coefficients, and admit the columns steeper than `level`."""
        self.coefficients[:] = coefficients
        if (new := self.members.outside & (coefficients != 0)).any():
            self.members.add(np.flatnonzero(new))
        self._predict()
        self._check()
        self._admit(level)

    def with_column(self, j: int, column: Floats) -> "Path":
        """A copy that goes on from here with `column` as column j, which must be no member.

        See `WorkingSet.with_column` for what it borrows. `TallLinear` has no such columns.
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
        """Whether the full fit is on its way to infinite coefficients, where steps only crawl."""
        return False

    def _admit(self, level: float) -> bool:
        steep = self.members.outside & (np.abs(self.slopes).max(axis=0) > level)
        if steep.any():
            self.members.add(np.flatnonzero(steep))
        return bool(steep.any())

    def _descend(self, penalty: float, slack: float) -> None:
        grams, index = self.members.grams, self.members.index
        kernels.descend(grams, self.scales, index, self.coefficients, self.slopes, penalty, slack)

    def _predict(self) -> None:
        members = self.members
        self.predictions = kernels.predict(members.columns, members.index, self.coefficients)
        self.residuals = self.shares * (self.y - self._mean(self.predictions))

    def _check(self) -> None:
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
    """With far more rows than columns, the Gram matrices say all, and the rows are read once."""

    def __init__(self, Z: Floats, y: Floats, folds: list[Indices]) -> None:
        super().__init__(Z, y, folds)
        self.members.add(np.arange(Z.shape[1]))
        back = np.argsort(self.members.index)
        self.grams = self.members.grams[:, back][:, :, back].astype(float)
        self.with_y = self.slopes / self.scales[:, None] + self._times_grams(self.grams)

    def solve(self, penalty: float, tolerance: float) -> None:
        self._descend(penalty, max(tolerance * penalty, FINEST_TOLERANCE))
        fits = slice(len(self.coefficients))
        left = self.with_y[fits] - self._times_grams(self.grams[fits])
        self.slopes = self.scales[fits, None] * left

    def validation_error(self) -> float:
        b = self.coefficients
        gram_times_b = b @ self.grams[0] - self._times_grams(self.grams)
        explained = np.sum(b * (2 * (self.with_y[0] - self.with_y) - gram_times_b))
        return float(np.mean(self.y**2, dtype=float) - explained / len(self.y)) / 2

    def _times_grams(self, grams: Floats) -> Floats:
        return (grams @ self.coefficients[:, :, None])[:, :, 0]


class Reweighted(Path):
    """A likelihood's loss, by proximal quasi-Newton steps.

    Weighted Gram matrices are dear, so they are renewed only when progress is slow. In between,
    each fit rescales its own to the curvature that its last step met.
    """

    STEPS_PER_HESSIAN = 5
    MOST_STEPS = 100

    def __init__(self, Z: Floats, y: Floats, folds: list[Indices]) -> None:
        super().__init__(Z, y, folds)
        self._reweigh()

    def move_to(self, coefficients: Floats, level: float) -> None:
        super().move_to(coefficients, level)
        self._reweigh()

    def _minimise(self, penalty: float, slack: float) -> None:
        index = self.members.index
        self._update()
        for count in range(1, self.MOST_STEPS):
            if kernels.violation(index, self.coefficients, self.slopes, penalty) <= 2 * slack:
                return
            if count % self.STEPS_PER_HESSIAN == 0:
                self._reweigh()
            start, slopes = self.coefficients[:, index], self.slopes[:, index]
            self._descend(penalty, slack / 2)
            step = self.coefficients[:, index] - start
            expected = np.sum((slopes - self.slopes[:, index]) * step, axis=1)
            self._update()
            met = np.sum((slopes - self.slopes[:, index]) * step, axis=1)
            ratio = np.divide(met, expected, out=np.ones_like(met), where=expected > slack**2)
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
        weights = np.average(variances, axis=0, weights=self.shares)
        self.members.reweigh(np.maximum(weights, 1e-6))
        self.scales = self.shares.max(axis=1).astype(float)

    @abstractmethod
    def _variance(self, mean: Floats) -> Floats: ...


class Logistic(Reweighted):
    """Minus the log-likelihood of zeros and ones."""

    def nearly_separated(self) -> bool:
        without_columns = self._loss(self._link(np.full_like(self.y, self.y.mean())))
        return bool(self._loss(self.predictions[0]).mean() < 0.1 * without_columns.mean())

    def _variance(self, mean: Floats) -> Floats:
        return mean * (1 - mean)

    def _link(self, mean: Floats) -> Floats:
        mean = np.clip(mean, 1e-6, 1 - 1e-6)
        return np.log(mean / (1 - mean))

    def _mean(self, predictions: Floats) -> Floats:
        return 1 / (1 + np.exp(-np.clip(predictions, -30, 30)))

    def _loss(self, predictions: Floats) -> Floats:
        return np.logaddexp(0, (1 - 2 * self.y) * predictions)
