"""The cost of starting: imports, help, and the example."""

import os
import subprocess
import sys
from collections.abc import Iterator

import numpy as np

from benchmarks.peers import ONE_THREAD
from benchmarks.printing import Row
from knockkit.base.locations import DATA, ROOT

EXAMPLE = ["-m", "knockkit", "select", str(DATA / "example.csv"), "--response=y", "--ignore=id"]
COMMANDS = {
    "import numpy, pandas, scipy.linalg": ["-c", "import numpy, pandas, scipy.linalg"],
    "import knockkit": ["-c", "import knockkit"],
    "from knockkit import select": ["-c", "from knockkit import select"],
    "knockkit --help": ["-m", "knockkit", "--help"],
    "knockkit select data/example.csv": EXAMPLE,
}


def starting() -> Iterator[Row]:
    # In alternation, so that a drift in the machine's speed falls on all commands alike.
    _warm_up, *rounds = [[_cpu(words) for words in COMMANDS.values()] for _ in range(4)]
    medians = np.median(rounds, axis=0)
    for name, seconds in zip(COMMANDS, medians, strict=True):
        yield {
            "command": f"`{name}`",
            "seconds": f"{seconds:.2f}",
            "times the three libraries": f"{seconds / medians[0]:.2f}",
        }


def _cpu(words: list[str]) -> float:
    """The CPU time of a new interpreter, which may keep its bytecode."""
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": ""}
    before = os.times()
    subprocess.check_output([sys.executable, *words], cwd=ROOT, env=environment)
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])
