"""Exact knockoffs for AR(1) rows in O(np) time, for designs too wide for a p x p matrix."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import linalg, sparse

from knockkit.base.arrays import Floats
from knockkit.base.checks import is_number
from knockkit.design import check_table
from knockkit.samplers.base import FittedSampler, Sampler


@dataclass(frozen=True, eq=False)
class FittedAR1Knockoffs(FittedSampler):
    """A draw is centres + factor @ noise. `originals` and `centres` are p x n."""

    originals: Floats = field(repr=False)
    centres: Floats = field(repr=False)
    factor: sparse.csr_array = field(repr=False)
    assumption = "the rows of X are independent, standard Gaussian and AR(1) with the rho given"
    caveat = ""
    notes = ()

    def stack(self, rng: np.random.Generator) -> Floats:
        knockoffs = self.factor @ rng.standard_normal(self.originals.shape, dtype=np.float32)
        knockoffs += self.centres
        return np.stack([self.originals, knockoffs])


@dataclass(frozen=True)
class AR1Knockoffs(Sampler):
    """One knockoff copy, with the law of `Gaussian(designs.ar1(p, rho), mean=zeros, diagonal=s)`.

    With the precision matrix Q, the knockoffs of a row x are N(x - s Q x, 2 s I - s^2 Q). Q is
    tridiagonal, and so is that covariance. All columns share

        s = min(1, 2 (1 - |rho|) / (1 + |rho|)).

    That is the limit of the equicorrelated diagonal as p grows, and it is feasible for any p.

    >>> round(AR1Knockoffs(rho=0.6).s, 3)
    0.5
    """

    rho: float

    def __post_init__(self) -> None:
        if not (is_number(self.rho) and -1 < self.rho < 1):
            raise ValueError(f"rho must lie strictly between -1 and 1; got {self.rho!r}.")

    @property
    def s(self) -> float:
        return min(1.0, 2 * (1 - abs(self.rho)) / (1 + abs(self.rho)))

    def fit(self, X: Any, copies: int = 1) -> FittedAR1Knockoffs:
        if copies != 1:
            raise ValueError("AR1Knockoffs draws one copy. For more, use designs.ar1_sampler.")
        originals = np.ascontiguousarray(check_table(X)[0].T, dtype=np.float32)
        p, rho, s = len(originals), self.rho, self.s
        neighbours = (np.arange(p) > 0).astype(int) + (np.arange(p) < p - 1)
        on, off = 1 + neighbours * rho**2 / (1 - rho**2), np.full(p, -rho / (1 - rho**2))
        precision = _bands([off[1:], on, off[1:]], [-1, 0, 1])
        lower = linalg.cholesky_banded([2 * s - s**2 * on, -(s**2) * off], lower=True)
        centres = originals - (np.float32(s) * precision) @ originals
        return FittedAR1Knockoffs(originals, centres, _bands([lower[0], lower[1, :-1]], [0, -1]))


def _bands(bands: list[Floats], offsets: list[int]) -> sparse.csr_array:
    return sparse.diags_array(bands, offsets=offsets, format="csr", dtype=np.float32)
