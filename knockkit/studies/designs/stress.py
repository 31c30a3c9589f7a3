"""Simulated and real tables that a Gaussian model may fit badly, and responses for them."""

from collections.abc import Callable
from functools import cache

import numpy as np

from knockkit.base.arrays import Floats, standardize
from knockkit.datasets import load_1000_genomes, load_hiv
from knockkit.studies.designs import Simulated, ar1_rows, respond, sparse_effects

Table = Callable[[np.random.Generator, int, int], Floats]


def blocks(rng: np.random.Generator, n: int, p: int) -> Floats:
    """Blocks of ten columns, with the correlation 0.7 within each."""
    shared = rng.standard_normal((n, p // 10 + 1))[:, np.arange(p) // 10]
    return np.sqrt(0.7) * shared + np.sqrt(0.3) * rng.standard_normal((n, p))


def factors(rng: np.random.Generator, n: int, p: int) -> Floats:
    """Five factors, which explain about half of each column."""
    shared = rng.standard_normal((n, 5)) @ rng.standard_normal((5, p)) / np.sqrt(5)
    return shared + rng.standard_normal((n, p))


def heavy_tails(rng: np.random.Generator, n: int, p: int) -> Floats:
    """Multivariate t rows with 3 degrees of freedom, AR(1) 0.5."""
    return ar1_rows(rng, n, p, 0.5) / np.sqrt(rng.chisquare(3, (n, 1)) / 3)


def rare_binary(rng: np.random.Generator, n: int, p: int) -> Floats:
    """Binary columns, each 1 in the lowest 1% to 10% of an AR(1) 0.5 column, and in two or more."""
    ranks = ar1_rows(rng, n, p, 0.5).argsort(axis=0).argsort(axis=0)
    return (ranks < np.maximum(2, n * rng.uniform(0.01, 0.1, p))).astype(float)


def hiv(rng: np.random.Generator, n: int, p: int) -> Floats:
    """Random rows of the HIV table, and up to p of its mutations."""
    return _part_of(_real("hiv"), rng, n, p)


def genotypes(rng: np.random.Generator, n: int, p: int) -> Floats:
    """Random people of the 1000 Genomes, at up to p neighbouring common SNPs."""
    return _part_of(_real("genotypes"), rng, n, p)


TABLES: dict[str, Table] = {
    "AR(1) 0.5": lambda rng, n, p: ar1_rows(rng, n, p, 0.5),
    "AR(1) 0.9": lambda rng, n, p: ar1_rows(rng, n, p, 0.9),
    "blocks": blocks,
    "factors": factors,
    "heavy tails": heavy_tails,
    "rare binary": rare_binary,
    "HIV": hiv,
    "genotypes": genotypes,
}
GAUSSIAN_TABLES = ("AR(1) 0.5", "AR(1) 0.9", "blocks", "factors")
RESPONSES = ("linear", "logistic", "nonlinear", "noise")


def planted(rng: np.random.Generator, X: Floats, response: str, signals: int = 8) -> Simulated:
    """Simulate one of the `RESPONSES` from the standardized columns Z.

    The coefficients of the `signals` are +-7 / sqrt(n). With m = Z beta and standard normal e,

        linear:     y = m + e
        logistic:   P(y = 1) = expit(2 m)
        nonlinear:  y = m + m^2 / (2 sd(m)) + e (1 + |m| / sd(m)) / 2
        noise:      y = e, so every variable is null
    """
    Z, (n, p) = standardize(X), X.shape
    beta = sparse_effects(rng, p, 0 if response == "noise" else signals, 7 / np.sqrt(n))
    logistic = response == "logistic"
    y = respond(rng, Z, 2 * beta if logistic else beta, logistic).y
    if response == "nonlinear":
        mean = Z @ beta
        relative = mean / mean.std()
        y = mean * (1 + relative / 2) + (y - mean) * (0.5 + np.abs(relative) / 2)
    return Simulated(X, y, beta)


@cache
def _real(name: str) -> Floats:
    if name == "hiv":
        return load_hiv()[0].to_numpy(dtype=float)
    return load_1000_genomes(least_frequency=0.05, most_correlation=0.95)[0].to_numpy(dtype=float)


def _part_of(table: Floats, rng: np.random.Generator, n: int, p: int) -> Floats:
    """Up to n random rows and p neighbouring columns, less constant and duplicated columns."""
    X = table[rng.permutation(len(table))[:n]]
    X = X[:, np.ptp(X, axis=0) > 0]
    X = X[:, ~np.triu(np.abs(np.corrcoef(X, rowvar=False)) > 1 - 1e-9, 1).any(axis=0)]
    start = rng.integers(max(X.shape[1] - p, 0) + 1)
    return X[:, start : start + p]
