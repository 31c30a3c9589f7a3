"""The six known methods. All but the default are given the true covariance."""

import time
from dataclasses import dataclass

import numpy as np

from knockkit.api.pipeline import select
from knockkit.base.arrays import Floats, Mask
from knockkit.calibrated.set_findings import without_sets
from knockkit.methods.conditional_randomization import ConditionalRandomization
from knockkit.methods.derandomized import Derandomized
from knockkit.methods.knockoff_filter import KnockoffFilter
from knockkit.methods.quantile_aggregation import QuantileAggregation
from knockkit.samplers.diagonals import diagonal
from knockkit.samplers.gaussian import Gaussian
from knockkit.studies.designs import Simulated

COPIES = 3
RIVALS = ("knockoff+", "multi-knockoffs", "AKO", "derandomized", "distilled CRT", "the default")

# A selection, and the seconds that it took.
Timed = tuple[Mask, float]


def exact_sampler(covariance: Floats, copies: int = 1) -> Gaussian:
    """Gaussian knockoffs for a known covariance, with s solved once for all data sets."""
    return Gaussian(covariance, np.zeros(len(covariance)), diagonal(covariance, copies=copies))


def knockoff_plus(
    data: Simulated, fdr: float, sampler: Gaussian, rng: np.random.Generator
) -> Timed:
    start = time.perf_counter()
    found = select(data.X, data.y, fdr=fdr, method=KnockoffFilter(), sampler=sampler, rng=rng)
    return found.mask, time.perf_counter() - start


@dataclass(frozen=True)
class Rivals:
    """The six known methods, set up for the data sets of one design."""

    one_copy: Gaussian
    more_copies: Gaussian
    fdr: float
    draws: int

    def __call__(self, data: Simulated, rng: np.random.Generator) -> dict[str, Timed]:
        """One run of each. AKO and derandomized knockoffs pool the same draws."""
        runs = {"knockoff+": knockoff_plus(data, self.fdr, self.one_copy, rng)}
        for name, method, sampler in (
            ("multi-knockoffs", KnockoffFilter(copies=COPIES), self.more_copies),
            ("derandomized", Derandomized(self.draws), self.one_copy),
            ("distilled CRT", ConditionalRandomization(), self.one_copy),
            ("the default", None, None),
        ):
            start = time.perf_counter()
            with without_sets():
                found = select(
                    data.X, data.y, fdr=self.fdr, method=method, sampler=sampler, rng=rng
                )
            runs[name] = found.mask, time.perf_counter() - start
            if name == "derandomized":
                pooled = QuantileAggregation(self.draws).decide(found.statistics, self.fdr)
                runs["AKO"] = pooled.mask, runs[name][1]
        return {name: runs[name] for name in RIVALS}
