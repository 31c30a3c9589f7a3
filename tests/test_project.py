import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.version import Version

from knockkit import __version__
from knockkit.base.locations import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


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
    declared = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["data"]
    assert versions(declared) == versions(line for line in lines if not line.startswith("#"))


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == PROJECT["version"] == __version__
    assert citation["license"] == PROJECT["license"]
