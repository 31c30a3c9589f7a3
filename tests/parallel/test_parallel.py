import os
import shutil
import subprocess
import sys
import time

import joblib
import numpy as np
import pytest

import knockkit as kk
from knockkit.base.locations import PACKAGE
from knockkit.parallel import progress as bars
from knockkit.parallel import run_tasks
from knockkit.studies import designs


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_the_same_bits_for_any_workers(backend):
    data = designs.candes(np.random.default_rng(0), n=300, p=200, signals=20, amplitude=5, rho=0.5)
    options = {"method": kk.Derandomized(6), "rng": 0}
    with joblib.parallel_config(backend):
        spread = kk.select(data.X, data.y, n_jobs=2, **options)
    np.testing.assert_array_equal(
        spread.statistics, kk.select(data.X, data.y, **options).statistics
    )


def test_tasks_get_one_thread_and_the_caller_keeps_its_own():
    """A new thread's OpenMP limit comes from the environment, so this needs a new process."""
    code = """import sklearn.ensemble, threadpoolctl
from knockkit.parallel import run_tasks
def threads(_=None):
    pools = threadpoolctl.threadpool_info()
    assert "openmp" in {pool["user_api"] for pool in pools}
    return max(pool["num_threads"] for pool in pools)
tasks = run_tasks(threads, range(3), n_jobs=2, progress=False, unit="task", prefer="threads")
before = threadpoolctl.threadpool_info()
print(*tasks, threads(), threadpoolctl.threadpool_info() == before)"""
    environment = os.environ | {"OMP_NUM_THREADS": "3", "OPENBLAS_NUM_THREADS": "2"}
    said = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert said.split() == ["1", "1", "1", "3", "True"]


@pytest.mark.parametrize(("progress", "shown"), [(True, True), (None, False), (False, False)])
def test_a_bar_shows_when_asked_for_and_not_in_a_log(capsys, progress, shown):
    list(run_tasks(abs, range(3), n_jobs=1, progress=progress, unit="draw", prefer="threads"))
    assert ("0/3" in capsys.readouterr().err) == shown


def test_a_clock_shows_within_one_long_step(capsys, monkeypatch):
    monkeypatch.setattr(bars, "_is_terminal", lambda: True)
    monkeypatch.setattr(bars, "SECONDS_BEFORE_SHOWING", 0.05)
    monkeypatch.setattr(bars, "SECONDS_BETWEEN_TICKS", 0.01)
    with bars.waiting("Reading"):
        for _ in range(3000):
            time.sleep(0.01)
            if said := capsys.readouterr().err:
                break
    assert "Reading: 00:" in said


def test_kernels_are_cached_where_the_package_cannot_be_written(tmp_path):
    package = shutil.copytree(PACKAGE, tmp_path / "knockkit", ignore=lambda *_: ["__pycache__"])
    # A file in the cache folder's place stops even the superuser, as permissions would not.
    (package / "lasso" / "__pycache__").touch()
    code = (
        "import numpy as np; from knockkit.lasso.kernels import violation as v;"
        "v(np.arange(1), np.ones((1, 1)), np.ones((1, 1)), 1.0);"
        "print(len(v.stats.cache_hits), v.stats.cache_path)"
    )
    home = {"HOME": str(tmp_path / "user"), "XDG_CACHE_HOME": str(tmp_path / "user")}
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | home
    for hits in "01":
        command = [sys.executable, "-c", code]
        said = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
        assert said.startswith(f"{hits} {tmp_path / 'user'}")
