"""The notebook file that a kernel is running, in which an edit can be seen before its cell runs."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil
from IPython import get_ipython

from knockkit.runs.ties import code_cells, read_cells, source_of


def saved_cells(name: str) -> list[str]:
    """The code cells of the lecture `name` in the running file; none if that is not known."""
    for file in _candidates():
        with suppress(KeyError, OSError, ValueError):
            cells = code_cells(read_cells(file))
            sources = [get_ipython().transform_cell(source_of(cell)) for cell in cells]
            # A kernel that another notebook has started inherits that notebook's variables.
            if any("Record(" in source and name in source for source in sources):
                return sources
    return []


def _candidates() -> Iterator[Path]:
    """The files that may be running.

    papermill's input is the first notebook on its command line. Jupyter and `knockkit run` name the
    file in an environment variable.
    """
    with suppress(psutil.Error):
        parent = psutil.Process(os.getppid())
        words = parent.cmdline()
        if any(Path(word).stem == "papermill" for word in words):
            files = [Path(parent.cwd(), word) for word in words if word.endswith(".ipynb")]
            yield from files[:1]
    if file := os.environ.get("JPY_SESSION_NAME"):
        yield Path(file)
