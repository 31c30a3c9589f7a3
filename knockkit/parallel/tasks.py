"""Numbered tasks on cores or on a cluster, with the same bits wherever they run."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import lru_cache
from numbers import Integral
from typing import Any, Literal, TypeVar

import joblib
from threadpoolctl import ThreadpoolController

from knockkit.parallel.progress import progress_bar

Result = TypeVar("Result")


def run_tasks(
    task: Callable[[Any], Result],
    items: Sequence[Any],
    *,
    n_jobs: int | None,
    progress: bool | None,
    unit: str,
    prefer: Literal["threads", "processes"],
) -> Iterator[Result]:
    """Yield `task(item)` in order. `task` holds the data, and reaches a cluster's worker once."""
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs must be a number of workers, or -1 for all; got {n_jobs!r}.")
    backend, _ = joblib.parallel.get_active_backend(prefer=prefer)
    streams = getattr(backend, "supports_return_generator", False)
    workers = joblib.Parallel(n_jobs, prefer=prefer, return_as="generator" if streams else "list")
    with (
        _placed(task, backend, n_jobs) as shared,
        one_thread(),
        progress_bar(len(items), unit, progress) as advance,
    ):
        for result in workers(joblib.delayed(_run)(shared, item) for item in items):
            advance()
            yield result


def _run(task: Callable[[Any], Result], item: Any) -> Result:
    # Work inside a task stays with its worker: dask would hand it out to the cluster again.
    with one_thread(), joblib.parallel_config("threading", n_jobs=1):
        return task(item)


def _placed(task: Any, backend: Any, n_jobs: int | None) -> AbstractContextManager:
    if n_jobs == 1 or not hasattr(backend, "client"):
        return nullcontext(task)
    from knockkit.parallel.on_workers import kept_on_workers

    return kept_on_workers(task, backend.client)


_lock = threading.Lock()
_holders = 0
_limit: AbstractContextManager


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep BLAS to one thread: workers then do not compete, and sums keep one order.

    The limit belongs to the whole process, so it is lifted only when the last holder leaves.
    """
    global _holders, _limit
    with _lock:
        if _holders == 0:
            _limit = _controller(len(sys.modules)).limit(limits=1)
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if _holders == 0:
                _limit.__exit__(None, None, None)


@lru_cache(maxsize=1)
def _controller(modules_loaded: int) -> ThreadpoolController:
    """The search for thread pools is slow, so it is repeated only after an import."""
    return ThreadpoolController()
