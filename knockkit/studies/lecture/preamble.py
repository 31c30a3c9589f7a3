"""What every notebook does in the cell after its parameters."""

import os

import joblib
import matplotlib.pyplot as plt
from IPython import get_ipython

from knockkit.parallel.cluster import connect
from knockkit.runs.parameters import assignments, check_parameters
from knockkit.studies.lecture.plots import STYLE

INJECTED = "# Parameters\n"


def setup() -> None:
    """Check what papermill injected, set the plot style, and join the cluster if there is one."""
    if shell := get_ipython():
        _check_injected(shell.user_ns["In"], shell.user_ns)
        # Until the backend is loaded, it may still overwrite the style with its own.
        plt.close(plt.figure())
    plt.rcParams.update(STYLE)  # type: ignore[arg-type]
    if address := os.environ.get("KNOCKKIT_SCHEDULER"):
        connect(address)
        joblib.parallel_config("dask")


def _check_injected(cells: list[str], namespace: dict[str, object]) -> None:
    """papermill only warns of an unknown name, and passes "false" or "[1, 2]" as a string."""
    injected = [number for number, cell in enumerate(cells) if cell.startswith(INJECTED)]
    if not injected:
        return
    defaults: dict[str, object] = {}
    for cell in cells[: injected[0]]:
        defaults |= assignments(cell)
    if not defaults:
        raise ValueError('Parameters were given, but no cell has the tag "parameters". Add it.')
    given = assignments(cells[injected[-1]])
    for name, value in check_parameters(given, defaults).items():
        if namespace.get(name) == given[name]:
            namespace[name] = value
