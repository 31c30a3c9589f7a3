import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import knockkit as kk
from benchmarks import real_tables
from benchmarks.real_columns import RESPONSES, plant, read


@pytest.fixture(scope="module")
def colleges(real_data):
    return real_data(read, "College")


def test_least_squares_is_statsmodels_with_bh(colleges):
    for seed, response in enumerate(RESPONSES):
        case = real_tables.Case(
            response, 0, *plant(colleges, response, np.random.default_rng(seed))
        )
        pvalues = sm.OLS(case.numbers, sm.add_constant(colleges.X)).fit().pvalues[1:]
        found = real_tables.least_squares(colleges, case)
        assert found.tolist() == np.flatnonzero(kk.bh(pvalues, 0.1)).tolist()


def test_methods_run_at_separate_times_meet_on_the_same_responses(colleges, tmp_path, capsys):
    study = ["--tables", "College", "--responses", "linear", "--replicates", "2"]
    for method in ("least_squares", "default", "least_squares"):
        real_tables.main([*study, "--folder", str(tmp_path), "--methods", method])
    assert "| College | 2 | 2 |" in capsys.readouterr().out
    rows = pd.read_csv(tmp_path / "default.csv")
    assert rows["power"].mean() >= 0.6
    rows.assign(planted=0).to_csv(tmp_path / "default.csv", index=False)
    with pytest.raises(SystemExit, match="different responses"):
        real_tables.main([*study, "--folder", str(tmp_path)])
