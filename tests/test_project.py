import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.version import Version

from knockkit import __version__
from knockkit.base.locations import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
DECLARED = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["data"]
COLAB = {
    "numpy": "2.0.2",
    "pandas": "2.2.3",
    "scikit-learn": "1.6.1",
    "matplotlib": "3.10.0",
    "ipykernel": "6.17.1",
    "ipywidgets": "7.7.1",
}


def versions(requirements):
    return {
        one.name: [Version(bound.version) for bound in one.specifier]
        for one in map(Requirement, requirements)
    }


def test_the_conda_environment_lists_the_same_dependencies():
    python, *packages, _, _ = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == f"python{PROJECT['requires-python']}"
    assert packages == PROJECT["dependencies"]


def test_the_lower_bounds_are_the_oldest_versions_tested():
    lines = (ROOT / "constraints-oldest.txt").read_text().splitlines()
    tested = versions(line for line in lines if not line.startswith("#"))
    assert versions(DECLARED).items() <= tested.items()


def test_an_install_keeps_what_colab_holds():
    allowed = {one.name: one.specifier for one in map(Requirement, DECLARED)}
    assert [name for name, version in COLAB.items() if version not in allowed[name]] == []


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == PROJECT["version"] == __version__
    assert citation["license"] == PROJECT["license"]
