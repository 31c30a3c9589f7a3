"""The papers' simulated data, where the truth is known."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy.special import expit

from knockkit.base.arrays import Floats, Mask
from knockkit.samplers.diagonals import diagonal as solve_diagonal
from knockkit.samplers.gaussian import Gaussian


@dataclass(frozen=True)
class Simulated:
    X: Floats
    y: Floats
    beta: Floats

    @property
    def signals(self) -> Mask:
        return self.beta != 0

    def score(self, selected: ArrayLike) -> dict[str, float]:
        """The false discovery proportion, the power and the size of a selection's mask."""
        mask = np.asarray(selected)
        if mask.dtype != bool or mask.shape != self.beta.shape:
            raise ValueError("score needs a mask with a True or False for each variable.")
        true, count = int(np.sum(mask & self.signals)), int(mask.sum())
        return {
            "fdp": (count - true) / max(count, 1),
            "power": true / max(int(self.signals.sum()), 1),
            "discoveries": count,
        }


def ar1(p: int, rho: float) -> Floats:
    """The correlation matrix rho^|i - j|."""
    return float(rho) ** np.abs(np.subtract.outer(np.arange(p), np.arange(p)))


def ar1_rows(
    rng: np.random.Generator, n: int, p: int, rho: float, dtype: DTypeLike = float
) -> Floats:
    """n independent Gaussian rows with the covariance `ar1(p, rho)`, which is never formed."""
    columns = np.empty((p, n), dtype=dtype)
    rng.standard_normal(out=columns, dtype=columns.dtype)
    for j in range(1, p if rho else 0):
        columns[j] = rho * columns[j - 1] + np.sqrt(1 - rho**2) * columns[j]
    return columns.T


@lru_cache(maxsize=8)
def ar1_sampler(
    p: int, rho: float, diagonal: str = "entropy", copies: int = 1, variance: float = 1
) -> Gaussian:
    """Exact knockoffs for AR(1) rows. The diagonal is solved once for all replicates."""
    if rho == 0:
        blocks = [variance * np.eye(min(64, p - start)) for start in range(0, p, 64)]
        return Gaussian(blocks, np.zeros(p), np.ones(p))
    s = solve_diagonal(ar1(p, rho), diagonal, copies)
    return Gaussian(variance * ar1(p, rho), np.zeros(p), s)


def sparse_effects(rng: np.random.Generator, p: int, signals: int, size: float) -> Floats:
    """Coefficients of one size, with random signs in random places."""
    beta = np.zeros(p)
    beta[rng.choice(p, signals, replace=False)] = size * rng.choice([-1, 1], signals)
    return beta


def respond(rng: np.random.Generator, X: Floats, beta: Floats, logistic: bool = False) -> Simulated:
    """A linear response with unit noise, or a logistic one, without an intercept."""
    mean = X[:, beta != 0] @ beta[beta != 0]
    y = rng.random(len(X)) < expit(mean) if logistic else mean + rng.standard_normal(len(X))
    return Simulated(X, y.astype(float), beta)


def candes(
    rng: np.random.Generator,
    *,
    n: int,
    p: int,
    signals: int,
    amplitude: float,
    rho: float = 0,
    logistic: bool = False,
) -> Simulated:
    """Candes et al. (2018, Section 5), with columns of variance 1 in place of 1/n.

    The coefficients are amplitude / sqrt(n) to match, so the amplitudes are the paper's.
    """
    X = ar1_rows(rng, n, p, rho)
    return respond(rng, X, sparse_effects(rng, p, signals, amplitude / np.sqrt(n)), logistic)


def nguyen(
    rng: np.random.Generator,
    *,
    n: int = 500,
    p: int = 1000,
    rho: float = 0.5,
    sparsity: float = 0.06,
    snr: float = 3,
) -> Simulated:
    """Nguyen et al. (2020, Section 5): coefficients of 1, and noise scaled to a given ratio."""
    X = ar1_rows(rng, n, p, rho)
    beta = np.abs(sparse_effects(rng, p, round(sparsity * p), 1))
    mean, noise = X @ beta, rng.standard_normal(n)
    return Simulated(X, mean + noise * np.linalg.norm(mean) / (snr * np.linalg.norm(noise)), beta)


def ren_barber(
    rng: np.random.Generator,
    *,
    amplitude: float,
    n: int = 1000,
    p: int = 800,
    signals: int = 80,
    rho: float = 0.5,
    logistic: bool = False,
    deviations: Floats | None = None,
) -> Simulated:
    """Ren and Barber (2024, Section 4): evenly spaced signals with alternating signs.

    Their sizes are N(amplitude, 1) / sqrt(n), drawn anew here for each data set, where the paper
    draws them once. Its logistic design has p=600 and signals=50.

    `deviations` fixes the sizes at (amplitude + deviations[:signals]) / sqrt(n). The authors' are
    a column of `load_published("ren_barber_coefficients")`.

    >>> rng, fixed = np.random.default_rng(0), np.array([1, -1])
    >>> ren_barber(rng, amplitude=5, n=4, p=4, signals=2, deviations=fixed).beta
    array([ 0.,  3.,  0., -2.])
    """
    if deviations is not None and len(deviations) < signals:
        raise ValueError(
            f"deviations needs a value for each of the {signals} signals; got {len(deviations)}. "
            "Use fewer signals, or leave it out to have the sizes drawn."
        )
    sizes = (
        rng.normal(amplitude, 1, signals)
        if deviations is None
        else amplitude + np.asarray(deviations)[:signals]
    )
    beta = np.zeros(p)
    places = p // signals * np.arange(1, signals + 1) - 1
    beta[places] = (-1) ** np.arange(signals) * sizes / np.sqrt(n)
    return respond(rng, ar1_rows(rng, n, p, rho), beta, logistic)


@lru_cache(maxsize=4)
def ren_barber_sampler(p: int) -> Gaussian:
    """Exact knockoffs for `ren_barber` at rho=0.5, with the ASDP diagonal of the authors' scripts.

    Up to 500 variables ASDP is the plain SDP, whose s is larger. So that a small table behaves like
    the paper's, it takes the first entries of the s for 600 variables, which stay feasible.

    >>> ren_barber_sampler(3).diagonal.round(2)
    array([0.78, 0.52, 0.52])
    """
    return Gaussian(ar1(p, 0.5), np.zeros(p), solve_diagonal(ar1(max(p, 600), 0.5), "asdp")[:p])
