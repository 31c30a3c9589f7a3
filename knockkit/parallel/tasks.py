"""Tasks on cores or on a cluster, with results that do not depend on where they run."""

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
    """Yield `task(item)` in order. `task`, with its data, is sent once to a cluster's worker."""
    import joblib
    from joblib.externals.loky.process_executor import TerminatedWorkerError

    from knockkit.parallel.progress import progress_bar

    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs must be a number of workers, or -1 for all; got {n_jobs!r}.")
    backend, _ = joblib.parallel.get_active_backend(prefer=prefer)
    streams = getattr(backend, "supports_return_generator", False)
    workers = joblib.Parallel(n_jobs, prefer=prefer, return_as="generator" if streams else "list")
    with (
        _task_for_backend(task, backend, n_jobs) as shared,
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
def _task_for_backend(
    task: Any, backend: Any, n_jobs: int | None
) -> Iterator[Callable[[Any], Any]]:
    """What joblib should call for each item: the task, or on a cluster a proxy for it."""
    if n_jobs == 1 or not hasattr(backend, "client"):
        yield task
        return
    from knockkit.parallel.on_workers import kept_on_workers

    with kept_on_workers(task, backend.client) as proxy:
        if backend.effective_n_jobs(n_jobs) > 1:
            yield proxy
        else:
            # With one thread in the whole cluster, joblib would call the task here.
            yield lambda item: backend.client.submit(_run, proxy, item, pure=False).result()


_lock = threading.Lock()
_callers = 0
_pools: ThreadpoolController
_first_limit: AbstractContextManager


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep BLAS and OpenMP to one thread: workers then do not compete, and sums keep one order.

    OpenBLAS has one limit for the process, which is lifted when the last caller leaves this
    context. OpenMP and MKL have one for each thread, so every caller also sets its own.
    """
    global _callers, _pools, _first_limit
    with _lock:
        if _callers == 0:
            _pools = _controller(len(sys.modules))
            _first_limit = _pools.limit(limits=1)
        _callers += 1
    try:
        with _pools.limit(limits=1):
            yield
    finally:
        with _lock:
            _callers -= 1
            if _callers == 0:
                with _first_limit:
                    pass  # Leaving it restores the limits that the first caller found.


@lru_cache(maxsize=1)
def _controller(modules_loaded: int) -> ThreadpoolController:
    """The search for thread pools is slow, so it is repeated only after an import."""
    return ThreadpoolController()
