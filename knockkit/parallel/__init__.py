"""Tasks on cores or on a cluster."""

from knockkit.parallel.tasks import one_thread, run_tasks

__all__ = ["one_thread", "run_tasks"]
