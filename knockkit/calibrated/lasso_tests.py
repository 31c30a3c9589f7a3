"""Distilled tests with a forecast, for a known or an estimated law of X."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import orth
from scipy.special import chdtrc, expit

from knockkit.base.arrays import Floats, Indices
from knockkit.base.seeds import stream
from knockkit.calibrated.evidence import Result, allow_for_skew, discounted, sided_pvalue
from knockkit.models.conditional import ConditionalLaws
from knockkit.models.surprises import Surprises
from knockkit.scores.lasso import Lasso


@dataclass(frozen=True, eq=False)
class LassoTests:
    """z is the lasso's unit residual without hypothesis j, times j's surprise.

    Given y and the other columns the residual is fixed, so a null z is standard normal (Liu,
    Katsevich, Janson and Ramdas 2022). The lean and the forecast are functions of those alone.
    """

    laws: ConditionalLaws
    surprises: Surprises
    groups: Indices
    lasso: Lasso
    seed: int

    def rough_pvalues(self, y: Floats) -> Floats:
        _, directions, residuals = self._residuals(self.laws.Z, y)
        z = np.zeros(len(self.surprises.owners))
        z[directions] = np.einsum("ij,ij->j", residuals, self.surprises.values[:, directions])
        return self._two_sided(self.surprises.lengths(z))

    def test(self, y: Floats, j: int) -> Result:
        columns, surprises = np.flatnonzero(self.groups == j), self.surprises
        residual, directions, residuals = self._residuals(self.laws.with_column(columns, 0), y)
        own = surprises.of(j)
        z = residual @ own
        size, effect = float(np.linalg.norm(z)), 0.0
        pvalue = float(chdtrc(len(z), size**2))
        if len(columns) == 1:
            lean = residual @ self.laws.centres[:, columns[0]] / self.laws.spreads[columns[0]]
            effect = float(z[0])
            pvalue = sided_pvalue(allow_for_skew(pvalue, residual, own[:, 0]), effect, lean)

        # The others' surprises hold some of j's, which the forecast must not see.
        coupling, others = surprises.coupling(j), np.zeros(len(surprises.owners))
        blind = surprises.values[:, directions] - own @ coupling[directions].T
        others[directions] = np.einsum("ij,ij->j", residuals, blind)
        return Result(
            pvalue, size, effect, self._two_sided(discounted(surprises, others, coupling))
        )

    def _residuals(self, Z: Floats, y: Floats) -> tuple[Floats, Indices, Floats]:
        """The fit's residual; the surprises of the hypotheses in the fit; and for each of those,
        the residual that one Newton step expects without its hypothesis. All have length 1."""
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
        directions = np.flatnonzero(np.isin(self.surprises.owners, owners))
        grouped = len(set(owners)) < len(b)
        pulls = np.linalg.solve(inverse * same, b) if grouped else b / np.diag(inverse)
        steps = inverse @ (pulls[:, None] * (owners[:, None] == self.surprises.owners[directions]))
        residual = y - fitted
        without = residual[:, None] + weighted @ steps.astype(np.float32)
        beyond = self._beyond_covariates
        return _unit(beyond(residual)), directions, _unit(beyond(without))

    def _beyond_covariates(self, values: Floats) -> Floats:
        """Covariates are fitted by least squares: what the lasso left of them could confound."""
        basis = self._covariates
        return values - basis @ (basis.T @ values) if basis.size else values

    @cached_property
    def _covariates(self) -> Floats:
        """An orthonormal basis."""
        covariates = self.laws.Z[:, self.groups < 0].astype(float)
        return orth(covariates, rcond=1e-6) if covariates.size else covariates

    def _two_sided(self, lengths: Floats) -> Floats:
        return chdtrc(np.maximum(self.surprises.sizes, 1), lengths**2)


def _unit(columns: Floats) -> Floats:
    """Once centred, a residual is blind to an error in X's means."""
    centred = columns - columns.mean(axis=0)
    return centred / np.maximum(np.linalg.norm(centred, axis=0), 1e-300)
