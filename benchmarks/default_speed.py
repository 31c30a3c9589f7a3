"""The default method's time and memory, on tables of every shape."""

import multiprocessing
import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import knockkit as kk
from benchmarks.against_peers import errors, speed
from benchmarks.at_scale import fastest, peak_memory
from benchmarks.factor_knockoffs import with_factors
from benchmarks.peers import ONE_THREAD, Inputs, run_here, run_peer
from benchmarks.printing import Row
from knockkit.base.locations import ROOT
from knockkit.parallel import one_thread
from knockkit.studies import designs

VERY_TALL = """
import time, numpy as np, knockkit as kk
rng = np.random.default_rng(0)
X = rng.standard_normal((200_000, 200))
y = 0.02 * X[:, :8].sum(axis=1) + rng.standard_normal(len(X))
kk.select(X[:100, :10], y[:100], rng=0)
start = time.perf_counter()
found = kk.select(X, y, rng=0).mask
seconds, peak = time.perf_counter() - start, open("/proc/self/status").read().split("VmHWM:")[1]
print(seconds, int(peak.split()[0]) * 1024 / 1e9, found[:8].sum(), found[8:].sum())
"""


def default() -> Iterator[Row]:
    known = kk.Gaussian(designs.ar1(800, 0.5))
    analyses: dict[str, Inputs] = {
        "25 draws, covariance given": {"method": kk.Derandomized(25), "sampler": known},
        "the default": {},
        "the default, covariance given": {"sampler": known},
    }
    data = [designs.ren_barber(np.random.default_rng(s), amplitude=6) for s in range(3)]
    warm_up = {"X": data[0].X[:60], "y": data[0].y[:60]}
    timings = {
        name: run_here(partial(_mask, **options), warm_up, _pairs(data))
        for name, options in analyses.items()
    }
    for name, timed in timings.items():
        yield speed(name, timed, timings["the default"]) | errors(timed, data, np.asarray)


def wide() -> Iterator[Row]:
    for p in (2000, 20_000, 200_000):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            yield process.submit(_wide, p).result()


def beside_d0crt() -> Iterator[Row]:
    for p, count in ((100, 10), (500, 1)):
        data = [_with_signals(p, seed) for seed in range(count)]
        warm_up = {"X": data[0].X[:, :60], "y": data[0].y}
        ours = run_here(_mask, warm_up, _pairs(data))
        theirs = run_peer("hidimstat", "d0crt", warm_up, _pairs(data))
        shape = {"n x p": f"200 x {p:,}", "data sets": str(count)}
        yield shape | speed("knockkit", ours, ours) | errors(ours, data, np.asarray)
        yield shape | speed("D0CRT", theirs, ours) | errors(theirs, data, partial(kk.bh, fdr=0.1))


def very_tall() -> Iterator[Row]:
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(ROOT)}
    said = subprocess.check_output([sys.executable, "-c", VERY_TALL], cwd=ROOT, env=environment)
    seconds, peak, true, false = map(float, said.split())
    yield {
        "n x p": "200,000 x 200",
        "seconds": f"{seconds:.1f}",
        "peak, GB": f"{peak:.2f}",
        "signals found, of 8": f"{true:.0f}",
        "false discoveries": f"{false:.0f}",
    }


def _wide(p: int) -> Row:
    data = _with_signals(p, 0)
    with one_thread():
        timed = run_here(_mask, {"X": data.X[:, :200], "y": data.y}, _pairs([data]))
        peak, lasso = peak_memory(), fastest(lambda: kk.Lasso().fit(data.X, data.y, 0), 3)
    score = data.score(timed.answers[0] > 0)
    return {
        "n x p": f"200 x {p:,}",
        "seconds": f"{timed.seconds:.2f}",
        "in lassos": f"{timed.seconds / lasso:.0f}",
        "peak, GB": peak,
        "power": f"{score['power']:.2f}",
        "false share": f"{score['fdp']:.2f}",
    }


def _with_signals(p: int, seed: int) -> designs.Simulated:
    X, rng = with_factors(200, p), np.random.default_rng(seed)
    X /= X.std(axis=0)
    return designs.respond(rng, X, designs.sparse_effects(rng, p, 8, 1.0), False)


def _pairs(data: list[designs.Simulated]) -> list[Inputs]:
    return [{"X": one.X, "y": one.y} for one in data]


def _mask(X: np.ndarray, y: np.ndarray, **options: Any) -> np.ndarray:
    return kk.select(X, y, rng=0, **options).mask
