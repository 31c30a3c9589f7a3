"""Hand the same inputs to a peer in its own environment, on one thread."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.parallel import one_thread

SCRIPTS = Path(__file__).parent / "peer_scripts"
ENVIRONMENTS = Path(__file__).parents[1] / ".peers"
IN_R = ("glmnet", "susieR")
ONE_THREAD = {f"{pool}_NUM_THREADS": "1" for pool in ("OMP", "OPENBLAS", "MKL", "NUMBA")}

Inputs = dict[str, Any]


@dataclass(frozen=True)
class Timed:
    """The mean seconds for one input, and the answer to each."""

    seconds: float
    answers: list[Floats]


def run_here(job: Callable[..., Any], warm_up: Inputs, inputs: list[Inputs]) -> Timed:
    with one_thread():
        job(**warm_up)
        start = time.perf_counter()
        answers = [job(**one) for one in inputs]
        return Timed((time.perf_counter() - start) / len(inputs), answers)


def run_peer(peer: str, job: str, warm_up: Inputs, inputs: list[Inputs]) -> Timed | None:
    """None if the peer is missing. The peer times itself, so starting it costs nothing."""
    if version(peer) is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{number}.npz") for number in range(len(inputs) + 1)]
        for file, one in zip(files, [warm_up, *inputs], strict=True):
            if peer in IN_R:
                np.concatenate([[len(one["y"])], one["y"], one["Z"].ravel("F")]).tofile(file)
            else:
                np.savez(file, **one)
        script = SCRIPTS / f"run_{peer}.{'R' if peer in IN_R else 'py'}"
        command = [_interpreter(peer), str(script), job, *map(str, files)]
        done = subprocess.run(command, env=os.environ | ONE_THREAD, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{peer} is installed, but failed:\n{done.stderr[-2000:]}")
        results = [np.fromfile(f"{file}.answer") for file in files[1:]]
    return Timed(float(np.mean([r[0] for r in results])), [r[1:] for r in results])


def version(peer: str) -> str | None:
    ask = ["-c", f"import importlib.metadata as m; print(m.version('{peer}'))"]
    if peer in IN_R:
        ask = ["-e", f"cat(format(packageVersion('{peer}')))"]
    if not shutil.which(_interpreter(peer)):
        return None
    done = subprocess.run([_interpreter(peer), *ask], capture_output=True, text=True)
    return None if done.returncode else done.stdout.strip()


def _interpreter(peer: str) -> str:
    return "Rscript" if peer in IN_R else str(ENVIRONMENTS / peer / "bin" / "python")
