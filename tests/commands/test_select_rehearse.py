import os
import signal

import numpy as np
import pandas as pd
import pytest

from knockkit.commands.cli import main
from knockkit.parallel import run_tasks


def kill_a_worker(*_, **__):
    def die(_):
        os.kill(os.getpid(), signal.SIGKILL)

    return [*run_tasks(die, [1, 2], n_jobs=2, progress=False, unit="", prefer="processes")]


def run_out_of_memory(*_, **__):
    raise MemoryError


@pytest.mark.parametrize(
    ("rehearse", "cause"),
    [(kill_a_worker, "A worker process died"), (run_out_of_memory, "The memory ran out")],
)
def test_the_analysis_outlives_its_rehearsal(rehearse, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("knockkit.api.rehearsal.rehearse", rehearse)
    table = pd.DataFrame(np.random.default_rng(0).standard_normal((60, 4)), columns=[*"abcy"])
    table.assign(y=table["y"] + 3 * table["a"]).to_csv("table.csv", index=False)
    assert main(["select", "table.csv", "--response", "y", "--rehearse", "--out", "out.csv"]) == 1
    said = capsys.readouterr()
    assert "variables selected" in said.out and pd.read_csv("out.csv")["selected"][0]
    assert f"the rehearsal did not finish. {cause}" in said.err
