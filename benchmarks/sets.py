"""The default's sets beside susieR's credible sets, on real columns with all their relatives."""

import multiprocessing
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy.special import expit
from sklearn.linear_model import LinearRegression, LogisticRegression, orthogonal_mp

import knockkit as kk
from benchmarks import peers
from benchmarks.at_scale import peak_memory
from benchmarks.printing import Row, mean_and_error
from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.base.seeds import stream
from knockkit.calibrated.constants import SMALL_SET
from knockkit.calibrated.set_findings import without_sets
from knockkit.datasets import load_table
from knockkit.parallel import one_thread

REPLICATES, MOST_ROWS = 8, 2000
# Each table's response, and then the columns that restate it. The settings were chosen on `USED`.
USED = {
    "mtcars": ["mpg"],
    "UScrime": ["y"],
    "Hitters": ["Salary"],
    "Boston": ["medv"],
    "College": ["Private"],
    "brca": ["y"],
    "cells": ["class"],
    "ames": ["Sale_Price"],
    "ad_data": ["Class"],
    "meats": ["fat", "water", "protein"],
}
NEW = {
    "nhefs": ["wt82_71", "wt82", "seqn"],
    "lending_club": ["int_rate"],
    "Caravan": ["Purchase"],
    "tissue_gene_expression": ["y"],
}
Findings = list[set[int]]


def sets() -> Iterator[Row]:
    for title, tables in (("ten tables", USED), ("four others", NEW)):
        runs = pd.DataFrame(run for name in tables for run in _runs(name, *tables[name]))
        for (shape, method), some in runs.groupby(["shape", "method"], sort=False):
            about = {"tables": title, "y": str(shape), "method": str(method)}
            if some["fdp"].isna().all():
                yield about | {"FDR": "missing"}
                continue
            ours = runs[(runs["shape"] == shape) & (runs["method"] == "the default")]
            yield about | {
                "FDR": mean_and_error(some["fdp"]),
                "worst table's": f"{some.groupby('table')['fdp'].mean().max():.2f}",
                "any false set": f"{some['false_set'].mean():.3f}",
                "empty": f"{some['empty'].mean():.2f}",
                "covered": mean_and_error(some["covered"]),
                "power": mean_and_error(some["power"]),
                "time": f"{some['seconds'].sum() / ours['seconds'].sum():.2f}",
            }


def sets_cost() -> Iterator[Row]:
    for response in ("one of a pair", "a factor", "noise"):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            yield process.submit(_wide, response).result()


def judge(findings: Findings, signals: Indices) -> dict[str, float]:
    """A finding is true if it holds a signal. For the power, a true set of k counts as 1 / k.

    >>> judge([{0}, {1, 2}, {3, 4}], np.array([0, 1]))["power"]
    0.75
    """
    true = [one for one in findings if one.intersection(signals)]
    small = [column for one in true if len(one) <= SMALL_SET for column in one]
    return {
        "fdp": (len(findings) - len(true)) / max(len(findings), 1),
        "false_set": any(len(one) > 1 and one not in true for one in findings),
        "empty": not findings,
        "covered": float(np.isin(signals, small).mean()),
        "power": sum(1 / len(one) for one in true) / len(signals),
    }


def imitation(X: Floats, y: Floats, shape: str, rng: np.random.Generator) -> tuple[Floats, Indices]:
    """A response like y that depends on a few columns alone: by lines, or by three steps in each.

    They are those that matching pursuit picks on a resample of the rows.
    """
    rows = rng.choice(len(X), len(X))
    picked = orthogonal_mp(
        standardize(X[rows]) / len(X) ** 0.5,
        standardize(y[rows]),
        n_nonzero_coefs=min(6, len(X) // 10),
    )
    D = X[:, signals := np.flatnonzero(picked)]
    if shape == "steps":
        cuts = np.quantile(D, [0.25, 0.5, 0.75], axis=0)
        D = np.hstack([np.sign(D - cut) / 2 for cut in cuts])
    if len(np.unique(y)) == 2:
        odds = LogisticRegression(C=10, max_iter=1000).fit(D, y).decision_function(D)
        return 1.0 * (rng.random(len(y)) < expit(odds)), signals
    fitted = LinearRegression().fit(D, y).predict(D)
    return fitted + rng.permutation(y - fitted), signals


def _read(name: str, response: str, *restating: str) -> tuple[Floats, Floats]:
    """The numeric columns that vary. Labels become the commonest against the rest."""
    table = load_table(name).drop(columns=list(restating)).dropna(subset=response)
    table = table.dropna(axis=1, thresh=0.9 * len(table)).dropna()
    table = table.iloc[np.random.default_rng(0).permutation(len(table))[:MOST_ROWS]]
    if not pd.api.types.is_numeric_dtype(y := table.pop(response)):
        y = y == y.mode()[0]
    X = table.select_dtypes("number").to_numpy(float)
    X = X[:, np.sum(np.median(X, axis=0) != X, axis=0) >= 10]
    return standardize(X), y.to_numpy(float)


def _runs(name: str, response: str, *restating: str) -> Iterator[dict[str, object]]:
    X, real = _read(name, response, *restating)
    for number, shape in enumerate(("lines", "steps")):
        cases = [imitation(X, real, shape, rng) for rng in stream(1, number).spawn(REPLICATES)]
        inputs = [{"Z": X, "y": y} for y, _ in cases]
        theirs = peers.run_peer("susieR", "fit", inputs[0], inputs)
        _ours(X, cases[0][0])  # A warm-up.
        for k, (y, signals) in enumerate(cases):
            with without_sets():
                answers = {"without its sets": _ours(X, y)}
            answers["the default"] = _ours(X, y)
            if theirs:
                masks = theirs.answers[k].reshape(-1, X.shape[1])
                answers["susieR"] = [set(np.flatnonzero(mask)) for mask in masks], theirs.seconds
            about = {"table": name, "shape": shape}
            for method, (findings, seconds) in answers.items():
                yield about | {"method": method, "seconds": seconds} | judge(findings, signals)
            if not theirs:
                yield about | {"method": "susieR"}


def _ours(X: Floats, y: Floats) -> tuple[Findings, float]:
    """The discoveries, with a group as one, and the sets; and the processor's time."""
    with one_thread():
        start = time.process_time()
        result = kk.select(X, y, rng=0)
        seconds = time.process_time() - start
    found = result.table[result.mask]
    groups = found.groupby(found.get("group", found.index)).groups.values()
    return [set(one) for one in (*groups, *result.sets)], seconds


def _wide(response: str) -> Row:
    """Ten factors make half of each column, and the first two columns are nearly equal."""
    rng = stream(2)
    factors = rng.standard_normal((200, 10))
    X = factors @ rng.normal(0, 0.1**0.5, (10, 20_000)) + rng.standard_normal((200, 20_000))
    X[:, 1] = X[:, 0] + 0.1 * rng.standard_normal(200)
    means = {"one of a pair": X[:, 0], "a factor": factors[:, 0], "noise": np.zeros(200)}
    y = rng.normal(means[response])
    _ours(X[:, :500], y)  # A warm-up.
    with without_sets():
        rest = _ours(X, y)[1]
    findings, seconds = _ours(X, y)
    peak = peak_memory()
    theirs = peers.run_peer("susieR", "fit", {"Z": X[:, :50], "y": y}, [{"Z": X, "y": y}])
    return {
        "y follows": response,
        "sizes of the findings": ", ".join(f"{len(one):,}" for one in findings) or "none",
        "seconds": f"{seconds:.1f}",
        "over those without sets": f"{seconds / rest:.2f}",
        "peak, GB": peak,
        "susieR's time over ours": f"{theirs.seconds / seconds:.1f}" if theirs else "missing",
    }
