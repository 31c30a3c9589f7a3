"""A factor model: a covariance of low rank plus a diagonal, which is never formed."""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats

# A duplicated column would have no variance of its own, and the covariance no inverse.
LEAST_UNIQUENESS = 1e-4


@dataclass(frozen=True)
class FactorModel:
    """The covariance L L' + diag(psi), with p x k `loadings` L and the `uniqueness` psi."""

    loadings: Floats
    uniqueness: Floats

    def root(self) -> Floats:
        """The p x k matrix B with the precision diag(1 / psi) - B B', by Woodbury's identity."""
        weighted = self.loadings / self.uniqueness[:, None]
        inner = np.eye(weighted.shape[1]) + self.loadings.T @ weighted
        return weighted @ np.linalg.inv(np.linalg.cholesky(inner)).T

    def as_correlation(self) -> tuple["FactorModel", Floats]:
        """The model of the correlations, and the standard deviations."""
        spread = np.sqrt(np.sum(self.loadings**2, axis=1) + self.uniqueness)
        return FactorModel(self.loadings / spread[:, None], self.uniqueness / spread**2), spread


def fit_factors(centred: Floats, k: int) -> FactorModel:
    """Maximum likelihood by the EM algorithm, from the principal components. A step costs n p k.

    Psi is then corrected for the k + 1 coefficients fitted to each column. Uncorrected, knockoffs
    would have less variance of their own than the originals, and lose too often.
    """
    n, p = centred.shape
    if k > (most := min(n // 2, p - 1)):
        raise ValueError(
            f'factors={k} is too many for {n} rows and {p} columns. Use at most {most}, or "auto".'
        )
    variance = np.einsum("ij,ij->j", centred, centred) / n
    loadings, uniqueness = _components(centred, k), variance / 2
    for _ in range(100):
        weighted = loadings / uniqueness[:, None]
        posterior_covariance = np.linalg.inv(np.eye(k) + loadings.T @ weighted)
        scores = centred @ weighted @ posterior_covariance
        # Rescaling the factors to unit covariance in each step saves most of the steps.
        root = np.linalg.cholesky(posterior_covariance + scores.T @ scores / n)
        loadings, before = centred.T @ (scores @ np.linalg.inv(root).T / n), uniqueness
        uniqueness = np.maximum(variance - np.sum(loadings**2, axis=1), LEAST_UNIQUENESS)
        if np.allclose(uniqueness, before, rtol=1e-3, atol=0):
            break
    return FactorModel(loadings, uniqueness * n / (n - k - 1))


def count_factors(standardized: Floats) -> int:
    """The number of principal components that stand out from the noise that they leave.

    An a x b matrix of independent noise has singular values up to about sqrt(a) + sqrt(b) times
    its spread (Marchenko and Pastur). Unequal uniquenesses make the count err on the high side.
    It is at most 50, and a quarter of the rows or the columns.
    """
    n, p = standardized.shape
    most = min(50, n // 4, p // 4)
    squares = n * np.sum(_components(standardized, most) ** 2, axis=0)
    rows, columns = n - 1 - np.arange(most), p - np.arange(most)
    left = n * p - np.cumsum(squares) + squares
    edge = left / (rows * columns) * (np.sqrt(rows) + np.sqrt(columns)) ** 2
    return int(np.cumprod(squares > np.maximum(edge, LEAST_UNIQUENESS * n)).sum())


def _components(centred: Floats, k: int) -> Floats:
    """The loadings of the first k principal components."""
    from sklearn.utils.extmath import randomized_svd

    _, lengths, directions = randomized_svd(centred, k + 1, n_iter=4, random_state=0)
    return directions[:k].T * lengths[:k] / np.sqrt(len(centred))
