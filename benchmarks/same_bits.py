"""Do two versions of knockkit give the same bits? Run: python -m benchmarks.same_bits COMMIT

Rounding differs between processors, so no digest is stored: both versions run here and now.
"""

import hashlib
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.covariance import LedoitWolf
from sklearn.ensemble import RandomForestRegressor

import knockkit as kk

ROOT = Path(__file__).parents[1]
N, P = 150, 20
COVARIANCE = 0.5 ** np.abs(np.subtract.outer(np.arange(P), np.arange(P)))


def analyses() -> dict[str, dict[str, Any]]:
    few, known = kk.Derandomized(draws=3, copies=2), kk.Gaussian(COVARIANCE)
    methods = [
        kk.KnockoffFilter(),
        kk.KnockoffFilter(copies=3),
        few,
        kk.QuantileAggregation(draws=3),
        kk.PerFamily(draws=3),
        kk.Weighted(np.arange(P), draws=3),
        kk.Adaptive(np.arange(P), draws=3),
        kk.ConditionalRandomization(),
        kk.ConditionalRandomization(resamples=49),
        kk.Calibrated(exact=True),
    ]
    samplers = {
        **{name: kk.Gaussian(diagonal=name) for name in ("sdp", "asdp", "equi")},
        "Ledoit-Wolf": kk.Gaussian(LedoitWolf()),
        "blocks": kk.Gaussian(blocks=np.arange(P) // 5),
        "Wen-Stephens": kk.Gaussian(kk.WenStephens(np.arange(P) / 10)),
        "Markov chain": kk.MarkovChain(),
        "recycled": kk.Recycled(kk.Gaussian(), range(20)),
        "fixed X": kk.FixedX(),
        "a function": lambda X, copies, rng: X + rng.standard_normal((copies, *X.shape)),
    }
    statistics = [kk.LassoSignedMax(), kk.PosteriorInclusion(P), RandomForestRegressor(5)]
    return {
        **{repr(method): {"method": method} for method in methods},
        **{name: {"method": few, "sampler": one} for name, one in samplers.items()},
        **{type(one).__name__: {"method": few, "statistic": one} for one in statistics},
        "groups and covariates": {"method": few, "groups": 0.4, "covariates": [0]},
        "the default, known covariance": {"sampler": known},
        "the default, known covariance, groups": {"sampler": known, "groups": np.arange(P) // 2},
        "the default, lasso tests": {"method": kk.Calibrated(exact=False)},
        "the default": {},
    }


def digests() -> dict[str, str]:
    rng = np.random.default_rng(0)
    X = np.digitize(rng.multivariate_normal(np.zeros(P), COVARIANCE, N), [-0.5, 0.5]).astype(float)
    y = X[:, ::3].sum(axis=1) + rng.standard_normal(N)
    thirds = pd.qcut(y, 3, labels=list("abc")).as_unordered()
    responses = {"numbers": y, "binary": y > 7, "classes": thirds}
    halves = [(X[::2], y[::2]), (X[1::2], y[1::2])]
    results = {"select_across": kk.select_across(halves, prior=True, rng=0)}
    for name, options in analyses().items():
        for kind, response in responses.items():
            needs_numbers = name == "fixed X" or name.startswith("Conditional")
            if kind == "numbers" or not needs_numbers:
                results[f"{name}, {kind}"] = kk.select(X, response, rng=0, **options)
    return {name: _digest(result) for name, result in results.items()}


def _digest(result: Any) -> str:
    evidence = result.table.filter(regex="^(selected|[epq]_value|frequency|sign|share_won)$")
    return hashlib.sha256(
        evidence.to_numpy(float).tobytes() + result.statistics.tobytes()
    ).hexdigest()


def compare(commit: str) -> int:
    archive = subprocess.check_output(["git", "archive", commit, "knockkit"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        environment = os.environ | {"PYTHONPATH": folder}
        before = json.loads(subprocess.check_output([sys.executable, __file__], env=environment))
    changed = [name for name, digest in digests().items() if digest != before[name]]
    print(f"{len(before) - len(changed)} of {len(before)} analyses give the bits of {commit}.")
    print("".join(f"Changed: {name}\n" for name in changed), end="")
    return int(bool(changed))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        raise SystemExit(compare(sys.argv[1]))
    print(json.dumps(digests()))
