"""Run a simulation over a grid of settings and replicates."""

import hashlib
import itertools
import json
import os
import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from joblib.externals.loky.process_executor import TerminatedWorkerError

from knockkit.base.checks import check_count, listing
from knockkit.base.files import check_writable
from knockkit.base.seeds import stream
from knockkit.parallel import run_tasks
from knockkit.studies.lecture.fingerprint import fingerprint
from knockkit.studies.lecture.saved import Row, load_replicate, save_replicate

Experiment = Callable[..., Mapping[str, Any] | Iterable[Mapping[str, Any]]]


def replicate(
    experiment: Experiment,
    grid: Mapping[str, Iterable[Any]] | None = None,
    *,
    replicates: int,
    seed: int,
    n_jobs: int | None = None,
    save: str | Path | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Repeat an experiment for every setting of a grid, and collect the results in a table.

    Parameters
    ----------
    experiment : callable
        It is called as ``experiment(rng, **setting)``. It returns a dict, which becomes one row, or
        yields several. The values are numbers, strings or numpy arrays. All its randomness must
        come from `rng`.
    grid : dict of lists, optional
        The values of each keyword of the experiment, which are numbers or strings. The settings are
        all their combinations. By default there is one setting, with no keywords.
    replicates : int
        How often the experiment is run in each setting.
    seed : int
        A replicate's `rng` depends only on this seed, its setting and its number. So adding
        settings or replicates leaves the earlier results as they are.
    n_jobs : int, optional
        The number of processes, or -1 for all cores. It does not change the table.
    save : str or Path, optional
        A folder for finished replicates, so that a second run computes only what is missing. The
        default is the folder that the environment variable KNOCKKIT_REPLICATES names, if any.
    progress : bool, optional
        Whether to show a progress bar. By default a long run shows one in a terminal or in Jupyter.

    Returns
    -------
    DataFrame
        A row for each dict that the experiment gave. The columns are the grid's keywords,
        "replicate", which counts from 0, and the dicts' keys.

    See Also
    --------
    summarize : The means over the replicates, with their standard errors.
    curves : Plot those means.

    Notes
    -----
    A saved replicate is reused only while the experiment's code, the values that it uses, knockkit
    and the libraries are all unchanged. A change in a file that the experiment opens is not
    noticed, so load such files outside the experiment.

    Examples
    --------
    >>> from knockkit.studies import replicate
    >>> def experiment(rng, n):
    ...     return {"heads": int(rng.binomial(n, 0.5))}
    >>> table = replicate(experiment, {"n": [10, 100]}, replicates=3, seed=0)
    >>> table.columns.tolist(), len(table)
    (['n', 'replicate', 'heads'], 6)
    """
    check_count("replicates", replicates)
    check_count("seed", seed, least=0)
    jobs = list(itertools.product(_settings(grid or {}), range(replicates)))
    files: list[Path] = []
    if folder := save or os.environ.get("KNOCKKIT_REPLICATES"):
        study = Path(folder) / fingerprint((experiment, int(seed)))
        # Equal numbers share a seed, but an experiment may tell 1 from 1.0.
        files = [study / f"{_digest(setting):016x}-{number}.json" for setting, number in jobs]
    results: list[list[Row] | None] = [*map(load_replicate, files)] or [None] * len(jobs)

    missing = [place for place, rows in enumerate(results) if rows is None]
    if files and missing:
        check_writable(files[missing[0]])
    computed = run_tasks(
        partial(_run, experiment, seed),
        [jobs[place] for place in missing],
        n_jobs=n_jobs,
        progress=progress,
        unit="replicate",
        prefer="processes",
    )
    try:
        for place, (rows, seconds) in zip(missing, computed, strict=True):
            results[place] = rows
            if files:
                save_replicate(files[place], *jobs[place], rows, seconds)
    except TerminatedWorkerError as error:
        done = f"{len(jobs) - results.count(None)} of the {len(jobs)} replicates"
        resume = (
            f"{done} are saved in {folder}, and the same run resumes from them."
            if files
            else "To let a run resume, use `knockkit run --save DIR` or replicate(save=DIR)."
        )
        raise TerminatedWorkerError(f"{error} {resume}") from None
    return pd.DataFrame(
        {**setting, "replicate": number, **row}
        for (setting, number), rows in zip(jobs, results, strict=True)
        for row in rows or ()
    )


def _run(experiment: Experiment, seed: int, job: tuple[Row, int]) -> tuple[list[Row], float]:
    """Run one replicate. Return its rows and the seconds that it took."""
    (setting, number), start = job, time.monotonic()
    by_value = {k: int(v) if isinstance(v, float) and v % 1 == 0 else v for k, v in setting.items()}
    result: Any = experiment(stream(seed, _digest(by_value), number), **setting)
    rows = (
        list(result) if isinstance(result, Iterable) and not hasattr(result, "keys") else [result]
    )
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError(
            'experiment must return a dict, such as {"power": 0.8}, or yield several; '
            f"got {type(result).__name__}."
        )
    if taken := {key for row in rows for key in row} & {*setting, "replicate"}:
        raise ValueError(f"experiment returns {listing(taken)}, which the table has. Rename it.")
    plain = [{str(k): _plain(k, v, arrays=True) for k, v in row.items()} for row in rows]
    return plain, time.monotonic() - start


def _settings(grid: Mapping[str, Iterable[Any]]) -> list[Row]:
    axes = {}
    for name, values in grid.items():
        is_list = isinstance(values, Iterable) and not isinstance(values, str)
        axes[name] = [_plain(name, value, arrays=False) for value in values] if is_list else []
        if not axes[name] or len(set(axes[name])) < len(axes[name]):
            raise ValueError(f"grid[{name!r}] must be a list of distinct values; got {values!r}.")
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def _plain(name: str, value: Any, arrays: bool) -> Any:
    """The value in a type that survives saving and loading exactly. Other types are refused."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if arrays and isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return value
    allowed = "a number, a string or a numpy array" if arrays else "a number or a string"
    raise TypeError(f"Each value of {name!r} must be {allowed}; got {type(value).__name__}.")


def _digest(setting: Row) -> int:
    return int.from_bytes(hashlib.sha256(json.dumps(setting, sort_keys=True).encode()).digest()[:8])
