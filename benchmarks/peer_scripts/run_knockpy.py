"""knockpy's diagonals, its default draws with the diagonal reused, and its default filter."""

import numpy as np
from exchange import serve, with_processor_time
from knockpy import KnockoffFilter, knockoff_stats, knockoffs, smatrix


def diagonal(correlation: np.ndarray, method: np.ndarray) -> np.ndarray:
    name = {"entropy": "maxent", "sdp": "sdp", "mvr": "mvr", "default": None}[str(method)]
    return np.diag(smatrix.compute_smatrix(correlation, method=name))


def draws(X: np.ndarray, y: np.ndarray, count: int, sigma: np.ndarray, s: np.ndarray) -> list:
    sampler = knockoffs.GaussianSampler(X, mu=X.mean(axis=0), Sigma=sigma, S=np.diag(s))
    statistic = knockoff_stats.LassoStatistic
    return [statistic().fit(X, sampler.sample_knockoffs(), y) for _ in range(count)]


def select(X: np.ndarray, y: np.ndarray, fdr: float, seed: int) -> np.ndarray:
    np.random.seed(int(seed))  # noqa: NPY002
    return KnockoffFilter().forward(X, y, fdr=float(fdr))


np.random.seed(0)  # noqa: NPY002 - knockpy draws from the global generator
serve(diagonal=diagonal, draws=draws, select=with_processor_time(select))
