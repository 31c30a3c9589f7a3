"""How a Python peer gets its work and hands back its results. It runs in the peer's environment."""

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np


def serve(**jobs: Callable[..., Any]) -> None:
    """Run the job named on the command line on each input file, after a small warm-up."""
    job, warm_up, *files = sys.argv[1:]
    with np.load(warm_up) as inputs:
        jobs[job](**inputs)
    for file in files:
        with np.load(file) as stored:
            inputs = dict(stored)
        start = time.perf_counter()
        answer = jobs[job](**inputs)
        seconds = time.perf_counter() - start
        np.append(seconds, np.ravel(answer)).astype(float).tofile(f"{file}.answer")


def with_processor_time(job: Callable[..., Any]) -> Callable[..., Any]:
    """The job, with its seconds of processor time before its answer."""

    def timed(**inputs: Any) -> np.ndarray:
        start = time.process_time()
        answer = job(**inputs)
        return np.append(time.process_time() - start, answer)

    return timed
