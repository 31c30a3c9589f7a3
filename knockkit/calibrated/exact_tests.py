"""Least-squares tests with a forecast, which need no covariance but more rows than columns."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincc

from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.calibrated.evidence import TestResult, allow_for_skew, discounted, sided_pvalue
from knockkit.design import Design
from knockkit.models.whitened_residuals import WhitenedResiduals, least_squares

# For a standardized y: Z'y / n, V'y / n for the whitened residuals V, 1 - R^2, and the residual.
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
    whitened: WhitenedResiduals
    groups: Indices
    df: int

    def rough_pvalues(self, y: Floats) -> Floats:
        _, z, left, _ = self.fit(y)
        squares = self.whitened.lengths(z) ** 2
        return self._two_sided(squares / (squares + left), self.whitened.sizes)

    def test(self, y: Floats, j: int) -> TestResult:
        slopes, z, left, residual = self.fit(y)
        own, columns = z[self.whitened.owners == j], np.flatnonzero(self.groups == j)
        without_j = left + own @ own
        pvalue = float(self._two_sided(own @ own / without_j, len(own)))
        size, effect = float(np.sqrt(own @ own * self.df / left)), 0.0
        spread = np.sqrt(without_j / (self.df + len(own)))
        if len(columns) == 1:
            effect = float(np.copysign(size, own[0]))
            v, lean = self.whitened.of(j)[:, 0], self._lean(slopes, columns[0], spread)
            pvalue = allow_for_skew(pvalue, residual + own[0] * v, v)
            pvalue = sided_pvalue(pvalue, effect, lean)

        coupling = self.whitened.coupling(j)
        lengths = spread * discounted(self.whitened, (z - coupling @ own) / spread, coupling)
        forecast = self._two_sided(np.minimum(lengths**2 / without_j, 1), self.whitened.sizes)
        return TestResult(pvalue, size, effect, forecast)

    def fit(self, y: Floats) -> LeastSquares:
        y, n = standardize(y[:, None])[:, 0], len(y)
        slopes = y @ self.Z / n
        residual = y - self.Z @ (self.precision @ slopes)
        # A floor keeps rounding errors from passing for effects where y has no noise.
        left = max(float(residual @ residual) / n, 1e-12)
        return slopes, y @ self.whitened.values / n, left, residual

    def _lean(self, slopes: Floats, column: int, spread: float) -> float:
        """r'm / (|r| sd(v)), whose sign is the likelier sign of the column's effect.

        r is y's residual in a lasso without the column, m is the column's prediction from the
        others, and v is the column less m.
        """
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
        """The F test's p-value, from the share of y's residual sum of squares that is explained."""
        return betaincc(np.maximum(sizes, 1) / 2, self.df / 2, explained)


def exact_tests(design: Design) -> ExactTests:
    Z, correlation, precision, found, df = least_squares(design)
    return ExactTests(Z, correlation, precision, found, design.groups, df)
