"""The file that a kernel is running. It shows a saved edit before the kernel gets there."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil
from IPython import get_ipython

from knockkit.runs.ties import code_cells, read_cells, source_of


def saved_cells(name: str) -> list[str]:
    """The code cells of the running copy of the lecture `name`; none if its file is not known."""
    for file in _candidates():
        with suppress(KeyError, OSError, ValueError):
            cells = code_cells(read_cells(file))
            sources = [get_ipython().transform_cell(source_of(cell)) for cell in cells]
            # A kernel that another notebook has started inherits that notebook's variables.
            if any("Record(" in source and name in source for source in sources):
                return sources
    return []


def _candidates() -> Iterator[Path]:
    """papermill's command line names its input first. Jupyter and `knockkit run` set a variable."""
    with suppress(psutil.Error):
        parent = psutil.Process(os.getppid())
        words = parent.cmdline()
        if any(Path(word).stem == "papermill" for word in words):
            files = [Path(parent.cwd(), word) for word in words if word.endswith(".ipynb")]
            yield from files[:1]
    if file := os.environ.get("JPY_SESSION_NAME"):
        yield Path(file)
