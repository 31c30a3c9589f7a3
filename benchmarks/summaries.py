"""The figures of docs/summaries.md: python -m benchmarks.summaries [NAME]"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

import knockkit as kk
from benchmarks.printing import Row, mean_and_error, run_named
from knockkit.base.arrays import Floats, Mask, correlations, standardize
from knockkit.datasets import load_1000_genomes
from knockkit.studies import designs

P, SIGNALS, RUNS = 200, 30, 40


@cache
def _snps() -> Floats:
    X, snps = load_1000_genomes(least_frequency=0.05, most_correlation=0.8)
    return standardize(X.loc[:, snps["chromosome"] == "15"].to_numpy()[:, :P])


def _table(name: str, rng: np.random.Generator) -> Floats:
    if name == "SNPs":
        return _snps()[rng.permutation(len(_snps()))]
    return designs.ar1_rows(rng, 2504, P, 0.5)


def _plant(X: Floats, explained: float, rng: np.random.Generator) -> tuple[Floats, Floats, Mask]:
    """y, its z-scores, and the signals."""
    effects = designs.sparse_effects(rng, X.shape[1], SIGNALS, 1.0)
    y = standardize(X @ effects[:, None])[:, 0] * np.sqrt(explained / (1 - explained))
    y += rng.standard_normal(len(X))
    return y, standardize(X).T @ (y - y.mean()) / y.std() / np.sqrt(len(X)), effects != 0


def _errors(mask: Mask, signals: Mask) -> tuple[float, float]:
    return float(np.sum(mask & ~signals) / max(mask.sum(), 1)), float(np.mean(mask[signals]))


def own() -> Iterator[Row]:
    method = kk.KnockoffFilter()
    for name, explained in (("AR(1)", 0.15), ("AR(1)", 0.3), ("SNPs", 0.3), ("SNPs", 0.6)):
        found = defaultdict(list)
        for seed in range(RUNS):
            X = _table(name, rng := np.random.default_rng(seed))
            y, z, signals = _plant(X, explained, rng)
            summaries = partial(
                kk.select_from_summaries, z, correlations(X), n=len(X), method=method, rng=seed
            )
            results = {
                "the rows": kk.select(X, y, method=method, sampler=kk.Gaussian(), rng=seed),
                "summaries, `in_sample=True`": summaries(in_sample=True),
                "summaries": summaries(),
            }
            for kind, result in results.items():
                found[kind].append(_errors(result.mask, signals))
        for kind, errors in found.items():
            (fdp, power), gap = np.transpose(errors), np.subtract(errors, found["the rows"])[:, 1]
            yield {
                "columns": name,
                "explained": f"{explained:.0%}",
                "from": kind,
                "FDR": mean_and_error(fdp),
                "power": mean_and_error(power),
                "less the rows'": mean_and_error(gap) * (kind != "the rows"),
            }


def mismatch() -> Iterator[Row]:
    """The study has 2004 rows. The panel has the other 500 people, or 2000 simulated rows."""
    for name in ("AR(1)", "SNPs"):
        found = defaultdict(list)
        for seed in range(RUNS):
            X, panel = np.split(_table(name, rng := np.random.default_rng(seed)), [2004])
            _, z, signals = _plant(X, 0.3, rng)
            panel = designs.ar1_rows(rng, 2000, P, 0.5) if name == "AR(1)" else panel
            j = int(rng.choice(np.flatnonzero(np.abs(z) > 4)))
            cases = {
                "the study's own": (z, correlations(X)),
                "its own, one z over 4 flipped": (
                    np.where(np.arange(len(z)) == j, -z, z),
                    correlations(X),
                ),
                "a panel's": (z, correlations(panel)),
                "a panel's, with `panel_size`": (z, correlations(panel)),
            } | ({"the population's": (z, designs.ar1(P, 0.5))} if name == "AR(1)" else {})
            for case, (scores, matrix) in cases.items():
                size = len(panel) if "panel_size" in case else None
                result = kk.select_from_summaries(
                    scores, matrix, n=len(X), panel_size=size, method=kk.KnockoffFilter(), rng=seed
                )
                warnings = [note for note in result.notes if note.startswith("Warning")]
                named = any(f"The z of {j} fits" in note for note in warnings)
                found[case].append((*_errors(result.mask, signals), bool(warnings), named))
        for case, errors in found.items():
            fdp, power, warned, alone = np.transpose(errors)
            yield {
                "columns": name,
                "correlations": case,
                "FDR": mean_and_error(fdp),
                "power": mean_and_error(power),
                "warned": f"{warned.sum():.0f} of {RUNS}",
                "named that z alone": f"{alone.sum():.0f} of {RUNS}" if "flipped" in case else "",
            }


if __name__ == "__main__":
    run_named(own, mismatch)
