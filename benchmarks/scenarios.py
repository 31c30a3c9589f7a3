"""The default on tables and responses of kinds drawn at random, each analysed once.

Run: python -m benchmarks.scenarios [--count 2000] [--seed 0]

y depends on the signals alone, so every other column is null. No cell of this study can be tuned
for, since each scenario draws all of its factors anew.
"""

import argparse
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

import knockkit as kk
from benchmarks.printing import Row, markdown, mean_and_error
from benchmarks.real_columns import TALL, WIDE, read
from knockkit.api.planting import bowl, quantiles
from knockkit.base.arrays import Floats, Indices, correlations, standardize
from knockkit.base.seeds import stream
from knockkit.design.refusals import Refusal
from knockkit.parallel import run_tasks
from knockkit.studies import designs
from knockkit.studies.designs import stress

LEVEL = 0.1


@cache
def _real(name: str) -> Floats:
    return read(name).frame.select_dtypes("number").to_numpy(float)


def real(rng: Generator, n: int, p: int) -> Floats:
    """Some rows and columns of a real table, as near to this shape as it allows."""
    X = _real(str(rng.choice(TALL + WIDE)))
    shrink = min(1, len(X) / n, X.shape[1] / p)
    rows, columns = max(int(shrink * n), 50), max(int(shrink * p), 4)
    return X[rng.permutation(len(X))[:rows]][:, rng.permutation(X.shape[1])[:columns]]


def questionnaire(rng: Generator, n: int, p: int) -> Floats:
    """Answers on five-point scales, most of them near one end."""
    return np.clip(np.round(stress.blocks(rng, n, p) + rng.uniform(0, 2.5, p)), -2, 2)


def abundances(rng: Generator, n: int, p: int) -> Floats:
    """Skewed counts with many zeros, as of species."""
    return rng.poisson(np.exp(designs.ar1_rows(rng, n, p, 0.5) + rng.uniform(-2, 2, p))) * 1.0


def _censored(index: Floats, rng: Generator, events: float) -> Floats:
    time, end = rng.weibull(2, len(index)) * np.exp(-index / 2), rng.exponential(size=len(index))
    end *= np.quantile(time / end, max(events, 10 / len(index)))
    return np.column_stack([time <= end, np.minimum(time, end)])


def _top(index: Floats, rng: Generator, share: float) -> Floats:
    return 1.0 * (quantiles(rng.logistic(2 * index)) > 1 - max(share, 10 / len(index)))


COLUMNS: dict[str, Callable[[Generator, int, int], Floats]] = {
    "chain": partial(designs.ar1_rows, rho=0.7),
    "factors": stress.factors,
    "heavy tails": stress.heavy_tails,
    "rare 0/1": stress.rare_binary,
    "questionnaire": questionnaire,
    "abundances": abundances,
    "real": real,
}
SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "line": lambda z: z,
    "saturating": lambda z: np.tanh(2 * z),
    "threshold": lambda z: np.maximum(z, np.median(z)) if z.max() > np.median(z) else z,
    "U": lambda z: bowl(z, 0.4),
    "product": lambda z: z,
}
RESPONSES: dict[str, Callable[[Floats, Generator], Any]] = {
    "normal": lambda index, rng: rng.normal(index),
    "outliers": lambda index, rng: rng.normal(index, np.where(rng.random(len(index)) < 0.05, 6, 1)),
    "gamma": lambda index, rng: rng.gamma(2, np.exp(0.7 * np.clip(index, -5, 5))),
    "floor at 0": lambda index, rng: np.maximum(rng.normal(index) - np.quantile(index, 0.7), 0),
    "proportion": lambda index, rng: rng.binomial(10, 1 / (1 + np.exp(-index))) / 10,
    "count": lambda index, rng: rng.poisson(np.exp(0.7 * np.clip(index, -5, 5))),
    "costs": lambda index, rng: _top(index, rng, 0.15) * rng.lognormal(5, 1.5, len(index)),
    "binary": partial(_top, share=0.4),
    "rare class": partial(_top, share=0.06),
    "ordinal": lambda index, rng: pd.qcut(rng.logistic(2 * index), 5, labels=list("abcde")),
    "three classes": lambda index, rng: pd.qcut(rng.normal(index), 3, list("bac")).as_unordered(),
    "survival": partial(_censored, events=0.6),
    "few events": partial(_censored, events=0.08),
}
FACTORS: dict[str, list[Any]] = {
    "columns": list(COLUMNS),
    "n / p": [0.4, 1.2, 3, 5, 10, 40],
    "signals": [0, 1, 3, 12],
    "strongest": ["weak", "overwhelming"],
    "shape": list(SHAPES),
    "response": list(RESPONSES),
}


def draw(kind: dict[str, Any], rng: Generator) -> tuple[Floats, Any, Indices]:
    """X, y and the signals. A weak effect is 3 to 9 standard errors, and an overwhelming one 2."""
    p = int(np.clip(np.exp(rng.uniform(np.log(100), np.log(1200))) / kind["n / p"], 5, 400))
    X = COLUMNS[kind["columns"]](rng, int(p * kind["n / p"]), p)
    X = X[:, np.sum(X != np.median(X, axis=0), axis=0) >= 3]
    X = X[:, np.abs(np.tril(correlations(X), -1)).max(axis=1) < 0.98]
    n, p = X.shape
    signals = rng.permutation(p)[: min(kind["signals"], p // 2)]
    Z = np.clip(standardize(X[:, signals]), -6, 6).T
    effects = rng.choice([-1, 1], len(Z)) * rng.uniform(3, 9, len(Z)) / np.sqrt(n)
    if kind["strongest"] == "overwhelming":
        effects[:1] = 2
    index = np.zeros(n)
    for effect, z in zip(effects, Z, strict=True):
        index += effect * standardize(SHAPES[kind["shape"]](z))
    if kind["shape"] == "product" and len(Z) > 1:
        index += effects[0] * Z[0] * Z[1] / 2
    return X, RESPONSES[kind["response"]](index, rng), signals


def obvious(X: Floats, y: Any, signals: Indices) -> Indices:
    """The signals with |t| > 8 in least squares, by the plain and by the HC3 standard error."""
    import statsmodels.api as sm

    if len(X) < 3 * X.shape[1] or not isinstance(y, np.ndarray) or y.ndim > 1:
        return signals[:0]
    fit = sm.OLS(y, sm.add_constant(X)).fit()
    with np.errstate(all="ignore"):
        t = np.abs(fit.params / np.maximum(fit.bse, fit.HC3_se))[1:]
    return signals[t[signals] > 8]


def scenario(seed: int, number: int) -> dict[str, Any]:
    """A disaster has five false discoveries or more, and more false than true ones."""
    rng = stream(seed, number)
    kind = {name: levels[rng.integers(len(levels))] for name, levels in FACTORS.items()}
    X, y, signals = draw(kind, rng)
    try:
        table = kk.select(X, y, fdr=LEVEL, rng=0, progress=False).table
    except Refusal:  # An overwhelming 0/1 column can make y its copy. That counts as an empty list.
        table = pd.DataFrame({"selected": False, "p_value": np.ones(X.shape[1])})
    hypothesis = pd.factorize(table.get("group", table.index))[0]
    found, true = set(hypothesis[table["selected"]]), set(hypothesis[signals])
    by_bh = set(hypothesis[kk.bh(table["p_value"].fillna(1), LEVEL)])
    false, plain = len(found - true), set(hypothesis[obvious(X, y, signals)])
    return kind | {
        "fdp": false / max(len(found), 1),
        "power": len(found & true) / len(true) if true else np.nan,
        "bh": len(by_bh & true) / len(true) if true else np.nan,
        "disaster": false >= 5 and 2 * false > len(found),
        "obvious": bool(plain),
        "lost": bool(plain - found),
    }


def study(count: int, seed: int, n_jobs: int | None = None) -> pd.DataFrame:
    runs = run_tasks(
        partial(scenario, seed),
        range(count),
        n_jobs=n_jobs,
        progress=None,
        unit="scenario",
        prefer="processes",
    )
    return pd.DataFrame(runs)


def excesses(runs: pd.DataFrame, together: int, errors: float) -> pd.Series:
    """For each combination of so many factors' levels: FDR - level - so many standard errors."""
    cells = [runs.groupby(list(some))["fdp"] for some in combinations(FACTORS, together)]
    found = [(cell.mean() - LEVEL - errors * cell.sem())[cell.size() >= 20] for cell in cells]
    return pd.concat([one.set_axis(one.index.to_flat_index()) for one in found])


def summary(runs: pd.DataFrame) -> Iterator[Row]:
    parts = {"all": runs}
    for name in FACTORS:
        parts |= {f"{name}: {level}": part for level, part in runs.groupby(name, sort=True)}
    for title, part in parts.items():
        powers = part[["power", "bh"]].dropna()
        yield {
            "scenarios": title,
            "count": str(len(part)),
            "FDR": mean_and_error(part["fdp"]),
            "power": f"{powers['power'].mean():.3f}" if len(powers) else "",
            "BH's power": f"{powers['bh'].mean():.3f}" if len(powers) else "",
            "disasters": str(part["disaster"].sum()),
            "obvious signals lost": f"{part['lost'].sum()} of {part['obvious'].sum()}",
        }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scenarios", description=__doc__)
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=None)
    asked = parser.parse_args()
    done = study(asked.count, asked.seed, asked.jobs)
    print(markdown(list(summary(done))))
    print("The pairs of levels nearest to the level plus three standard errors:")
    print(excesses(done, 2, errors=3).nlargest(3).round(3).to_string())
