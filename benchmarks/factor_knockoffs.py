"""Knockoffs from a factor model: their cost on wide tables, and their errors on real genes."""

import time
from collections.abc import Callable, Iterator

import numpy as np

import knockkit as kk
from benchmarks.printing import Row, mean_and_error
from knockkit.base.arrays import Floats, standardize
from knockkit.datasets import load_table
from knockkit.formulas.contest import contest
from knockkit.parallel import one_thread
from knockkit.studies import designs

REPLICATES = 60
# One copy reports ten variables or none, and five copies two or none.
SIGNALS_AND_COPIES = ((20, 1), (5, 5))


def factor_cost() -> Iterator[Row]:
    _costs(100, 200)
    for p in (2000, 20_000, 200_000):
        fit, draw, lasso = _costs(200, p)
        yield {
            "n x p": f"200 x {p:,}",
            "fit, seconds": f"{fit:.2f}",
            "one draw, seconds": f"{draw:.3f}",
            "fit, in lassos": f"{fit / lasso:.1f}",
            "one draw, in lassos": f"{draw / lasso:.2f}",
        }


def factor_errors() -> Iterator[Row]:
    tables = {"simulated": with_factors(200, 2000)} | {
        name: load_table(name).select_dtypes("number").to_numpy()
        for name in ("NCI60", "tissue_gene_expression")
    }
    for name, X in tables.items():
        samplers = {'"auto"': kk.Gaussian(factors="auto")}
        if name != "simulated":
            samplers["5"] = kk.Gaussian(factors=5)
        if X.shape[1] <= 500:
            samplers["none: `Gaussian()`"] = kk.Gaussian()
        for title, sampler in samplers.items():
            for signals, copies in SIGNALS_AND_COPIES:
                row = {"table": name, "factors": title, "signals": signals, "copies": copies}
                with one_thread():
                    errors = _errors(standardize(X), sampler, signals, copies)
                yield {key: str(value) for key, value in row.items()} | errors


def _errors(X: Floats, sampler: kk.Gaussian, signals: int, copies: int) -> Row:
    """The sampler sees X alone, so one fit serves every planted response."""
    fitted, scores, contests = sampler.fit(X, copies), [], np.zeros(2)
    for seed in range(REPLICATES):
        rng = np.random.default_rng(seed)
        effects = designs.sparse_effects(rng, X.shape[1], signals, 1.0)
        data = designs.respond(rng, X, effects, False)
        Z = standardize(np.hstack([X, *fitted.sample(seed)]))
        W = contest(np.abs(kk.Lasso().fit(Z, data.y, seed).coefficients).reshape(copies + 1, -1))
        scores.append(data.score(kk.KnockoffFilter(copies=copies).decide(W, 0.1).mask))
        contests += np.sum(W[effects == 0] > 0), np.sum(W[effects == 0] != 0)
    row = {}
    for title, key in (("FDR", "fdp"), ("power", "power")):
        values = [score[key] for score in scores]
        row[title] = mean_and_error(values)
    return row | {"null wins": f"{contests[0] / contests[1] * (copies + 1):.2f}"}


def _costs(n: int, p: int) -> tuple[float, float, float]:
    X = standardize(with_factors(n, p))
    y = X[:, :8].sum(axis=1) + np.random.default_rng(1).standard_normal(n)
    with one_thread():
        start = time.process_time()
        fitted = kk.Gaussian(factors="auto").fit(X)
        fit = time.process_time() - start
        draw = _cpu(lambda: fitted.stack(np.random.default_rng(0)))
        return fit, draw, _cpu(lambda: kk.Lasso().fit(X, y, 0))


def with_factors(n: int, p: int, k: int = 8) -> Floats:
    rng = np.random.default_rng([n, p])
    shared = rng.standard_normal((n, k)) @ rng.standard_normal((k, p)) / np.sqrt(k)
    return shared + rng.standard_normal((n, p))


def _cpu(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start
