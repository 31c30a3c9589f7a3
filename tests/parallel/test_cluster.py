"""A real scheduler and two worker processes on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from itertools import chain

import joblib
import nbformat
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, get_worker

import knockkit as kk
from knockkit.commands.cli import main
from knockkit.parallel import cluster as clusters
from knockkit.parallel import run_tasks
from knockkit.samplers.gaussian_draws import FittedGaussian
from knockkit.studies import designs, replicate

DATA = designs.candes(np.random.default_rng(0), n=200, p=50, signals=10, amplitude=5, rho=0.5)
ON_LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}


def statistics(**options):
    return kk.select(DATA.X, DATA.y, method=kk.Derandomized(24), rng=0, **options).statistics


@pytest.mark.notebook
def test_a_cluster_gives_the_local_results(tmp_path, write_notebook):
    """One test, so that one cluster serves it all."""
    with LocalCluster(n_workers=2, threads_per_worker=1, **ON_LOOPBACK) as cluster:
        with Client(cluster) as client, joblib.parallel_config("dask"):
            workers = set(client.run(os.getpid).values())
            check_x_travels_once(client)
            check_replicates(workers)
            check_a_notebook(cluster.scheduler_address, workers, tmp_path, write_notebook)
            check_ctrl_c_leaves_nothing(client, tmp_path, write_notebook)
            survived = statistics(statistic=dies_once(tmp_path / "died"))
        assert int((tmp_path / "died").read_text()) in workers
    np.testing.assert_array_equal(survived, statistics(statistic=lambda *a: kk.Lasso()(*a)))


def test_a_cluster_of_one_thread():
    one = {"n_workers": 1, "threads_per_worker": 1, "processes": False, "protocol": "tcp"}
    with Client(**one, **ON_LOOPBACK) as client, joblib.parallel_config("dask"):
        done = run_tasks(
            lambda item: (item, get_worker().address),
            [1, 2],
            n_jobs=None,
            progress=False,
            unit="",
            prefer="threads",
        )
        (worker,) = client.scheduler_info()["workers"]
        assert list(done) == [(1, worker), (2, worker)]
        assert not plugins_of(client)


def plugins_of(client):
    def on_the_scheduler(dask_scheduler):
        return [*dask_scheduler.plugins, *dask_scheduler.worker_plugins]

    on_workers = client.run(lambda dask_worker: [*dask_worker.plugins]).values()
    names = chain(client.run_on_scheduler(on_the_scheduler), *on_workers)
    return [name for name in names if name.startswith("knockkit")]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def check_ctrl_c_leaves_nothing(client, folder, write_notebook):
    started, stopped = folder / "started", folder / "stopped"
    file = write_notebook(
        "import os, time\nfrom knockkit import studies\nstudies.setup()",
        f"def wait(rng):\n    open({str(started)!r}, 'w').close()\n"
        f"    while not os.path.exists({str(stopped)!r}): time.sleep(0.05)",
        "studies.replicate(wait, replicates=4, seed=0, n_jobs=-1)",
    )
    command = [sys.executable, "-m", "knockkit", "run", file, "--scheduler"]
    with subprocess.Popen(
        [*command, client.scheduler.address],
        cwd=folder,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            wait_until(started.exists)
            assert plugins_of(client)
            process.send_signal(signal.SIGINT)
            assert process.wait(120) == 130
        finally:
            stopped.touch()
    wait_until(lambda: not plugins_of(client))


def check_x_travels_once(client):
    def count_arrivals():
        def arrive(self, state):
            FittedGaussian.arrivals += 1
            vars(self).update(state)

        FittedGaussian.arrivals, FittedGaussian.__setstate__ = 0, arrive

    client.run(count_arrivals)
    remote = statistics()
    assert list(client.run(lambda: FittedGaussian.arrivals).values()) == [1, 1]
    np.testing.assert_array_equal(remote, statistics(n_jobs=1))


def check_replicates(workers):
    def experiment(rng):
        W = kk.select(DATA.X, DATA.y, method=kk.KnockoffFilter(), rng=rng).statistics
        return {"total": W.sum(), "process": os.getpid()}

    remote, local = (replicate(experiment, replicates=8, seed=0, n_jobs=n) for n in (None, 1))
    pd.testing.assert_series_equal(remote["total"], local["total"], check_exact=True)
    assert set(remote["process"]) <= workers


def check_a_notebook(address, workers, folder, write_notebook):
    file = write_notebook(
        "import os\nfrom knockkit import studies\nstudies.setup()",
        "t = studies.replicate(lambda rng: {'id': os.getpid()}, replicates=4, seed=0, n_jobs=-1)",
        "print(*t['id'])",
    )
    assert main(["run", str(file), "--scheduler", address, "--out", str(folder / "out")]) == 0
    printed = nbformat.read(folder / "out" / file.name, 4).cells[-2].outputs[0].text
    assert set(map(int, printed.split())) <= workers


def dies_once(grave):
    def statistic(Z, y, rng):
        if rng.bit_generator.seed_seq.spawn_key[1] == 10 and not grave.exists():
            grave.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return kk.Lasso()(Z, y, rng)

    return statistic


def test_a_scheduler_that_does_not_answer(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(clusters, "SECONDS_TO_ANSWER", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert main(["run", "start_here", "--scheduler", address, "--out", str(tmp_path)]) == 2
    assert f"No dask scheduler answers at '{address}'" in capsys.readouterr().err


def test_a_scheduler_without_workers(monkeypatch):
    monkeypatch.setattr(clusters, "SECONDS_TO_ANSWER", 1)
    with (
        LocalCluster(n_workers=0, **ON_LOOPBACK) as cluster,
        pytest.raises(ConnectionError, match="has no workers"),
    ):
        clusters.connect(cluster.scheduler_address)
