"""Least-squares tests with a forecast, which need no covariance but more rows than columns."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincc

from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.calibrated.evidence import Result, allow_for_skew, discounted, sided_pvalue
from knockkit.design import Design
from knockkit.models.surprises import Surprises, least_squares

# For a standardized y: Z'y / n, its z, the share unexplained, and the residual.
LeastSquares = tuple[Floats, Floats, float, Floats]


@dataclass(frozen=True, eq=False)
class ExactTests:
    """The classical F test of each hypothesis, with the level shared unevenly between sides.

    The lean and the forecast for hypothesis j see only X'X, y'y and the other columns' inner
    products with y. Given those, the p-value of a null is uniform under either of two models:
    y is linear with Gaussian noise, or j's columns are linear in the others with Gaussian noise
    (Huang and Janson 2020). In both, one residual points in a uniformly random direction.
    """

    Z: Floats
    correlation: Floats
    precision: Floats
    surprises: Surprises
    groups: Indices
    freedom: int

    def rough_pvalues(self, y: Floats) -> Floats:
        _, z, left, _ = self.fit(y)
        squares = self.surprises.lengths(z) ** 2
        return self._two_sided(squares / (squares + left), self.surprises.sizes)

    def test(self, y: Floats, j: int) -> Result:
        slopes, z, left, residual = self.fit(y)
        own, columns = z[self.surprises.owners == j], np.flatnonzero(self.groups == j)
        without_j = left + own @ own
        pvalue = float(self._two_sided(own @ own / without_j, len(own)))
        size, effect = float(np.sqrt(own @ own * self.freedom / left)), 0.0
        spread = np.sqrt(without_j / (self.freedom + len(own)))
        if len(columns) == 1:
            effect = float(np.copysign(size, own[0]))
            surprise, lean = self.surprises.of(j)[:, 0], self._lean(slopes, columns[0], spread)
            pvalue = allow_for_skew(pvalue, residual + own[0] * surprise, surprise)
            pvalue = sided_pvalue(pvalue, effect, lean)

        coupling = self.surprises.coupling(j)
        lengths = spread * discounted(self.surprises, (z - coupling @ own) / spread, coupling)
        forecast = self._two_sided(np.minimum(lengths**2 / without_j, 1), self.surprises.sizes)
        return Result(pvalue, size, effect, forecast)

    def fit(self, y: Floats) -> LeastSquares:
        y, n = standardize(y[:, None])[:, 0], len(y)
        slopes = y @ self.Z / n
        residual = y - self.Z @ (self.precision @ slopes)
        # A floor keeps rounding errors from passing for effects where y has no noise.
        left = max(float(residual @ residual) / n, 1e-12)
        return slopes, y @ self.surprises.values / n, left, residual

    def _lean(self, slopes: Floats, column: int, spread: float) -> float:
        """How far the lasso's residual without a column follows what the others predict of it."""
        from knockkit.lasso.kernels import descend

        # The kernel's first place is the intercept's. It skips a column that has no variance.
        gram = np.pad(self.correlation.astype(np.float32), (1, 0))
        gram[column + 1] = gram[:, column + 1] = 0
        left, index = np.append(0, slopes)[None], np.arange(len(gram))
        left[0, column + 1] = 0
        penalty = 1.5 * spread
        descend(gram[None], np.ones(1), index, np.zeros_like(left), left, penalty, penalty / 100)
        row = self.precision[column]
        return float(-row @ left[0, 1:] / np.sqrt(row[column]) / spread)

    def _two_sided(self, explained: Floats | float, sizes: Indices | int) -> Floats:
        """The chance that a null explains so large a share of what the other columns leave."""
        return betaincc(np.maximum(sizes, 1) / 2, self.freedom / 2, explained)


def exact_tests(design: Design) -> ExactTests:
    Z, correlation, precision, found, freedom = least_squares(design)
    return ExactTests(Z, correlation, precision, found, design.groups, freedom)
