"""What the tests and the docstrings' examples share."""

import gc
import os
import re
import sys
from pathlib import Path

import matplotlib
import pooch
import pytest
from hypothesis import settings
from nbformat import v4

from knockkit.commands.cli import main

# These need a browser and the book, or PyPI: make test-browser, make test-install.
collect_ignore = ["tests/browser", "tests/install"]

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# With this variable set, no loader downloads: a file is there, or its test is skipped.
os.environ["KNOCKKIT_DATA"] = str(
    Path(os.environ.get("KNOCKKIT_DATA") or pooch.os_cache("knockkit")).resolve()
)
for variable in ("KNOCKKIT_REPLICATES", "KNOCKKIT_SCHEDULER"):
    os.environ.pop(variable, None)
# Or each of the many processes that the tests start would compile the package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")


def pytest_collection_finish():
    """The libraries are loaded for good, so the collector need not walk them again and again."""
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"Skipped under --no-skips: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def close_figures():
    """Figures that tests leave open would add up, until matplotlib warns in some other test."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(scope="session")
def real_data():
    """Calls a loader, and skips the test if its file is not at hand."""

    def load(loader, *arguments, **options):
        try:
            return loader(*arguments, **options)
        except FileNotFoundError:
            pytest.skip("needs real data: run `knockkit data`, or set KNOCKKIT_DATA")

    return load


@pytest.fixture
def run_quickly(tmp_path, capsys):
    """Runs a notebook of the course at its quick size, and gives the executed file."""

    def run(notebook):
        failed = main(["run", str(notebook), "-p", "n_jobs", "1", "--out", str(tmp_path / "out")])
        message = capsys.readouterr().err
        if missing := re.search(r"The data file \S+ is not available", message):
            pytest.skip(f"{missing[0]}: run `knockkit data`, or set KNOCKKIT_DATA")
        assert not failed, message
        (executed,) = (tmp_path / "out").glob("*.ipynb")
        return executed

    return run


@pytest.fixture
def write_notebook(tmp_path):
    """Writes a notebook of a title, a parameters cell and the given code cells."""

    def write(*sources, parameters="size = 1", name="small"):
        cells = [
            v4.new_markdown_cell("# A small notebook"),
            v4.new_code_cell(parameters, metadata={"tags": ["parameters"]}),
            *(v4.new_code_cell(source, metadata={"tags": ["headline"]}) for source in sources),
        ]
        kernel = {"name": "python3", "display_name": "Python", "language": "python"}
        file = tmp_path / f"{name}.ipynb"
        file.write_text(v4.writes(v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})))
        return file

    return write
