"""A progress bar for long work, in a terminal or in Jupyter, that leaves nothing behind."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import copy_context
from threading import Event, Thread
from typing import Any

from tqdm import tqdm

SECONDS_BEFORE_SHOWING, SECONDS_BETWEEN_TICKS = 1.5, 0.4
# `knockkit run` sets this variable where it shows a cell's bar in its terminal.
RELAYED = "KNOCKKIT_PROGRESS"


@contextmanager
def progress_bar(
    total: int, unit: str, show: bool | None, title: str = ""
) -> Iterator[Callable[[], object]]:
    """Yield a function to call after each task. If `show` is None, show a bar if interactive."""
    kernel = _kernel()
    # papermill and nbconvert run a kernel that cannot ask for input: nobody is there.
    watched = getattr(kernel, "_allow_stdin", True) if kernel else _is_terminal()
    if kernel and os.environ.get(RELAYED):
        watched = True
    output = _CellOutput() if kernel else sys.stderr
    with (
        tqdm(
            total=total,
            desc=title,
            unit=unit,
            file=output,
            leave=False,
            ncols=80 if kernel else None,
            delay=0 if show else SECONDS_BEFORE_SHOWING,
            disable=not (watched if show is None else show),
            miniters=0,
            bar_format=None if total else "{desc}: {elapsed}",
        ) as bar,
        _ticking(bar),
    ):
        yield bar.update


@contextmanager
def _ticking(bar: tqdm) -> Iterator[None]:
    """Redraw the bar from a thread, so that its clock keeps running during one long task."""
    done = Event()

    def tick() -> None:
        while not done.wait(SECONDS_BETWEEN_TICKS):
            bar.update(0)

    if bar.disable:
        yield
        return
    # The context tells Jupyter under which cell the thread's output belongs.
    (clock := Thread(target=copy_context().run, args=[tick], daemon=True)).start()
    try:
        yield
    finally:
        done.set()
        clock.join()


def steps_bar(
    total: int, title: str, show: bool | None
) -> AbstractContextManager[Callable[[], object]]:
    """A bar for the steps of set-up. They are usually quick, so it appears only after a delay."""
    return progress_bar(total, "step", False if show is False else None, title)


def waiting(title: str, show: bool | None = None) -> AbstractContextManager[object]:
    """A clock for work that has no steps to count."""
    return steps_bar(0, title, show)


def _kernel() -> Any:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return getattr(shell, "kernel", None)


def _is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


class _CellOutput:
    """A line under a cell that is rewritten in place. Text sent to stderr would be stored."""

    encoding = "utf-8"
    _handle: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        content = {"text/plain": text.strip()} if text.strip() else {}
        if self._handle:
            self._handle.update(content, raw=True)
        elif content:
            self._handle = display(content, raw=True, display_id=True)

    def flush(self) -> None:
        """Nothing is buffered."""
