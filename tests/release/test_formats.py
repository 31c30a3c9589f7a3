"""What a release stored opens whole. Each file was written by the commit that names its folder."""

import ast
import csv
import json
import shutil
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
import yaml

from knockkit import studies
from knockkit.cli import main
from knockkit.locations import DATA
from knockkit.runs.scoreboard import CLAIMS_TYPE, read_record
from knockkit.tables import read_table
from tests.release.pin import ROW

FOLDERS = [file.parent for file in sorted(Path(__file__).parent.glob("*/interface.json"))]
pytestmark = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def test_a_parameter_set_gives_its_notebook_every_value(folder, capsys):
    (file,) = folder.glob("*.yaml")
    assert main(["run", file.name.partition(".")[0], "-f", str(file), "--list"]) == 0
    listed = [line.strip().split(" = ") for line in capsys.readouterr().out.splitlines()[1:]]
    values = {name: ast.literal_eval(value) for name, value in listed}
    assert values.items() >= yaml.safe_load(file.read_text("utf-8")).items()


def test_a_result_table_is_read_cell_for_cell(folder):
    table, written = read_table(folder / "result.csv"), pd.read_csv(folder / "result.csv")
    assert written["selected"].any() and written["p_value"].isna().any()
    table = table.reset_index(drop=True)
    pd.testing.assert_frame_equal(table, written, check_dtype=False, rtol=1e-12, atol=0)


def test_a_new_result_table_has_the_old_columns_and_rows(folder, tmp_path):
    file = tmp_path / "result.csv"
    main(["select", str(DATA / "example.csv"), "--response=y", "--ignore=id", f"--out={file}"])
    old, new = (
        [*csv.reader(one.read_text("utf-8").splitlines())] for one in (folder / file.name, file)
    )
    assert new[0][:2] == old[0][:2] and set(new[0]) >= set(old[0])
    assert [row[0] for row in new] == [row[0] for row in old]


def test_an_executed_notebook_gives_its_provenance_and_claims(folder):
    content = json.loads((folder / "executed.ipynb").read_bytes())
    (stored,) = content["cells"][-2]["outputs"][0]["data"][CLAIMS_TYPE]["rows"]
    about, (claim,) = read_record(folder / "executed.ipynb")
    assert about.items() >= content["metadata"]["knockkit"].items()
    assert about["commit"].startswith(folder.name) and about["parameters"]["levels"] == [0.05, 0.2]
    assert claim.items() >= stored.items() and claim["verdict"] == "holds"


@pytest.mark.notebook
def test_an_executed_notebook_runs_again(folder, tmp_path):
    assert main(["run", str(folder / "executed.ipynb"), "--out", str(tmp_path)]) == 0
    (old,), (new,) = (read_record(one / "executed.ipynb")[1] for one in (folder, tmp_path))
    assert new.items() >= old.items()
    cells = nbformat.read(tmp_path / "executed.ipynb", 4).cells
    assert sum("provenance" in cell.metadata.get("tags", ()) for cell in cells) == 1


def test_a_study_reads_a_saved_replicate_in_place_of_computing_it(folder, tmp_path):
    def study():
        return studies.replicate(
            lambda rng, n: {"new": 1}, {"n": [10]}, replicates=1, seed=0, save=tmp_path
        )

    study()
    # The folder's name is a hash of the code, so other code never finds the file unasked.
    (fingerprint,), (file,) = tmp_path.iterdir(), folder.glob("replicates/*/*.json")
    shutil.copy(file, fingerprint)
    rows = study().to_dict("records")
    np.testing.assert_equal(rows, [{"n": 10, "replicate": 0, **ROW}] * 2)
    assert [rows[0][name].dtype for name in ("mask", "W")] == [bool, np.float32]
