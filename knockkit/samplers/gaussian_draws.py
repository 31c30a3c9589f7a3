"""Drawing Gaussian knockoffs, for any number of copies.

`plain_knockoffs` is the papers' formula, which for k copies needs a kp x kp covariance. The rest of
this file draws from the same law with one p x p factor, and is what `Gaussian` runs. On the scale
of correlations, with D = diag(s), it makes copy i as

    X - X Sigma^-1 D  +  shared noise  +  sqrt(s) (E_i - mean of the E's),

where the shared noise has the covariance (k + 1)/k D - D Sigma^-1 D and E_1, ..., E_k are
independent standard normal. That gives the joint law of Gimenez and Zou (2019, Proposition 3.4).
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.base.linalg import cholesky, flush_tiny, inverse_from
from knockkit.base.seeds import Rng, as_seed, stream
from knockkit.parallel import one_thread
from knockkit.samplers.base import FittedSampler

# The equi and SDP diagonals make the noise singular. This relative variance lets it be factored.
JITTER = 1e-6

# The factor is multiplied so many rows at a time, and its entries below this share of their row's
# diagonal entry are skipped, since they would be lost in single precision.
ROWS_AT_ONCE, NEGLIGIBLE = 128, 1e-9


def plain_knockoffs(
    X: Floats, Sigma: Floats, s: Floats, copies: int, rng: np.random.Generator
) -> Floats:
    """Knockoffs of rows that are N(0, Sigma), as copies x n x p.

    Given X, each copy has the mean X - X Sigma^-1 D and the covariance C = 2D - D Sigma^-1 D
    (Candes et al. 2018, Section 3.1.1). Two copies have the covariance C - D (Gimenez and Zou
    2019, Section 3.2).
    """
    D = np.diag(s)
    mean = X - X @ np.linalg.solve(Sigma, D)
    C = 2 * D - D @ np.linalg.solve(Sigma, D)
    covariance = np.kron(np.ones((copies, copies)), C - D) + np.kron(np.eye(copies), D)
    noise = rng.multivariate_normal(np.zeros(len(covariance)), covariance, size=len(X))
    return mean + np.array(np.hsplit(noise, copies))


class SharedNoise(Protocol):
    def fill(self, shared: Floats, rng: np.random.Generator) -> None:
        """Draw the noise of some columns into their rows of a p x n array."""


@dataclass(frozen=True)
class Block:
    """The shared noise of some columns: their lower triangular `factor` times normal noise."""

    columns: Indices
    factor: Floats

    @cached_property
    def starts(self) -> Indices:
        """Each row's first entry that is not negligible. For AR(1) columns that leaves a band."""
        least = NEGLIGIBLE * self.factor.diagonal()[:, None]
        return np.argmax(np.abs(self.factor) >= least, axis=1)

    def fill(self, shared: Floats, rng: np.random.Generator) -> None:
        noise = rng.standard_normal((len(self.columns), shared.shape[1]), dtype=np.float32)
        for end in range(len(noise), 0, -ROWS_AT_ONCE):
            rows = slice(max(end - ROWS_AT_ONCE, 0), end)
            band = slice(self.starts[rows].min(), end)
            shared[self.columns[rows]] = self.factor[rows, band] @ noise[band]


def condition_on(X: Floats, correlation: Floats, s: Floats, copies: int) -> tuple[Floats, Floats]:
    """The knockoffs' mean given a standardized p x n table, and the shared noise's lower factor."""
    precision, root = flush_tiny(inverse_from(np.linalg.cholesky(correlation))), np.sqrt(s)
    noise = ((copies + 1) / copies + JITTER) * np.eye(len(s)) - root[:, None] * precision * root
    factor = cholesky(noise)
    if factor is None:
        raise ValueError(
            f"diagonal is too large for this covariance with copies={copies}. "
            f"Compute it with knockkit.diagonal(correlation, copies={copies})."
        )
    factor = np.ascontiguousarray(flush_tiny(root[:, None] * factor), dtype=np.float32)
    return X - (s[:, None] * precision) @ X, factor


@dataclass(frozen=True, eq=False)
class FittedGaussian(FittedSampler):
    """Gaussian knockoffs for one table, as `Gaussian.fit` returns them.

    Attributes
    ----------
    s : ndarray of shape (p,)
        The diagonal. Variable j has the correlation 1 - s_j with each of its knockoffs.
    mean, spread : ndarray of shape (p,)
        The mean and the standard deviation of each column, under the law that is used.
    copies : int
        The number of copies in a draw.
    assumption : str
        What must be true of the data for the knockoffs to be valid.
    caveat : str
        Why that assumption holds only approximately. It is empty if nothing was estimated.
    notes : tuple of str
        What else a user should know about the fit.

    See Also
    --------
    knockkit.Gaussian : The construction and its assumptions.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).standard_normal((100, 4))
    >>> fitted = kk.Gaussian(np.eye(4)).fit(X, copies=3)
    >>> fitted.s.round(2), fitted.sample(rng=0).shape
    (array([1., 1., 1., 1.]), (3, 100, 4))
    """

    originals: Floats = field(repr=False)
    centres: Floats = field(repr=False)
    blocks: tuple[SharedNoise, ...] = field(repr=False)
    s: Floats
    mean: Floats = field(repr=False)
    spread: Floats = field(repr=False)
    copies: int
    assumption: str
    caveat: str
    notes: tuple[str, ...]

    def sample(self, rng: Rng = None) -> Floats:
        """Draw one set of knockoffs.

        Parameters
        ----------
        rng : int or numpy.random.Generator, optional
            The source of randomness. The same seed gives the same result.

        Returns
        -------
        ndarray of shape (copies, n, p)
            The knockoffs, in the units of X.
        """
        with one_thread():
            knockoffs = self.stack(stream(as_seed(rng)))[1:]
        return self.mean + self.spread * knockoffs.transpose(0, 2, 1)

    def stack(self, rng: np.random.Generator) -> Floats:
        p, n = self.originals.shape
        stacked = np.empty((self.copies + 1, p, n), dtype=np.float32)
        # To save memory, the shared noise is drawn into the place that the originals take last.
        shared, knockoffs = stacked[0], stacked[1:]
        for block in self.blocks:
            block.fill(shared, rng)
        if self.copies == 1:
            np.add(shared, self.centres, out=knockoffs[0])
        else:
            rng.standard_normal(out=knockoffs, dtype=np.float32)
            knockoffs *= np.sqrt(self.s, dtype=np.float32)[:, None]
            shared += self.centres
            shared -= knockoffs.mean(axis=0)
            knockoffs += shared
        stacked[0] = self.originals
        return stacked
