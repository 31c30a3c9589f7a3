"""The lasso, whole selections and the diagonals, each beside the peers that offer them."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from sklearn.covariance import LedoitWolf
from sklearn.datasets import load_breast_cancer
from sklearn.linear_model import LogisticRegressionCV

import knockkit as kk
from benchmarks.peers import Inputs, Timed, run_here, run_peer
from benchmarks.printing import Row, mean_and_error
from knockkit.base.arrays import Floats, Mask, standardize
from knockkit.formulas.contest import contest
from knockkit.studies import designs

DESIGNS: dict[str, Callable[..., designs.Simulated]] = {
    "Nguyen, 500 x 2000": designs.nguyen,
    "Ren-Barber linear, 1000 x 1600": partial(designs.ren_barber, amplitude=6),
    "Ren-Barber logistic, 1000 x 1200": partial(
        designs.ren_barber, amplitude=20, p=600, signals=50, logistic=True
    ),
}


def fits() -> Iterator[Row]:
    for name, design in DESIGNS.items():
        data = [design(np.random.default_rng(seed)) for seed in range(10)]
        inputs = [_with_knockoffs(one, seed) for seed, one in enumerate(data)]
        warm_up = {"Z": inputs[0]["Z"][:, :300], "y": inputs[0]["y"]}
        ours = run_here(lambda Z, y: kk.Lasso().fit(Z, y, 0).coefficients, warm_up, inputs)
        peers = {peer: run_peer(peer, "fit", warm_up, inputs) for peer in ("adelie", "glmnet")}
        for tool, timed in {"knockkit": ours, **peers}.items():
            yield {"design": name, **speed(tool, timed, ours), **errors(timed, data, _filter)}


def draws() -> Iterator[Row]:
    data = [designs.nguyen(np.random.default_rng(seed)) for seed in range(3)]
    small = designs.nguyen(np.random.default_rng(0), n=100, p=50)
    warm_up, *inputs = [
        {"X": standardize(one.X), "y": one.y, "count": 2 if one is small else 25}
        for one in (small, *data)
    ]
    ours = run_here(_select, warm_up, inputs)
    timings = {"knockkit": ours, **_knockpy_draws(warm_up, inputs)}
    timings["hidimstat"] = run_peer("hidimstat", "draws", warm_up, inputs)
    for tool, timed in timings.items():
        yield {**speed(tool, timed, ours), **errors(timed, data, _derandomize)}


def diagonals() -> Iterator[Row]:
    correlation = designs.ar1(500, 0.5)
    for method in ("entropy", "sdp"):
        warm_up = {"correlation": designs.ar1(20, 0.5), "method": method}
        inputs = [{"correlation": correlation, "method": method}]
        ours = run_here(kk.diagonal, warm_up, inputs * 5)
        peer = run_peer("knockpy", "diagonal", warm_up, inputs)
        for tool, timed in {"knockkit": ours, "knockpy": peer}.items():
            row = {"diagonal": method, **speed(tool, timed, ours)}
            if timed:
                s = timed.answers[0]
                eigenvalues = np.linalg.eigvalsh(2 * correlation - np.diag(s))
                value = s.sum() if method == "sdp" else np.log(eigenvalues * s).sum()
                row |= {"objective": f"{value:.4f}", "least eigenvalue": f"{eigenvalues[0]:.1e}"}
            yield row


def collinear() -> Iterator[Row]:
    X, y = load_breast_cancer(return_X_y=True)
    sampler = kk.Gaussian().fit(X)
    inputs = [{"Z": standardize(np.hstack([X, sampler.sample(s)[0]])), "y": y} for s in range(5)]
    peer = LogisticRegressionCV(
        cv=5,
        l1_ratios=[1],
        solver="liblinear",
        scoring="neg_log_loss",
        random_state=0,
        use_legacy_attributes=False,
    )
    tools = {
        "knockkit": lambda Z, y: kk.Lasso().fit(Z, y, 0),
        "scikit-learn": lambda Z, y: peer.fit(Z, y),
    }
    timings = {}
    for tool, fit in tools.items():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            timings[tool] = run_here(fit, inputs[0], inputs)
        yield {**speed(tool, timings[tool], timings["knockkit"]), "warnings": str(len(caught))}


def _with_knockoffs(data: designs.Simulated, seed: int) -> Inputs:
    knockoffs = designs.ar1_sampler(data.X.shape[1], 0.5).fit(data.X).sample(seed)[0]
    return {"Z": np.asfortranarray(standardize(np.hstack([data.X, knockoffs]))), "y": data.y}


def _select(X: Floats, y: Floats, count: int) -> Floats:
    method, sampler = kk.Derandomized(draws=count), kk.Gaussian(LedoitWolf(store_precision=False))
    return kk.select(X, y, method=method, sampler=sampler, rng=0).statistics


def _knockpy_draws(warm_up: Inputs, inputs: list[Inputs]) -> dict[str, Timed | None]:
    everything = [warm_up, *inputs]
    sigmas = [LedoitWolf().fit(one["X"]).covariance_ for one in everything]
    problems = [{"correlation": sigma, "method": "default"} for sigma in sigmas]
    solved = run_peer("knockpy", "diagonal", problems[0], problems)
    if solved is None:
        return {"knockpy": None}
    given = zip(everything, sigmas, solved.answers, strict=True)
    ready = [one | {"sigma": sigma, "s": s} for one, sigma, s in given]
    drawn = run_peer("knockpy", "draws", ready[0], ready[1:])
    assert drawn
    # The mean above counts the warm-up's diagonal, which takes no time.
    once = solved.seconds * len(everything) / len(inputs)
    return {
        "knockpy, diagonal solved once": Timed(drawn.seconds + once, drawn.answers),
        "knockpy, diagonal given": drawn,
    }


def _filter(coefficients: Floats) -> Mask:
    return kk.KnockoffFilter().decide(contest(np.abs(coefficients).reshape(2, -1)), 0.1).mask


def _derandomize(W: Floats) -> Mask:
    return kk.Derandomized(draws=25).decide(W.reshape(25, -1), 0.1).mask


def speed(tool: str, timed: Timed | None, ours: Timed) -> Row:
    if timed is None:
        return {"tool": tool, "seconds": "missing"}
    ratio = timed.seconds / ours.seconds
    return {"tool": tool, "seconds": f"{timed.seconds:.3g}", "times ours": f"{ratio:.1f}"}


def errors(
    timed: Timed | None, data: list[designs.Simulated], decide: Callable[[Floats], Mask]
) -> Row:
    if timed is None:
        return {}
    scores = [one.score(decide(answer)) for one, answer in zip(data, timed.answers, strict=True)]
    row = {}
    for title, key in (("power", "power"), ("FDR", "fdp")):
        values = [score[key] for score in scores]
        row[title] = mean_and_error(values)
    return row
