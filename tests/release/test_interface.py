"""A program written against a release keeps working. Additions are free."""

import json
from pathlib import Path

import pytest

from knockkit.runs.catalog import notebooks
from tests.release.interface import breaks, describe, describe_commands, flag_breaks, resolve

RELEASES = {
    file.parent.name: json.loads(file.read_text("utf-8"))
    for file in sorted(Path(__file__).parent.glob("*/interface.json"))
}
FIRST = RELEASES["d42a268"]
every_release = pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)


def name_breaks(names):
    for name, described in names.items():
        try:
            value = resolve(name)
        except (ImportError, AttributeError) as error:
            yield f"{name} is gone ({error})"
        else:
            yield from breaks(described, describe(value), name)


@every_release
def test_exports(release):
    for module, names in release["exports"].items():
        assert set(names) <= set(resolve(module).__all__)


@pytest.mark.parametrize("commit", RELEASES)
def test_every_module_imports_by_its_old_path(commit):
    for name in (Path(__file__).with_name(commit) / "modules.txt").read_text("utf-8").split():
        assert resolve(name)


@every_release
def test_names_and_their_arguments(release):
    assert not (found := [*name_breaks(release["names"])]), "\n".join(found)


@every_release
def test_commands_and_their_flags(release):
    assert not (found := [*flag_breaks(release["commands"], describe_commands())]), "\n".join(found)


@every_release
def test_notebooks_take_their_parameters_at_each_size(release):
    for name, was in release["notebooks"].items():
        for size in was["sizes"]:
            now = notebooks()[name].parameters(size, was["parameters"])
            assert json.loads(json.dumps(now)).items() >= was["parameters"].items()


def described(source):
    namespace = {"__name__": "knockkit.example"}
    exec(f"def f({source}): pass", namespace)
    return describe(namespace["f"])


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        ("X, y, *, fdr=0.1", None),
        ("X, y=None, z=0, *, new=None, fdr=0.1", None),
        ("X, y, fdr=0.1", None),
        ("X, y", "fdr is gone"),
        ("X, response=None, *, fdr=0.1", "y is gone"),
        ("y, X, *, fdr=0.1", "X has moved"),
        ("X, *, y, fdr=0.1", "y was POSITIONAL_OR_KEYWORD and is KEYWORD_ONLY"),
        ("X, /, y, *, fdr=0.1", "X was POSITIONAL_OR_KEYWORD and is POSITIONAL_ONLY"),
        ("X, y, *, fdr=0.2", "the default of fdr was 0.1 and is 0.2"),
        ("X, y, *, fdr", "the default of fdr was 0.1 and is gone"),
        ("X, y, *, fdr=0.1, new", "new is new and has no default"),
    ],
)
def test_a_changed_argument_is_seen_and_an_addition_is_not(arguments, why):
    found = breaks(described("X, y, *, fdr=0.1"), described(arguments), "f")
    assert next(found, None) == (why and f"f: {why}")


@pytest.mark.parametrize(
    ("owner", "member"),
    [
        ("knockkit.stepup", "by_qvalues"),
        ("knockkit:Selection", "plot"),
        ("knockkit.studies:designs", "ar1"),
    ],
)
def test_a_lost_name_is_seen(owner, member, monkeypatch):
    monkeypatch.delattr(resolve(owner), member)
    assert any(f"{member} is gone" in found for found in name_breaks(FIRST["names"]))


def test_a_changed_flag_is_seen_and_an_optional_new_one_is_not():
    old, flag = FIRST["commands"], "knockkit run --size"

    def found(name=flag, **changes):
        return [*flag_breaks(old, old | {name: old[flag] | changes})]

    assert found("knockkit run --new") == found(choices=[*old[flag]["choices"], "new"]) == []
    assert found("knockkit run --new", required=True) == ["knockkit run --new is newly required"]
    assert found(choices=["quick"]) == [f"{flag} has fewer choices"]
    assert found(default="'paper'") == [f"{flag}: default was 'quick' and is 'paper'"]
    assert [*flag_breaks({flag: old[flag]}, {})] == [f"{flag} is gone"]
