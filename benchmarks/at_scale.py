"""How time and memory grow with the table, the draws and the cores."""

import multiprocessing
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import knockkit as kk
from benchmarks.printing import Row
from knockkit.parallel import one_thread
from knockkit.studies import designs

BLOCK = 500


def tall() -> Iterator[Row]:
    n, p, extra = 100_000, 100, 10
    rng = np.random.default_rng(0)
    data = designs.candes(rng, n=n, p=p, signals=20, amplitude=5, rho=0.5)
    factor, Z = np.eye(p, dtype=np.float32), np.ones((2 * p, n), dtype=np.float32)

    def unavoidable() -> None:
        factor @ rng.standard_normal((p, n), dtype=np.float32)
        Z @ Z.T

    def run(draws: int) -> float:
        method = kk.Derandomized(draws)
        return fastest(lambda: kk.select(data.X, data.y, method=method, rng=0), 3)

    with one_thread():
        floor, draw = fastest(unavoidable, 5), (run(1 + extra) - run(1)) / extra
    yield {
        "one draw, seconds": f"{draw:.3f}",
        "its random numbers and products, seconds": f"{floor:.3f}",
        "ratio": f"{draw / floor:.2f}",
    }


def cores() -> Iterator[Row]:
    data = designs.ren_barber(np.random.default_rng(0), amplitude=6)
    method, results = kk.Derandomized(draws=50), {}

    def run(n_jobs: int) -> None:
        results[n_jobs] = kk.select(data.X, data.y, method=method, rng=0, n_jobs=n_jobs)

    run(2)
    # In alternation, so that a drift in the machine's speed falls on both alike.
    one, two = np.transpose(
        [(fastest(lambda: run(1), 1), fastest(lambda: run(2), 1)) for _ in range(15)]
    )
    same = np.array_equal(results[1].statistics, results[2].statistics)
    yield {
        "one core, seconds": f"{np.median(one):.2f}",
        "two cores, seconds": f"{np.median(two):.2f}",
        "ratio": f"{np.median(one / two):.2f}",
        "its range": f"{min(one / two):.2f} to {max(one / two):.2f}",
        "same bits": "yes" if same else "no",
    }


def growth() -> Iterator[Row]:
    for n, p, draws in ((1000, 2000, 5), (10_000, 2000, 5), (1000, 20_000, 5), (1000, 2000, 50)):
        yield _in_new_process(n, p, draws, amplitude=6, logistic=False)


def genome() -> Iterator[Row]:
    yield _in_new_process(4913, 71_145, 1, amplitude=12, logistic=True)


def _in_new_process(n: int, p: int, draws: int, amplitude: float, logistic: bool) -> Row:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_in_blocks, n, p, draws, amplitude, logistic).result()


def _in_blocks(n: int, p: int, draws: int, amplitude: float, logistic: bool) -> Row:
    """float32 columns in independent AR(1) blocks, whose covariances `select` must estimate."""
    rng = np.random.default_rng(0)
    X = np.empty((n, p), dtype=np.float32)
    for first in range(0, p, BLOCK):
        X[:, first : first + BLOCK] = designs.ar1_rows(rng, n, min(BLOCK, p - first), 0.5)
    data = designs.respond(rng, X, designs.sparse_effects(rng, p, 60, amplitude / n**0.5), logistic)
    kk.select(X[:100, :50], data.y[:100], method=kk.KnockoffFilter(), rng=0)

    method = kk.Derandomized(draws) if draws > 1 else kk.KnockoffFilter()
    sampler = kk.Gaussian(blocks=np.arange(p) // BLOCK)
    start = time.perf_counter()
    score = data.score(kk.select(X, data.y, method=method, sampler=sampler, rng=0).mask)
    return {
        "n x p": f"{n:,} x {p:,}",
        "draws": str(draws),
        "seconds": f"{time.perf_counter() - start:.1f}",
        "X, GB": f"{X.nbytes / 1e9:.3f}",
        "peak, GB": peak_memory(),
        "power": f"{score['power']:.2f}",
        "false share": f"{score['fdp']:.2f}",
    }


def peak_memory() -> str:
    """From Linux's own record: getrusage would report the parent's peak, which a child inherits."""
    status = Path("/proc/self/status")
    if not status.exists():
        return "needs Linux"
    kibibytes = int(status.read_text().partition("VmHWM:")[2].split()[0])
    return f"{kibibytes * 1024 / 1e9:.2f}"


def fastest(job: Callable[[], object], repeats: int) -> float:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        seconds.append(time.perf_counter() - start)
    return min(seconds)
