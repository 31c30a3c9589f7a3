"""The cost of starting: imports, help, and the example beside the release's."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from benchmarks.peers import ONE_THREAD
from benchmarks.printing import Row
from knockkit.base.locations import DATA, ROOT

RELEASE = "d42a268"
EXAMPLE = ["-m", "knockkit", "select", str(DATA / "example.csv"), "--response=y", "--ignore=id"]
COMMANDS = {
    "import numpy, pandas, scipy.linalg": ["-c", "import numpy, pandas, scipy.linalg"],
    "import knockkit": ["-c", "import knockkit"],
    "from knockkit import select": ["-c", "from knockkit import select"],
    "knockkit --help": ["-m", "knockkit", "--help"],
    "knockkit select data/example.csv": EXAMPLE,
}


@contextmanager
def released() -> Iterator[str]:
    """A folder that holds the release's package."""
    archive = subprocess.check_output(["git", "archive", RELEASE, "knockkit"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        yield folder


def starting() -> Iterator[Row]:
    with released() as folder:
        # In alternation, so that a drift in the machine's speed falls on all alike.
        _warm_up, *rounds = [
            [[_cpu(words, place) for place in (str(ROOT), folder)] for words in COMMANDS.values()]
            for _ in range(4)
        ]
    seconds = np.median(rounds, axis=0)
    for name, (ours, before) in zip(COMMANDS, seconds, strict=True):
        yield {
            "command": f"`{name}`",
            "seconds": f"{ours:.2f}",
            "times the three libraries": f"{ours / seconds[0].mean():.2f}",
            "times the release": f"{ours / before:.2f}",
        }


def _cpu(words: list[str], folder: str) -> float:
    """The CPU time of a new interpreter that finds knockkit in `folder`, and may keep bytecode."""
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": folder, "PYTHONDONTWRITEBYTECODE": ""}
    before = os.times()
    subprocess.check_output([sys.executable, *words], cwd=folder, env=environment)
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])
