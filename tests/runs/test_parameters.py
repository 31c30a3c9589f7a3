import pytest

from knockkit.commands.cli import main
from knockkit.runs.parameters import check_parameters, read_parameters


@pytest.mark.parametrize(
    ("default", "given", "expected"),
    [
        (True, "false", False),
        (False, "True", True),
        (1, "1e3", 1000),
        (1, "010", 10),
        (0.5, 1, 1.0),
        ("a", "no", "no"),
        ([1], "5", [5]),
        ([1, 2.5], "[1, 1e-3]", [1.0, 0.001]),
        (["a"], "sdp, no", ["sdp", "no"]),
        (["a"], "(sdp, no)", ["sdp", "no"]),
        ([], "1.10", ["1.10"]),
        ([], "[NO, 007, 'a, b', dose [mg]]", ["NO", "007", "a, b", "dose [mg]"]),
        ([], "weight (kg, dry),a: b,#3", ["weight (kg, dry)", "a: b", "#3"]),
        ([], "[Na],[K]", ["[Na]", "[K]"]),
        ([], "(Intercept)", ["(Intercept)"]),
        ([], "(a),(b)", ["(a)", "(b)"]),
        ([], "[]", []),
    ],
)
def test_values_take_the_type_of_their_default(default, given, expected):
    assert repr(check_parameters({"x": given}, {"x": default})["x"]) == repr(expected)


@pytest.mark.parametrize(
    ("default", "given"),
    [(True, 2), (1, True), (1, "1:30"), (1, 0.5), (0.5, "nan"), ([1], "[]"), ([1], "a"), (1, "{")],
)
def test_other_types_are_refused(default, given):
    with pytest.raises(ValueError, match="'x' must be"):
        check_parameters({"x": given}, {"x": default})


def test_names_stay_text_from_a_flag_and_from_a_file(tmp_path, capsys):
    (tmp_path / "set.yaml").write_text("sheet: 2.10\nignore: [NO, 1.10, 010]\nfdr: 0.20\n")
    given = ["-p", "response", "-logP", "-p", "covariates", "-p", "-f", str(tmp_path / "set.yaml")]
    assert main(["run", "your_data", *given, "--list"]) == 0
    listed = {line.strip() for line in capsys.readouterr().out.splitlines()}
    assert {"response = '-logP'", "covariates = ['-p']", "sheet = '2.10'", "fdr = 0.2"} <= listed
    assert "ignore = ['NO', '1.10', '010']" in listed


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "set.yaml").write_text("# knockkit parameters, format 2\nseed: 1\n")
    with pytest.raises(ValueError, match="Upgrade knockkit"):
        read_parameters(tmp_path / "set.yaml")
