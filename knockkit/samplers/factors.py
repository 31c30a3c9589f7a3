"""Gaussian knockoffs under a factor model, in time and memory linear in p.

The idea is that of Askari, Rebjock, d'Aspremont and El Ghaoui (FANOK, arXiv 2006.08790). They solve
the SDP, and we maximise the entropy. With c = (copies + 1) / copies, D = diag(s) and the precision
diag(1 / psi) - B B', the shared noise of `gaussian_draws` has the covariance

    c D - D Sigma^-1 D  =  diag(c s - s^2 / psi)  +  (D B)(D B)'.

That is a factor model again as long as s <= c psi, so it is drawn without any factorization.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, standardize
from knockkit.base.checks import counted
from knockkit.base.notes import Note, Severity
from knockkit.models.factors import FactorModel, count_factors, fit_factors
from knockkit.models.gaussian import GaussianRows
from knockkit.parallel import one_thread
from knockkit.samplers.diagonals import too_close
from knockkit.samplers.gaussian_draws import FittedGaussian

FEW_ROWS = Note(
    "Under 100 rows cannot describe so many columns by factors. On such a table of genes the false "
    "discovery rate was 0.16 at the level 0.1.",
    "Use the default method, with no sampler.",
    Severity.DOUBTFUL_LEVEL,
)


def factor_knockoffs(law: GaussianRows, X: Floats, names: pd.Index, copies: int) -> FittedGaussian:
    Z = standardize(X)
    with one_thread():
        k = count_factors(Z) if law.factors == "auto" else int(law.factors or 0)
        model, units = fit_factors(Z, k).as_correlation()
        Z /= units
        s = entropy_diagonal(model, copies)
        centres, noise = condition_on_factors(Z.T, model, s, copies)
    originals, centres = (np.ascontiguousarray(A, dtype=np.float32) for A in (Z.T, centres))
    mean, spread = X.mean(axis=0, dtype=float), X.std(axis=0, dtype=float) * units
    assumption, caveat = law.describe({counted(k, "factor")})
    notes = too_close(names[s < 0.01])
    if len(X) < min(100, X.shape[1]):
        notes += (FEW_ROWS,)
    return FittedGaussian(
        originals, centres, (noise,), s, mean, spread, copies, assumption, caveat, notes
    )


@dataclass(frozen=True)
class FactorNoise:
    """The shared noise, with the covariance loadings loadings' + diag(spread^2)."""

    loadings: Floats
    spread: Floats

    def fill(self, shared: Floats, rng: np.random.Generator) -> None:
        rng.standard_normal(out=shared, dtype=np.float32)
        shared *= self.spread[:, None]
        k, n = self.loadings.shape[1], shared.shape[1]
        shared += self.loadings @ rng.standard_normal((k, n), dtype=np.float32)


def entropy_diagonal(model: FactorModel, copies: int) -> Floats:
    """The entropy diagonal among those with s < c psi. A step costs p k^2.

    At the optimum s_j (R^-1)_jj = copies, for R = c Sigma - D. With d = c psi - s, Woodbury's
    identity gives (R^-1)_jj = (1 - h_j) / d_j for a leverage h_j, and so the update below.
    Leverages sum to under k, so on a wide table s is close to psi.
    """
    c, psi = (copies + 1) / copies, model.uniqueness
    s = psi
    for _ in range(200):
        d = c * psi - s
        leverage = d * np.sum(FactorModel(np.sqrt(c) * model.loadings, d).root() ** 2, axis=1)
        s, before = psi * (copies + 1) / (copies + 1 - np.minimum(leverage, 0.99)), s
        if np.allclose(s, before, rtol=1e-6, atol=0):
            break
    return s


def condition_on_factors(
    X: Floats, model: FactorModel, s: Floats, copies: int
) -> tuple[Floats, FactorNoise]:
    """The knockoffs' mean given a standardized p x n table, and their shared noise."""
    root, ratio = model.root(), s / model.uniqueness
    loadings, variance = s[:, None] * root, s * ((copies + 1) / copies - ratio)
    noise = FactorNoise(loadings.astype(np.float32), np.sqrt(variance).astype(np.float32))
    return (1 - ratio[:, None]) * X + loadings @ (root.T @ X), noise
