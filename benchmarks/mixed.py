"""The figures of docs/mixed.md: python -m benchmarks.mixed"""

import time
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

import knockkit as kk
from benchmarks.printing import Row, mean_and_error, run_named
from benchmarks.real_columns import RESPONSES, Signals, Table, read
from knockkit.api.planting import as_score
from knockkit.base.arrays import Floats, Mask
from knockkit.cleaning import make_design
from knockkit.methods.draws import line_up
from knockkit.samplers.adapter import fit_to_design
from knockkit.scores.statistic import score

TABLES = ("ames", "nhefs", "lending_club", "cells", "Caravan")
KINDS, DRAWS, REUSES, SIGNALS = ("linear", "curved"), 10, 4, 12


def planted() -> Iterator[Row]:
    """A draw serves several responses, so the errors are those of the draws' means."""
    for name in TABLES:
        table, lasso = read(name), kk.Lasso()
        design = make_design(table.frame, np.arange(float(len(table.X))))
        for sampler in (kk.Sequential(), kk.Gaussian()):
            fitted, seconds, found = fit_to_design(sampler, design, 1), [], defaultdict(list)
            for draw in range(DRAWS):
                start = time.process_time()
                lineup = line_up(fitted, design.groups, np.random.default_rng([1, draw]))
                seconds.append(time.process_time() - start)
                rng = np.random.default_rng([2, draw])
                for kind, y, true in [_plant(table, kind, rng) for kind in KINDS * REUSES]:
                    W = lineup.judge(*score(lasso, lineup.Z, y, rng), lasso)[0]
                    mask = kk.KnockoffFilter().decide(W, 0.1).mask
                    found[kind].append(
                        (np.sum(mask & ~true) / max(mask.sum(), 1), mask[true].mean())
                    )
            row = {"table": "{}, {} x {}".format(name, *table.frame.shape)}
            row["sampler"] = type(sampler).__name__
            for kind, errors in found.items():
                fdp, power = np.reshape(errors, (DRAWS, REUSES, 2)).mean(axis=1).T
                row |= {
                    f"{kind}: FDR": mean_and_error(fdp),
                    f"{kind}: power": mean_and_error(power),
                }
            yield row | {"a draw, seconds": f"{np.median(seconds):.2g}"}


def _plant(table: Table, kind: str, rng: np.random.Generator) -> tuple[str, Floats, Mask]:
    n, p = table.frame.shape
    true = rng.permutation(p) < SIGNALS
    scores = [as_score(table.X[:, table.owner == j], rng) for j in np.flatnonzero(true)]
    effects = rng.permutation(np.resize([0.5, 6 / n**0.5], SIGNALS)) * rng.choice([-1, 1], SIGNALS)
    return kind, RESPONSES[kind](Signals(np.array(scores), effects, rng)), true


if __name__ == "__main__":
    run_named(planted)
