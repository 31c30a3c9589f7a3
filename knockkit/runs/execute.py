"""Executing notebooks through papermill, several side by side."""

import logging
import re
import sys
import tempfile
import time
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import joblib
import nbformat
import papermill
from nbformat import NotebookNode
from papermill.engines import NBClientEngine, papermill_engines

from knockkit.parallel.progress import RELAYED
from knockkit.runs.catalog import Notebook, tagged
from knockkit.runs.kernels import Kernel
from knockkit.runs.parameters import Parameters

STOPPED = "KernelStopped"
BAR = {"leave": False, "bar_format": "{desc}: {n_fmt}/{total_fmt} cells |{bar:10}|{postfix}"}


@dataclass
class Run:
    """A notebook with all its parameters and, once it has ended, its output or its error."""

    notebook: Notebook
    size: str
    parameters: Parameters
    resumable: bool = False
    executed: NotebookNode | None = None
    error: str | None = None
    seconds: float = 0
    started: float | None = field(default=None, repr=False)


def execute(
    runs: Sequence[Run], *, jobs: int, timeout: float, environment: dict[str, str]
) -> Generator[Run, None, None]:
    """Yield each run as it ends. The cores are shared out among the `jobs` that run at once."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    if (jobs := min(jobs, len(runs))) > 1:
        cores = str(max(1, joblib.cpu_count() // jobs))
        environment = environment | {"LOKY_MAX_CPU_COUNT": cores, "OMP_NUM_THREADS": cores}
    if sys.stderr.isatty():
        environment = environment | {RELAYED: "1"}
    with ThreadPoolExecutor(jobs) as pool:
        # As under JupyterLab, this variable tells a kernel which file it is running.
        kernels = [
            (run, Kernel(environment | {"JPY_SESSION_NAME": str(run.notebook.path)}))
            for run in runs
        ]
        pending = {pool.submit(_execute, *pair): pair for pair in kernels}
        try:
            while pending:
                for future in wait(pending, 0.2, FIRST_COMPLETED).done:
                    future.result()
                    yield pending.pop(future)[0]
                for run, kernel in pending.values():
                    _relay_progress(kernel.papermill)
                    if run.started and time.monotonic() - run.started > timeout:
                        kernel.stop(f"It ran for over {timeout:g} s. Allow more with --timeout.")
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            # A kernel that was just starting is caught on a later round.
            while running := [future for future in pending if not future.done()]:
                for future in running:
                    pending[future][1].stop("It was interrupted.")
                wait(running, 0.2)


def _relay_progress(manager: Any) -> None:
    """Show the running cell's count of replicates at the end of papermill's bar of cells."""
    if manager is None or manager.pbar is None:
        return
    running = [cell for cell in manager.nb.cells if cell.metadata.papermill["status"] == "running"]
    outputs = [output for cell in running for output in cell.get("outputs", [])]
    text = "".join(output.get("data", {}).get("text/plain", "") for output in outputs[-1:])
    count = re.search(r"\| (\d+/\d+ \[.*\])$", text)
    with suppress(AttributeError):  # The notebook may have ended just now.
        manager.pbar.set_postfix_str(f"this cell: {count[1]}" if count else "")


def _execute(run: Run, kernel: Kernel) -> None:
    run.started = time.monotonic()
    content, defaults = run.notebook.read(), run.notebook.defaults()
    left_over = tagged(content, "injected-parameters") + tagged(content, "provenance")
    content.cells = [cell for cell in content.cells if cell not in left_over]
    with tempfile.TemporaryDirectory(prefix="knockkit-") as folder:
        output = Path(folder, "output.ipynb")
        try:
            run.executed = papermill.execute_notebook(
                content,
                output,
                {name: value for name, value in run.parameters.items() if value != defaults[name]},
                engine_name="knockkit",
                kernel=kernel,
                kernel_name="python3",
                language="python",
                kernel_manager_class=kernel.manager_class(Path(folder)),
                progress_bar=sys.stderr.isatty() and {"desc": run.notebook.name, **BAR},
                request_save_on_cell_execute=False,
            )
        except papermill.PapermillExecutionError as error:
            what = "did not finish." if error.ename == STOPPED else f"raised {error.ename}:"
            begins = error.source.strip().partition("\n")[0][:60]
            run.error = f"Cell {error.exec_count} (`{begins}`) {what} {error.evalue}"
            run.executed = nbformat.read(output, as_version=4)
        finally:
            kernel.end_workers()
    run.seconds = time.monotonic() - run.started


class _Engine(NBClientEngine):
    """Reports a dead kernel as the running cell's error, so that earlier outputs are kept."""

    @classmethod
    def execute_managed_notebook(cls, run: Any, name: str, kernel: Kernel, **options: Any) -> None:
        kernel.papermill = run
        try:
            super().execute_managed_notebook(run, name, **options)
        except RuntimeError as error:
            why = kernel.why_stopped or f"The kernel died, perhaps out of memory ({error})."
            cells = [cell for cell in run.nb.cells if cell.cell_type == "code"]
            *before, last = [c for c in cells if c.metadata.papermill["start_time"]] or cells[:1]
            last.execution_count = 1 + sum(bool(cell.execution_count) for cell in before)
            output = nbformat.v4.new_output("error", ename=STOPPED, evalue=why, traceback=[why])
            last.outputs.append(output)


papermill_engines.register("knockkit", _Engine)
