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
    """Prepare a notebook: check its parameters, set the plot style and join a cluster.

    Call it in the cell after the one tagged "parameters". Each value that papermill injected is
    converted to the type of its default, so the text "false" becomes False. If the environment
    variable KNOCKKIT_SCHEDULER holds the address of a dask scheduler, later parallel work runs on
    that cluster.

    Raises
    ------
    ValueError
        If papermill injected an unknown parameter, or a value that does not fit its default's type.
    ConnectionError
        If the scheduler does not answer, or has no workers.

    See Also
    --------
    Record : Show the results of a lecture's long run.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from knockkit.studies import setup
    >>> with plt.rc_context():  # In a notebook, call setup() alone: the style then stays.
    ...     setup()
    ...     print(plt.rcParams["legend.frameon"])
    False
    """
    if shell := get_ipython():
        _check_injected(shell.user_ns["In"], shell.user_ns)
        # Until the backend is loaded, it may still overwrite the style with its own.
        plt.close(plt.figure())
    plt.rcParams.update(STYLE)  # type: ignore[arg-type]
    if address := os.environ.get("KNOCKKIT_SCHEDULER"):
        connect(address)
        joblib.parallel_config("dask")


def _check_injected(cells: list[str], namespace: dict[str, object]) -> None:
    """Check and convert the values that papermill injected.

    papermill itself only warns of an unknown name, and passes "false" or "[1, 2]" as a string.
    """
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
