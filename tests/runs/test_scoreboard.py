import shutil

import pytest

from knockkit.base.locations import RECORDS
from knockkit.commands.cli import main
from knockkit.runs.catalog import notebooks
from knockkit.runs.scoreboard import gather, read_record

RECORDED = [name for name, notebook in notebooks().items() if notebook.has_record]


def test_the_scoreboard_agrees_with_records_that_fit_their_notebooks():
    assert main(["scoreboard", "--check"]) == 0
    assert {row["notebook"] for row in gather(RECORDS)} == set(RECORDED)


@pytest.mark.parametrize("name", RECORDED)
def test_a_record_names_a_clean_commit(name):
    assert int(read_record(RECORDS / f"{name}.ipynb")[0]["commit"], 16)


def test_the_check_can_fail(tmp_path, capsys):
    (folder := tmp_path / "records").mkdir()
    record = shutil.copy(RECORDS / "start_here.ipynb", folder / "start_here.ipynb")
    command, board = ["scoreboard", "--records", str(folder)], tmp_path / "scoreboard.csv"
    assert main(command) == main([*command, "--check"]) == 0
    board.write_text(board.read_text().replace("holds", "differs", 1))
    assert main([*command, "--check"]) == 1
    record.write_bytes(record.read_bytes().replace(b'"reruns":', b'"repeats":'))
    assert main(command) == 2
    assert "no longer fits the record size of its notebook, in repeats" in capsys.readouterr().err
