"""The figures of docs/genetics.md: python -m benchmarks.genotypes [NAME]"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import knockkit as kk
from benchmarks.at_scale import peak_memory
from benchmarks.printing import Row, mean_and_error, run_named
from knockkit.api.regions import windows
from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.datasets import lactase_files, load_1000_genomes, load_mice
from knockkit.methods.default import default_copies
from knockkit.models.covariance import RIDGE, SparseInverse
from knockkit.models.haplotype_kernels import MISSING
from knockkit.models.haplotype_passes import hidden_paths
from knockkit.samplers.base import FittedSampler, Sampler
from knockkit.samplers.haplotype_draws import emit
from knockkit.scores.single_effects import SingleEffects
from knockkit.tables import read_genotypes

# The defaults were set with people and responses from other seeds.
SEED = 3000
Analysis = Callable[[Floats, np.random.Generator], kk.Selection]


@dataclass(frozen=True)
class Study:
    """Genotypes and their windows; and responses with so many `signals` of this `size`."""

    X: pd.DataFrame
    snps: pd.DataFrame
    width: float
    signals: int
    size: float
    reshape: Callable[[Floats, np.random.Generator], Floats] = lambda y, rng: y
    seed: int = SEED

    @property
    def labels(self) -> pd.Series:
        return windows(self.snps, self.width)

    @property
    def members(self) -> list[Indices]:
        return list(self.labels.groupby(self.labels, sort=False).indices.values())

    def errors(self, analysis: Analysis, runs: int) -> list[tuple[float, float]]:
        """The share of false windows and the power, for each response."""
        labels, found = self.labels, []
        for run in range(runs):
            rng = np.random.default_rng([self.seed, run])
            signals = rng.choice(self.X.shape[1], self.signals, replace=False)
            y = _effects(self.X, signals, self.size, rng) + rng.standard_normal(len(self.X))
            selected = set(labels[analysis(self.reshape(y, rng), rng).mask])
            true = set(labels.iloc[signals])
            false_share = len(selected - true) / max(len(selected), 1)
            found.append((false_share, len(selected & true) / len(true)))
        return found

    def default(self) -> tuple[Analysis, int]:
        """`select_regions`, with the model that it would fit each time; and that model's states."""
        sampler = kk.HiddenMarkov("auto", self.snps["chromosome"], n_jobs=1).estimate(self.X)
        assert sampler.model is not None
        call = partial(kk.select_regions, snps=self.snps, widths=[self.width], sampler=sampler)
        return lambda y, rng: call(self.X, y, rng=rng).selections[self.width], sampler.model.states

    def rival(self, sampler: Sampler, copies: int | None = None, statistic: Any = None) -> Analysis:
        """`select` with knockoff+ on the windows. The copies are by default `select_regions`'s."""
        copies = copies or default_copies(self.labels.nunique(), 0.1, [(sampler, 1)])
        call = partial(kk.select, method=kk.KnockoffFilter(copies), groups=self.labels)
        once = _Once(sampler.fit_groups(self.X, self.members, copies))
        return lambda y, rng: call(self.X, y, sampler=once, statistic=statistic, rng=rng)


@dataclass(frozen=True)
class _Once(Sampler):
    """A fit that serves all the responses."""

    fitted: FittedSampler

    def fit(self, X: Any, copies: int = 1) -> FittedSampler:
        return self.fitted


def _effects(X: pd.DataFrame, signals: Indices, size: float, rng: np.random.Generator) -> Floats:
    return standardize(X.iloc[:, signals].to_numpy()) @ rng.choice([-size, size], len(signals))


def _rates(errors: list[tuple[float, float]]) -> Row:
    return dict(zip(("FDR", "power"), map(mean_and_error, np.transpose(errors)), strict=True))


def _neighbours(X: pd.DataFrame, width: int, signals: int, z: float = 9, **options: Any) -> Study:
    """Windows of so many neighbours, and signals of z / sqrt(n)."""
    X = X.loc[:, X.std() > 0]
    snps = pd.DataFrame({"chromosome": "1", "position": range(X.shape[1])}, X.columns)
    return Study(X, snps, width, signals, z / len(X) ** 0.5, **options)


def _shuffled(X: pd.DataFrame, seed: int = SEED) -> pd.DataFrame:
    return X.iloc[np.random.default_rng(seed).permutation(len(X))]


def _skewed(y: Floats, rng: np.random.Generator) -> Floats:
    return np.exp(np.clip(y, -4, 4) / 1.5)


def _cases(y: Floats, rng: np.random.Generator) -> Floats:
    return (y > np.quantile(y, 0.8)).astype(float)


def _compare(name: str, studies: list[Study], runs: int) -> Row:
    """The default beside its rivals, on the same responses."""
    found: dict[str, list[tuple[float, float]]] = {}
    states = set()
    for study in studies:
        default, chosen = study.default()
        states.add(chosen)
        analyses = {
            "default": default,
            "30 states, lasso": study.rival(kk.HiddenMarkov(n_jobs=1)),
            "Gaussian": study.rival(kk.Gaussian()),
            "Gaussian, one copy": study.rival(kk.Gaussian(), copies=1),
        }
        for title, analysis in analyses.items():
            found.setdefault(title, []).extend(study.errors(analysis, runs))
    row = {"table": name, "n x p": "{:,} x {:,}".format(*studies[0].X.shape)}
    row["states"] = ", ".join(map(str, sorted(states)))
    return row | {title: " / ".join(_rates(errors).values()) for title, errors in found.items()}


def common() -> Iterator[Row]:
    X, snps = load_1000_genomes(least_frequency=0.05, most_correlation=0.95)
    seeds = range(SEED, SEED + 5)
    panels = {seed: _shuffled(X, seed)[:800] for seed in seeds}
    yield _compare("common", [_neighbours(panels[s], 8, 20, seed=s) for s in seeds], 14)
    strong = [_neighbours(panels[s], 8, 20, z=25, seed=s) for s in seeds[:2]]
    yield _compare("common, strong signals", strong, 12)
    cases = [_neighbours(panels[s], 8, 8, z=18, seed=s, reshape=_cases) for s in seeds[:2]]
    yield _compare("common, 20% cases", cases, 12)
    fifth = snps.index[snps["chromosome"] == "5"]
    yield _compare(
        "common, chr. 5", [_neighbours(panels[s][fifth], 4, 7, seed=s) for s in seeds], 10
    )
    lactase = read_genotypes(lactase_files()[0])[0].dropna(axis="columns")
    yield _compare("lactase, not pruned", [_neighbours(lactase, 30, 5)], 40)


def rare() -> Iterator[Row]:
    X, snps = load_1000_genomes(least_frequency=0.001, most_correlation=0.95)
    snps = snps[snps["chromosome"] == "5"]
    X = X[snps.index]
    yield _compare("rare, chr. 5", [Study(X, snps, 4000, 10, 0.25)], 20)
    yield _compare("rare, chr. 5, skewed", [Study(X, snps, 4000, 10, 0.25, _skewed)], 20)


def cause() -> Iterator[Row]:
    """Why thirty states and the lasso find so little among common SNPs, and `Gaussian` so much."""
    everyone = _shuffled(load_1000_genomes(least_frequency=0.05, most_correlation=0.95)[0])
    real = _neighbours(everyone[:800], 8, 20)
    thirty, eight = (kk.HiddenMarkov(states, n_jobs=1).estimate(real.X) for states in (30, 8))
    others = kk.HiddenMarkov(n_jobs=1).estimate(everyone[800:1600])
    assert thirty.model is not None
    chain, rng = thirty.model.chains[0], np.random.default_rng(SEED)
    paths = hidden_paths(np.full(real.X.shape[::-1], MISSING, np.uint8), chain, rng)
    drawn = _neighbours(
        pd.DataFrame(emit(paths, chain.allele, rng).T, columns=real.X.columns), 8, 20
    )
    unshrunk = kk.Gaussian(everyone.cov() + RIDGE * np.diag(everyone.var()))
    shrunk = kk.Gaussian(SparseInverse())
    for title, study, sampler, statistic in [
        ("30 states", real, thirty, kk.Lasso()),
        ("30 states, fitted to other people", real, others, kk.Lasso()),
        ("30 states, people drawn from that model", drawn, thirty, kk.Lasso()),
        ("30 states", real, thirty, SingleEffects()),
        ("8 states", real, eight, kk.Lasso()),
        ("8 states", real, eight, SingleEffects()),
        ("Gaussian, graphical lasso", real, shrunk, kk.Lasso()),
        ("Gaussian, covariance of all 2504 people", real, unshrunk, kk.Lasso()),
    ]:
        X, knockoffs = (
            standardize(v.T) for v in sampler.fit_groups(study.X, study.members, 1).stack(rng)
        )
        yield {
            "knockoffs": title,
            "statistic": "lasso" if isinstance(statistic, kk.Lasso) else "default",
            "correlation": f"{np.median((X * knockoffs).mean(axis=0)):.3f}",
            **_rates(study.errors(study.rival(sampler, 1, statistic), 25)),
        }


def mice() -> Iterator[Row]:
    X, traits, snps = load_mice()
    snps, family = snps[snps["chromosome"].isin([*"12345"])], traits["family"].to_numpy()

    def shared(y: Floats, rng: np.random.Generator) -> Floats:
        return y + 0.7 * rng.standard_normal(family.max() + 1)[family]

    study = partial(Study, X[snps.index], snps, 10, 25, 0.2)
    default, states = study().default()
    for name, one in {
        "SNPs alone": study(),
        "and families": study(shared),
    }.items():
        yield {"states": str(states), "response": name, **_rates(one.errors(default, 8))}


@dataclass
class _Clock:
    """A statistic that times the default, notes the peak of memory, and then times a lasso."""

    seconds: dict[str, float] = field(default_factory=dict)
    peak: str = ""
    negligible = SingleEffects.negligible

    def __call__(self, Z: Floats, y: Floats, rng: np.random.Generator) -> Floats:
        self.seconds["statistic"], scores = _timed(SingleEffects(), Z, y, rng)
        self.peak = peak_memory()
        self.seconds["lasso"] = _timed(kk.Lasso(), Z, y, rng)[0]
        return scores


def scale() -> Iterator[Row]:
    """One whole call on one core. Each chromosome is the same 700 real SNPs in other people."""
    rng, n, length = np.random.default_rng(0), 5000, 700
    real = load_1000_genomes(least_frequency=0.05)[0].to_numpy()[:, -length:]
    _neighbours(pd.DataFrame(real[:99, :40]), 4, 2).default()[0](real[:99, 0] + rng.random(99), rng)
    samplers = kk.HiddenMarkov(30, n_jobs=1), kk.HiddenMarkov("auto", n_jobs=1)
    for count, sampler in ((5, samplers[0]), (100, samplers[1])):
        X = pd.DataFrame(np.hstack([real[rng.integers(len(real), size=n)] for _ in range(count)]))
        snps = pd.DataFrame({"chromosome": X.columns // length, "position": X.columns % length})
        y = _effects(X, rng.choice(X.shape[1], 60, replace=False), 0.1, rng) + rng.normal(size=n)
        call = partial(kk.select_regions, widths=[10], method=kk.KnockoffFilter(), rng=0, n_jobs=1)
        whole, _ = _timed(partial(call, sampler=sampler, statistic=(clock := _Clock())), X, y, snps)
        set_up = whole - sum(clock.seconds.values())
        yield {
            "n x p": f"{n:,} x {X.shape[1]:,}",
            "states": str(sampler.states),
            "set-up": f"{set_up:.0f}",
            **{name: f"{seconds:.1f}" for name, seconds in clock.seconds.items()},
            "set-up / lasso": f"{set_up / clock.seconds['lasso']:.1f}",
            "peak, GB": clock.peak,
            "with the lasso": peak_memory(),
        }


def _timed(job: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    """In seconds of the processor's time, which other programs do not add to."""
    start = time.process_time()
    result = job(*arguments)
    return time.process_time() - start, result


if __name__ == "__main__":
    run_named(common, rare, cause, mice, scale)
