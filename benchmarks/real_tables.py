"""The false discovery rate and the power on real tables' columns, with planted responses.

Run: python -m benchmarks.real_tables --methods default least_squares

Each method's rows are stored, so methods can be run at separate times on the same responses.
Without --methods it prints what is stored. Methods that need numbers get a category as indicators,
and select it if they select any of those; they get censored times as their log-rank scores.
"""

import argparse
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import knockkit as kk
from benchmarks import peers
from benchmarks.printing import markdown
from benchmarks.real_columns import RESPONSES, TALL, WIDE, Table, plant, read
from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.base.files import write_text
from knockkit.base.seeds import stream
from knockkit.datasets.rdatasets import NAMES
from knockkit.design.survival import signed_ranks
from knockkit.families import FAMILIES
from knockkit.parallel import one_thread

LEVEL = 0.1
KEY = ["table", "response", "replicate"]
# So many analyses go to a peer at once, and are then stored.
BATCH = 50


@dataclass(frozen=True)
class Case:
    response: str
    replicate: int
    y: Any
    signals: Indices

    @property
    def numbers(self) -> Floats:
        if isinstance(self.y, pd.DataFrame):
            ranks = signed_ranks(*self.y[["time", "event"]].to_numpy(float).T)
            return FAMILIES["survival"].as_numbers(ranks)
        return self.y


# For each case, the variables that were selected and the seconds of processor time.
Answers = list[tuple[Indices, float]]


def default(table: Table, case: Case) -> Indices:
    return np.flatnonzero(kk.select(table.frame, case.y, fdr=LEVEL, rng=case.replicate).mask)


def least_squares(table: Table, case: Case) -> Indices:
    """BH on the F test of each variable."""
    X, y = standardize(table.X), case.numbers - case.numbers.mean()
    inverse, freedom = np.linalg.inv(X.T @ X), len(X) - X.shape[1] - 1
    b = inverse @ (X.T @ y)
    blocks = [np.flatnonzero(table.owner == j) for j in range(table.frame.shape[1])]
    gains = np.array([b[k] @ np.linalg.solve(inverse[np.ix_(k, k)], b[k]) for k in blocks])
    sizes, variance = np.bincount(table.owner), np.sum((y - X @ b) ** 2) / freedom
    return np.flatnonzero(kk.bh(stats.f.sf(gains / sizes / variance, sizes, freedom), LEVEL))


def here(method: Callable[[Table, Case], Indices], table: Table, cases: list[Case]) -> Answers:
    answers = []
    with one_thread():
        for case in [cases[0], *cases]:
            start = time.process_time()
            answers.append((method(table, case), time.process_time() - start))
    return answers[1:]  # The first was a warm-up.


def in_peer(peer: str, table: Table, cases: list[Case]) -> Answers:
    X, small = standardize(table.X), np.random.default_rng(0).standard_normal((60, 6))
    inputs = [{"X": X, "y": case.numbers, "fdr": LEVEL, "seed": case.replicate} for case in cases]
    done = peers.run_peer(peer, "select", inputs[0] | {"X": small[:, 1:], "y": small[:, 0]}, inputs)
    if done is None:
        sys.exit(f"{peer} is not installed. Run: make .peers/{peer}/.installed")
    return [(np.unique(table.owner[answer[1:] > 0]), answer[0]) for answer in done.answers]


METHODS = {
    "default": partial(here, default),
    "least_squares": partial(here, least_squares),
    "knockpy": partial(in_peer, "knockpy"),
    "hidimstat": partial(in_peer, "hidimstat"),
}


def run(method: str, name: str, responses: list[str], replicates: int) -> Iterator[pd.DataFrame]:
    """One method on one table, in batches of rows."""
    table = read(name)
    if method == "least_squares" and len(table.X) < table.X.shape[1] + 2:
        return
    cases = [
        Case(kind, number, *plant(table, kind, stream(_digest(f"{name} {kind}"), number)))
        for number in range(replicates)
        for kind in responses
    ]
    for start in range(0, len(cases), BATCH):
        batch = cases[start : start + BATCH]
        yield pd.DataFrame(
            {
                "table": name,
                "response": case.response,
                "replicate": case.replicate,
                "planted": _digest(
                    f"{case.signals} {np.argsort(case.numbers, stable=True).tolist()}"
                ),
                "fdp": len(np.setdiff1d(found, case.signals)) / max(len(found), 1),
                "power": np.isin(case.signals, found).mean(),
                "seconds": seconds,
            }
            for case, (found, seconds) in zip(batch, METHODS[method](table, batch), strict=True)
        )


def _digest(text: str) -> int:
    return zlib.crc32(text.encode())


def store(rows: pd.DataFrame, file: Path) -> None:
    """New rows take the place of stored ones for the same response."""
    rows = pd.concat([pd.read_csv(file), rows]) if file.exists() else rows
    write_text(file, rows.drop_duplicates(KEY, keep="last").to_csv(index=False))


def summary(rows: pd.DataFrame) -> str:
    if rows.groupby(KEY)["planted"].nunique().max() > 1:
        sys.exit("The stored methods were run on different responses. Run them again.")
    tall, first = rows[rows["table"].isin(TALL)], rows["method"].iloc[0]
    own = rows[rows["method"] == first].set_index(KEY)["seconds"].rename("reference")
    paired = rows.join(own, on=KEY, how="inner")
    parts: dict[str, tuple[pd.DataFrame, str, Callable[[pd.DataFrame], str]]] = {
        "FDR by response, on the tall tables": (tall, "response", partial(_mean, "fdp")),
        "Power by response, on the tall tables": (tall, "response", partial(_mean, "power")),
        "FDR by table": (rows, "table", partial(_mean, "fdp")),
        "Power by table": (rows, "table", partial(_mean, "power")),
        f"Processor time on the same responses, as a ratio to {first}": (paired, "table", _ratio),
        "Analyses": (rows, "table", lambda some: str(len(some))),
    }
    return f"The level is {LEVEL}, and standard errors are in brackets.\n" + "".join(
        f"\n## {title}\n\n{_crossed(*part)}" for title, part in parts.items() if len(part[0])
    )


def _crossed(rows: pd.DataFrame, by: str, cell: Callable[[pd.DataFrame], str]) -> str:
    """A line for each value of `by`, and a column for each method."""
    lines = [*rows.groupby(by, sort=False), *([("all", rows)] if by == "response" else [])]
    return markdown(
        [
            {by: str(title)}
            | {str(name): cell(own) for name, own in some.groupby("method", sort=False)}
            for title, some in lines
        ]
    )


def _mean(column: str, rows: pd.DataFrame) -> str:
    return f"{rows[column].mean():.3f} ({rows[column].sem():.3f})"


def _ratio(rows: pd.DataFrame) -> str:
    return f"{float(format(rows['seconds'].sum() / rows['reference'].sum(), '.2g')):g}"


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.real_tables", description=__doc__)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=[])
    parser.add_argument("--tables", nargs="+", choices=NAMES, default=[*TALL, *WIDE])
    parser.add_argument("--responses", nargs="+", choices=RESPONSES, default=list(RESPONSES))
    parser.add_argument("--replicates", type=int, default=20, help="of each response on each table")
    parser.add_argument(
        "--folder", type=Path, default=Path("build/real_tables"), help="of the rows"
    )
    options = parser.parse_args(arguments)
    files = {method: options.folder / f"{method}.csv" for method in METHODS}
    for name in options.tables:
        for method in options.methods:
            print(f"{method} on {name}", file=sys.stderr)
            for rows in run(method, name, options.responses, options.replicates):
                store(rows, files[method])
    stored = [pd.read_csv(f).assign(method=method) for method, f in files.items() if f.exists()]
    if not stored:
        parser.error(f"{options.folder} holds no rows yet. Name some --methods.")
    rows = pd.concat(stored, ignore_index=True)
    rows = rows[rows["table"].isin(options.tables) & rows["response"].isin(options.responses)]
    if rows.empty:
        parser.error("none of these tables and responses is stored. Name some --methods.")
    print(summary(rows), end="")


if __name__ == "__main__":
    main()
