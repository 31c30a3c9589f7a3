"""Distilled conditional randomization tests, for a known or an estimated Gaussian law of X."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import orth
from scipy.special import chdtrc, expit

from knockkit.base.arrays import Floats, Indices
from knockkit.base.seeds import stream
from knockkit.calibrated.evidence import TestResult, allow_for_skew, discounted, sided_pvalue
from knockkit.models.conditional import ConditionalLaws
from knockkit.models.whitened_residuals import WhitenedResiduals
from knockkit.scores.lasso import Lasso


@dataclass(frozen=True, eq=False)
class LassoTests:
    """Tests of z = r'v / |r|, with r the lasso's residual without j, and v j's whitened residual.

    Given y and the other columns, r is fixed, so a null z is standard normal (Liu, Katsevich,
    Janson and Ramdas 2022). The `lean`, which predicts the sign of z, and the `forecast` of the
    other p-values depend only on y and the other columns.
    """

    laws: ConditionalLaws
    whitened: WhitenedResiduals
    groups: Indices
    lasso: Lasso
    seed: int

    def rough_pvalues(self, y: Floats) -> Floats:
        _, directions, residuals = self._residuals(self.laws.Z, y)
        z = np.zeros(len(self.whitened.owners))
        z[directions] = np.einsum("ij,ij->j", residuals, self.whitened.values[:, directions])
        return self._two_sided(self.whitened.lengths(z))

    def test(self, y: Floats, j: int) -> TestResult:
        columns, whitened = np.flatnonzero(self.groups == j), self.whitened
        residual, directions, residuals = self._residuals(self.laws.with_column(columns, 0), y)
        own = whitened.of(j)
        z = residual @ own
        size, effect = float(np.linalg.norm(z)), 0.0
        pvalue = float(chdtrc(len(z), size**2))
        if len(columns) == 1:
            lean = residual @ self.laws.centres[:, columns[0]] / self.laws.spreads[columns[0]]
            effect = float(z[0])
            pvalue = sided_pvalue(allow_for_skew(pvalue, residual, own[:, 0]), effect, lean)

        # Remove from the other whitened residuals their regression on j's, so that the forecast is
        # independent of j's statistic.
        coupling, others = whitened.coupling(j), np.zeros(len(whitened.owners))
        blind = whitened.values[:, directions] - own @ coupling[directions].T
        others[directions] = np.einsum("ij,ij->j", residuals, blind)
        return TestResult(
            pvalue, size, effect, self._two_sided(discounted(whitened, others, coupling))
        )

    def _residuals(self, Z: Floats, y: Floats) -> tuple[Floats, Indices, Floats]:
        """Fit the lasso, and approximate y's residual without each hypothesis that the fit uses.

        Return the lasso's residual, the positions of those hypotheses' whitened residuals, and for
        each position y's residual after one Newton step that drops the hypothesis. Every residual
        is scaled to length 1.
        """
        y = y if self.lasso.is_logistic(y) else self._beyond_covariates(y)
        fit = self.lasso.fit(Z, y, stream(self.seed, 0))
        used = np.flatnonzero(fit.coefficients)
        active, b, owners = Z[:, used], fit.coefficients[used], self.groups[used]
        fitted, weighted = fit.intercept + active @ b, active
        if self.lasso.is_logistic(y):
            fitted = expit(fitted)
            weighted = active * (fitted * (1 - fitted)).astype(np.float32)[:, None]
        inverse = np.linalg.inv((active.T @ weighted).astype(float) + 1e-3 * np.eye(len(used)))
        same = owners[:, None] == owners
        directions = np.flatnonzero(np.isin(self.whitened.owners, owners))
        grouped = len(set(owners)) < len(b)
        pulls = np.linalg.solve(inverse * same, b) if grouped else b / np.diag(inverse)
        steps = inverse @ (pulls[:, None] * (owners[:, None] == self.whitened.owners[directions]))
        residual = y - fitted
        without = residual[:, None] + weighted @ steps.astype(np.float32)
        beyond = self._beyond_covariates
        return _unit(beyond(residual)), directions, _unit(beyond(without))

    def _beyond_covariates(self, values: Floats) -> Floats:
        """The least-squares residuals on the covariates, whose effects a lasso only shrinks."""
        basis = self._covariates
        return values - basis @ (basis.T @ values) if basis.size else values

    @cached_property
    def _covariates(self) -> Floats:
        """An orthonormal basis of the covariates."""
        covariates = self.laws.Z[:, self.groups < 0].astype(float)
        return orth(covariates, rcond=1e-6) if covariates.size else covariates

    def _two_sided(self, lengths: Floats) -> Floats:
        return chdtrc(np.maximum(self.whitened.sizes, 1), lengths**2)


def _unit(columns: Floats) -> Floats:
    """Centre each column, so that an error in X's means cancels, and scale it to length 1."""
    centred = columns - columns.mean(axis=0)
    return centred / np.maximum(np.linalg.norm(centred, axis=0), 1e-300)
