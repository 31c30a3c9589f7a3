"""Keeping a task, with its data, on every worker of a dask cluster for the length of a run.

Scattered data would not do: they are lost with a worker that dies, and dask drops and sends
them again whenever a worker seems not to need them. A plugin reaches each worker exactly once,
those that join or restart included.
"""

import asyncio
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import cloudpickle
from distributed import Client, SchedulerPlugin, WorkerPlugin, get_worker


@contextmanager
def kept_on_workers(task: Callable[[Any], Any], client: Client) -> Iterator[Callable[[Any], Any]]:
    """Yield a small proxy for the task, which calls the task that its worker already holds."""
    name = f"knockkit-{uuid.uuid4().hex}"
    try:
        client.register_plugin(_cleanup_plugin(name, client.id), name=name)
        client.register_plugin(_TaskPlugin(cloudpickle.dumps(task)), name=name)
        yield partial(_call, name)
    finally:
        # The results stand, even if a worker or the scheduler has just gone.
        with suppress(OSError, RuntimeError, ValueError):
            client.unregister_worker_plugin(name)
        with suppress(OSError, RuntimeError, ValueError):
            client.unregister_scheduler_plugin(name)


def _cleanup_plugin(name: str, owner: str) -> SchedulerPlugin:
    """A plugin that drops the task when its client disconnects, as after the client was killed.

    The class is defined here so that it is pickled with its code: the scheduler may lack knockkit.
    """

    class Cleanup(SchedulerPlugin):
        def remove_client(self, scheduler: Any, client: str) -> None:
            if client == owner:
                scheduler.remove_plugin(name)
                if name in scheduler.worker_plugins:
                    dropping = scheduler.unregister_worker_plugin(None, name)
                    self.dropping = asyncio.ensure_future(dropping)

    return Cleanup()


class _TaskPlugin(WorkerPlugin):
    def __init__(self, pickled: bytes) -> None:
        self.pickled = pickled

    def setup(self, worker: Any) -> None:
        self.task, self.pickled = cloudpickle.loads(self.pickled), b""


def _call(name: str, item: Any) -> Any:
    plugin: Any = get_worker().plugins[name]
    return plugin.task(item)
