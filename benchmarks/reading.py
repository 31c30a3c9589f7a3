"""Reading a clean file of numbers, beside pandas."""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.printing import Row
from knockkit.tables import read_table

CASES = (
    (200, 60_000, "%r", False),
    (20_000, 200, "%r", False),
    (20_000, 200, "%.3f", False),
    (20_000, 200, "%.3f", True),
    (20_000, 200, "%d", False),
    (1_000_000, 5, "%.3f", False),
)
SPELLINGS = {"%r": "17 digits", "%.3f": "3 decimals", "%d": "one digit"}


def reading() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "table.csv")
        for n, p, spelling, named in CASES:
            _write(file, n, p, spelling, named)
            theirs, ours = (_seconds(read, file) for read in (pd.read_csv, read_table))
            yield {
                "n x p": f"{n:,} x {p:,}",
                "cells": SPELLINGS[spelling] + (", and a column of names" if named else ""),
                "MB": f"{file.stat().st_size / 1e6:.0f}",
                "seconds": f"{ours:.2f}",
                "times pandas": f"{ours / theirs:.2f}",
            }


def _write(file: Path, n: int, p: int, spelling: str, named: bool) -> None:
    X = np.random.default_rng(0).normal(4, size=(n, p))
    line = ",".join([spelling] * p) + "\n"
    with file.open("w") as stream:
        stream.write(("name," if named else "") + ",".join(f"x{j}" for j in range(p)) + "\n")
        for i, x in enumerate(X):
            stream.write((f"s{i}," if named else "") + line % tuple(x.tolist()))


def _seconds(read: Callable[[Path], object], file: Path) -> float:
    """Processor time, the least of three runs."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        read(file)
        seconds.append(time.process_time() - start)
    return min(seconds)
