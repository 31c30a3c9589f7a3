"""The figures of docs/checks.md, and MVR in docs/methods.md: python -m benchmarks.checks [NAME]"""

from collections.abc import Iterator
from typing import Any

import numpy as np

import knockkit as kk
from benchmarks.peers import run_here, run_peer
from benchmarks.printing import Row, mean_and_error, run_named
from knockkit.datasets import load_biobank_statistics
from knockkit.studies import designs


def mvr() -> Iterator[Row]:
    correlation = designs.ar1(500, 0.5)
    warm_up = {"correlation": designs.ar1(20, 0.5), "method": "mvr"}
    inputs = [{"correlation": correlation, "method": "mvr"}]
    ours = run_here(kk.diagonal, warm_up, inputs * 3)
    peer = run_peer("knockpy", "diagonal", warm_up, inputs)
    for tool, timed in {"knockkit": ours, "knockpy": peer}.items():
        if timed is None:
            yield {"tool": tool, "seconds": "missing"}
            continue
        s = timed.answers[0]
        trace = np.sum(1 / s) + np.sum(1 / np.linalg.eigvalsh(2 * correlation - np.diag(s)))
        yield {
            "tool": tool,
            "seconds": f"{timed.seconds:.3g}",
            "times ours": f"{timed.seconds / ours.seconds:.1f}",
            "trace": f"{trace:.4f}",
        }


def swaps() -> Iterator[Row]:
    n, p = 500, 10
    cases: dict[str, tuple[Any, bool, int]] = {
        "the true covariance": (kk.Gaussian(designs.ar1(p, 0.5), np.zeros(p)), False, 200),
        "the sample covariance": (kk.Gaussian(), False, 50),
        "a correlation of 0.3 in place of 0.5": (kk.Gaussian(designs.ar1(p, 0.3)), False, 30),
        "shuffled rows": (lambda X, copies, rng: [rng.permutation(X)], False, 30),
        "Gaussian, for the columns' signs": (kk.Gaussian(), True, 30),
    }
    for name, (sampler, signs, runs) in cases.items():
        rejected = []
        for seed in range(runs):
            X = designs.ar1_rows(np.random.default_rng(seed), n, p, 0.5)
            check = kk.check_knockoffs(np.sign(X) if signs else X, sampler, rng=seed)
            rejected.append(check.rejected)
        yield {"knockoffs from": name, "tables": str(runs), "rejected": mean_and_error(rejected)}


def coverage() -> Iterator[Row]:
    """The bound on some set fails just when that on the null wins does."""
    sampler = kk.Gaussian(designs.ar1(100, 0.5))
    for copies in (1, 5):
        failed, shares, bounds = [], [], []
        for seed in range(300):
            rng = np.random.default_rng(seed)
            data = designs.candes(rng, n=400, p=100, signals=40, amplitude=6, rho=0.5)
            method, statistic = kk.KnockoffFilter(copies), kk.Lasso(penalty=0.05)
            found = kk.select(
                data.X, data.y, method=method, sampler=sampler, statistic=statistic, rng=seed
            )
            W = found.statistics[0]
            wins = (W > 0) & ~data.signals
            failed.append(wins.any() and kk.fdp_bound(W, wins, copies=copies) < 1)
            shares.append(data.score(found.mask)["fdp"])
            bounds.append(kk.fdp_bound(W, found.mask, copies=copies))
        yield {
            "copies": str(copies),
            "fails for some set": mean_and_error(failed),
            "knockoff+: false share": mean_and_error(shares),
            "its bound": mean_and_error(bounds),
        }


def biobank() -> Iterator[Row]:
    for trait in ("height", "cvd", "diabetes"):
        W = load_biobank_statistics(trait)["W"].to_numpy()
        found = W >= kk.knockoff_threshold(W, 0.1)
        lists = [(np.sum(W >= t), kk.fdp_bound(W, W >= t)) for t in np.unique(W[W > 0])]
        row = {"trait": trait, "knockoff+ at 0.1": str(found.sum())}
        row["its bound"] = f"{kk.fdp_bound(W, found):.2f}"
        for most in (0.2, 0.1, 0.05):
            sizes = [size for size, bound in lists if bound <= most]
            row[f"longest list within {most}"] = str(max(sizes, default=0))
        yield row


if __name__ == "__main__":
    run_named(mvr, swaps, coverage, biobank)
