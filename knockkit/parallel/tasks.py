"""Numbered tasks on cores or on a cluster, with the same bits wherever they run."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import lru_cache
from numbers import Integral
from typing import Any, Literal, TypeVar

from threadpoolctl import ThreadpoolController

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
    import joblib
    from joblib.externals.loky.process_executor import TerminatedWorkerError

    from knockkit.parallel.progress import progress_bar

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
        try:
            for result in workers(joblib.delayed(_run)(shared, item) for item in items):
                advance()
                yield result
        except TerminatedWorkerError:
            raise TerminatedWorkerError(
                "A worker process died, most likely for lack of memory. A lower n_jobs needs less."
            ) from None


def _run(task: Callable[[Any], Result], item: Any) -> Result:
    import joblib

    # Work inside a task stays with its worker: dask would hand it out to the cluster again.
    with one_thread(), joblib.parallel_config("threading", n_jobs=1):
        return task(item)


@contextmanager
def _placed(task: Any, backend: Any, n_jobs: int | None) -> Iterator[Callable[[Any], Any]]:
    """What joblib should call for each item: the task, or on a cluster a stand-in for it."""
    if n_jobs == 1 or not hasattr(backend, "client"):
        yield task
        return
    from knockkit.parallel.on_workers import kept_on_workers

    with kept_on_workers(task, backend.client) as stand_in:
        if backend.effective_n_jobs(n_jobs) > 1:
            yield stand_in
        else:
            # With one thread in the whole cluster, joblib would call the task here.
            yield lambda item: backend.client.submit(_run, stand_in, item, pure=False).result()


_lock = threading.Lock()
_holders = 0
_pools: ThreadpoolController
_first_limit: AbstractContextManager


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep BLAS and OpenMP to one thread: workers then do not compete, and sums keep one order.

    OpenBLAS has one limit for the process, which only the last holder may lift. OpenMP and MKL
    have one for each thread, so every holder also sets its own.
    """
    global _holders, _pools, _first_limit
    with _lock:
        if _holders == 0:
            _pools = _controller(len(sys.modules))
            _first_limit = _pools.limit(limits=1)
        _holders += 1
    try:
        with _pools.limit(limits=1):
            yield
    finally:
        with _lock:
            _holders -= 1
            if _holders == 0:
                with _first_limit:
                    pass  # Leaving it restores the limits that the first holder found.


@lru_cache(maxsize=1)
def _controller(modules_loaded: int) -> ThreadpoolController:
    """The search for thread pools is slow, so it is repeated only after an import."""
    return ThreadpoolController()
