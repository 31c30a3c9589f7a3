"""The figures of docs/genetics.md: python -m benchmarks.genotypes [NAME]"""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

import knockkit as kk
from benchmarks.at_scale import peak_memory
from benchmarks.printing import Row, mean_and_error, run_named
from knockkit.api.regions import windows
from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.datasets import load_1000_genomes, load_mice
from knockkit.methods.draws import line_up
from knockkit.models.genotypes import Haplotypes
from knockkit.samplers.base import Sampler
from knockkit.scores.statistic import score

# Responses by name, and the SNPs that they depend on.
Plant = Callable[[np.random.Generator], tuple[dict[str, Floats], Indices]]


def _study(
    X: pd.DataFrame, labels: pd.Series, sampler: Sampler, plant: Plant, copies: int, runs: int
) -> Iterator[Row]:
    """What `select` does, with the sampler fitted once. Each run has new knockoffs."""
    groups, found = pd.factorize(labels)[0], defaultdict(list)
    members = [np.flatnonzero(groups == number) for number in range(groups.max() + 1)]
    fitted, lasso = sampler.fit_groups(X, members, copies), kk.Lasso(penalty=2 / len(X) ** 0.5)
    for seed in range(runs):
        responses, signals = plant(rng := np.random.default_rng(seed))
        lineup, true = line_up(fitted, groups, rng), np.isin(range(len(members)), groups[signals])
        for name, y in responses.items():
            W = lineup.judge(*score(lasso, lineup.Z, y, rng), lasso)[0]
            mask = kk.KnockoffFilter(copies).decide(W, 0.1).mask
            found[name].append((np.sum(mask & ~true) / max(mask.sum(), 1), mask[true].mean()))
    for name, errors in found.items():
        fdp, power = map(mean_and_error, np.transpose(errors))
        yield {"windows": str(len(members)), "response": name, "FDR": fdp, "power": power}


def _effects(X: pd.DataFrame, signals: Indices, size: float, rng: np.random.Generator) -> Floats:
    return standardize(X.iloc[:, signals].to_numpy()) @ rng.choice([-size, size], len(signals))


def genomes() -> Iterator[Row]:
    X, snps = load_1000_genomes(least_frequency=0.005, most_correlation=0.95)

    def plant(rng: np.random.Generator) -> tuple[dict[str, Floats], Indices]:
        signals = rng.choice(X.shape[1], 10, replace=False)
        return {"": _effects(X, signals, 0.25, rng) + rng.standard_normal(len(X))}, signals

    samplers = {
        "HiddenMarkov": kk.HiddenMarkov(chromosomes=snps["chromosome"]).estimate(X),
        "Gaussian": kk.Gaussian(blocks=snps["chromosome"]),
    }
    for title, sampler in samplers.items():
        for width in (5_000, 20_000, 50_000):
            (row,) = _study(X, windows(snps, width), sampler, plant, copies=2, runs=20)
            del row["response"]
            yield {"sampler": title, "kb": str(width // 1000), **row}


def mice() -> Iterator[Row]:
    X, traits, snps = load_mice()
    snps, family = snps[snps["chromosome"].isin([*"12345"])], traits["family"].to_numpy()
    X = X[snps.index]

    def plant(rng: np.random.Generator) -> tuple[dict[str, Floats], Indices]:
        signals = rng.choice(X.shape[1], 25, replace=False)
        y = _effects(X, signals, 0.2, rng) + rng.standard_normal(len(X))
        shared = pd.Series(y + 0.7 * rng.standard_normal(family.max() + 1)[family])
        centred = shared - shared.groupby(family).transform("mean")
        responses = {"SNPs alone": y, "and families": shared, "those, centred by family": centred}
        return {name: np.asarray(y) for name, y in responses.items()}, signals

    sampler = kk.HiddenMarkov(states=12, chromosomes=snps["chromosome"]).estimate(X)
    for width in (2, 10):
        for row in _study(X, windows(snps, width), sampler, plant, copies=1, runs=12):
            yield {"cM": str(width), **row}


def scale() -> Iterator[Row]:
    """Each chromosome is the same 700 real SNPs in other people, so one fit by EM serves all."""
    rng, n, width = np.random.default_rng(0), 5000, 700
    real = load_1000_genomes(least_frequency=0.05)[0].to_numpy()[:, -width:]
    kk.select(real[:99, :9], rng.random(99), sampler=kk.HiddenMarkov(), method=kk.KnockoffFilter())
    em, one = _timed(kk.HiddenMarkov().estimate, real[rng.integers(len(real), size=n)])
    for count, n_jobs in ((5, 1), (5, 2), (100, 2)):
        X = pd.DataFrame(np.hstack([real[rng.integers(len(real), size=n)] for _ in range(count)]))
        names = tuple(X.columns[k * width : (k + 1) * width] for k in range(count))
        sampler = kk.HiddenMarkov(n_jobs=n_jobs, model=Haplotypes(names, one.model.chains * count))
        y = _effects(X, rng.choice(X.shape[1], 60, replace=False), 0.1, rng) + rng.normal(size=n)
        members = np.split(np.arange(X.shape[1]), X.shape[1] // 10)
        states, fitted = _timed(sampler.fit_groups, X, members, 1)
        draw, lineup = _timed(line_up, fitted, np.arange(X.shape[1]) // 10, rng)
        lasso, _ = _timed(kk.Lasso().fit, lineup.Z, y, 0)
        yield {
            "n x p": f"{n:,} x {X.shape[1]:,}",
            "cores": str(n_jobs),
            "EM, extrapolated": f"{em * count / n_jobs:.0f}",
            "hidden states": f"{states:.1f}",
            "draw": f"{draw:.1f}",
            "lasso": f"{lasso:.1f}",
            "draw / lasso": f"{draw / lasso:.2f}",
            "peak, GB": peak_memory(),
        }


def _timed(job: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    result = job(*arguments)
    return time.perf_counter() - start, result


if __name__ == "__main__":
    run_named(genomes, mice, scale)
