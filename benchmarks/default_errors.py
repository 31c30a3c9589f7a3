"""The default method's errors on whole gene tables and with few units, and its intervals'."""

from collections.abc import Iterator

import numpy as np

import knockkit as kk
from benchmarks.printing import Row, mean_and_error
from benchmarks.real_columns import RESPONSES, Signals, read
from knockkit.base.arrays import standardize
from knockkit.base.seeds import stream
from knockkit.datasets import load_table
from knockkit.studies import designs

# What one unit of `Signals.line` does to each response, on the scale of its usual model.
SCALES = {"linear": 1, "uneven": 1, "binary": 2, "count": 0.6, "survival": 1}


def genes() -> Iterator[Row]:
    for name, signals in (("tissue_gene_expression", 8), ("NCI60", 3)):
        X = standardize(load_table(name).select_dtypes("number").to_numpy())
        scores = []
        for rng in stream(0).spawn(100):
            data = designs.respond(rng, X, designs.sparse_effects(rng, len(X.T), signals, 1), False)
            scores.append(data.score(kk.select(X, data.y, rng=rng).mask))
        about = {"table": name, "n x p": f"{len(X)} x {len(X.T):,}", "signals": str(signals)}
        yield about | _means(scores, fdp="FDR", power="power")


def coverage() -> Iterator[Row]:
    tables = [read(name).frame.select_dtypes("number") for name in ("Boston", "College", "brca")]
    for response, scale in SCALES.items():
        scores = []
        for rng in stream(0).spawn(200):
            X = standardize(tables[rng.integers(len(tables))].to_numpy(float))
            effects = designs.sparse_effects(rng, X.shape[1], 6, 4 / len(X) ** 0.5)
            y = RESPONSES[response](Signals(X.T[effects != 0], effects[effects != 0], rng))
            result = kk.select(X, y, rng=rng)
            ends = result.table[["effect_low", "effect_high"]].to_numpy().T
            low, high = ends if result.family == "numeric" else np.log(ends)
            missed = np.sum((scale * effects < low) | (scale * effects > high))
            given = np.isfinite(low).sum()
            scores.append({"missed": missed / max(given, 1), "given": given})
        yield {"response": response} | _means(scores, missed="share that miss", given="intervals")


def few_units() -> Iterator[Row]:
    for count in (8, 15, 40, 100):
        units, scores = np.arange(5 * count) // 5, []
        for rng in stream(0).spawn(150):
            X = rng.standard_normal((count, 9))[units] + 0.5 * rng.standard_normal((len(units), 9))
            noise = rng.standard_normal(count)[units] + 0.5 * rng.standard_normal(len(units))
            data = designs.Simulated(X, X[:, 0] + noise, np.arange(9) == 0)
            ignored = data.score(kk.select(X, data.y, rng=0).mask)["fdp"]
            found = kk.select(X, data.y, units=units, rng=0)
            scores.append(data.score(found.mask) | {"ignored": ignored})
        titles = {"fdp": "FDR", "power": "power", "ignored": "FDR without `units`"}
        yield {"units": str(count)} | _means(scores, **titles)


def _means(scores: list[dict], **titles: str) -> Row:
    return {title: mean_and_error([one[name] for one in scores]) for name, title in titles.items()}
