"""A wheel and `pip install git+file://...` each work in a new environment, with no extra."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from knockkit.base.locations import DATA, PARAMETERS, RECORDS, ROOT, TIES
from knockkit.datasets import load_published
from knockkit.runs.catalog import notebooks
from knockkit.runs.course import course
from knockkit.runs.scoreboard import read_record

# What work in a checkout leaves behind.
LITTER = (
    "notebooks/.ipynb_checkpoints/start_here-checkpoint.ipynb",
    "notebooks/knockkit_runs/start_here.ipynb",
    "notebooks/candes_2018/Untitled.ipynb",
    "notebooks/start_here-Copy1.ipynb",
    "notebooks/private.csv",
    "data/private.csv",
)


def call(*command, cwd):
    """What the command prints. No variable may lead it back to this environment or a repository."""
    env = {name: text for name, text in os.environ.items() if not name.startswith(("PY", "GIT_"))}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """Both ways of installing name the same libraries, so the second finds them there."""
    folder = tmp_path_factory.mktemp("environment")
    call(sys.executable, "-m", "venv", "--without-pip", ".", cwd=folder)
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(scope="module", params=["wheel", "git"])
def programs(request, tmp_path_factory, environment):
    """The environment's folder of programs. Its source, a copy of the checkout, is gone."""
    folder = tmp_path_factory.mktemp(request.param)
    source, pip = folder / "source", (sys.executable, "-m", "pip")
    for name in call("git", "ls-files", "-zco", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, source / name)
    if request.param == "wheel":
        for name in LITTER:
            (source / name).parent.mkdir(exist_ok=True)
            (source / name).touch()
        call(*pip, "wheel", "--no-deps", source, cwd=folder)
        (package,) = folder.glob("*.whl")
    else:
        git = ("git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false")
        for arguments in (["init"], ["add", "."], ["commit", "-m", "Copy the checkout"]):
            call(*git, *arguments, cwd=source)
        package = f"git+{source.as_uri()}"

    options = ("--no-compile", "-c", ROOT / "constraints.txt")
    call(*pip, "--python", environment, "install", *options, package, cwd=folder)
    shutil.rmtree(source)
    yield environment / "bin"
    call(*pip, "--python", environment, "uninstall", "--yes", "knockkit", cwd=folder)
    shutil.rmtree(folder)


def test_the_course_ships_from_its_one_source(programs, tmp_path):
    code = "from knockkit.base.locations import ROOT; print(ROOT)"
    installed = Path(call(programs / "python", "-c", code, cwd=tmp_path).strip())
    assert installed.is_relative_to(programs.parent.resolve())
    shipped = {file.relative_to(installed) for file in installed.rglob("*") if file.is_file()}
    needed = [one.path for one in notebooks().values()]
    needed += [*PARAMETERS.glob("*.yaml"), *DATA.glob("published/*.csv"), *RECORDS.glob("*.ipynb")]
    needed += TIES.glob("*.json")
    assert {file.relative_to(ROOT) for file in needed} <= shipped
    assert not shipped & set(map(Path, LITTER))
    for file in shipped:
        assert (installed / file).read_bytes() == (ROOT / file).read_bytes(), file


def test_published_numbers_and_parameter_sets_are_found(programs, tmp_path):
    code = "from knockkit.datasets import *; print(load_published('candes_table_1').to_csv())"
    printed = call(programs / "python", "-c", code, cwd=tmp_path)
    assert printed.strip() == load_published("candes_table_1").to_csv().strip()
    listed = call(
        programs / "knockkit", "run", "start_here", "--list", "--size=paper", cwd=tmp_path
    )
    for name, value in notebooks()["start_here"].parameters("paper", {}).items():
        assert f"{name} = {value!r}\n" in listed


@pytest.mark.parametrize("programs", ["wheel"], indirect=True)
def test_start_here_runs(programs, tmp_path):
    assert "bmi" in call(programs / "knockkit", "run", "start_here", cwd=tmp_path)
    assert read_record(tmp_path / "knockkit_runs" / "start_here.ipynb")[1]
    page = (tmp_path / "knockkit_runs" / "start_here.html").read_text("utf-8")
    assert "data:image/png" in page and "The record's verdicts" in page


@pytest.mark.parametrize("programs", ["wheel"], indirect=True)
def test_an_edited_copy_shows_its_own_results_under_papermill(programs, tmp_path):
    call(programs / "knockkit", "notebooks", ".", "--student", cwd=tmp_path)
    file = tmp_path / "start_here.ipynb"
    file.write_text(file.read_text("utf-8").replace("(draws=50)", "(draws=2)"), "utf-8")
    call(programs / "papermill", file, "out.ipynb", "-p", "n_jobs", "1", cwd=tmp_path)
    executed = (tmp_path / "out.ipynb").read_text("utf-8")
    assert "This run's verdicts" in executed and "The record's verdicts" not in executed
    assert "with the record's numbers" not in executed


@pytest.mark.parametrize("name", ["table.csv", "table.xlsx"])
def test_select_finds_the_planted_variables(programs, name, tmp_path):
    table = pd.read_csv(DATA / "example.csv")
    (table.to_csv if name.endswith(".csv") else table.to_excel)(tmp_path / name, index=False)
    options = ("--response", "y", "--out", "found.csv", "--report", "found.html")
    call(programs / "knockkit", "select", name, *options, cwd=tmp_path)
    found = pd.read_csv(tmp_path / "found.csv").query("selected")["variable"]
    assert {"x2", "x6", "x11"} <= set(found)
    assert "x11" in (tmp_path / "found.html").read_text("utf-8")


@pytest.mark.parametrize("options", [[], ["--student"]], ids=["teacher", "student"])
def test_a_copy_is_the_same_as_from_the_checkout(programs, options, tmp_path):
    call(programs / "knockkit", "notebooks", ".", *options, cwd=tmp_path)
    files = [file for file in tmp_path.rglob("*") if file.is_file()]
    written = {file.relative_to(tmp_path).as_posix(): file.read_text("utf-8") for file in files}
    assert written == course(student=bool(options))
