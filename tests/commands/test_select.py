import os
import re
import shlex
from html import unescape

import numpy as np
import pandas as pd
import pytest

from knockkit.base.locations import DATA
from knockkit.cleaning import steps
from knockkit.commands.cli import main

HOSTILE = "=1+1<script>$x_$"


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(size=(120, 5)), columns=[HOSTILE, "dose", "age", "noise", "junk"])
    return X.assign(target=X.iloc[:, :3].sum(axis=1) + rng.normal(size=120) / 2).round(3)


@pytest.fixture
def table(frame, tmp_path):
    frame.to_csv(tmp_path / "table.csv", index=False)
    return tmp_path / "table.csv"


def select(file, *more):
    return main(["select", str(file), "--response", "TARGET", "--fdr", "0.5", *map(str, more)])


def test_from_a_table_to_a_table_and_a_report(table, tmp_path, monkeypatch):
    out, report = tmp_path / "new" / "out.csv", tmp_path / "report.html"
    assert select(table, "--ignore", "Junk", "--seed", 3, "--out", out, "--report", report) == 0
    assert out.read_text().startswith("variable,selected,")
    written = pd.read_csv(out, index_col="variable")
    assert written.index.tolist() == [f"'{HOSTILE}", "dose", "age", "noise"]
    assert written["selected"][:3].all() and set(written["format"]) == {1}
    page = report.read_text(encoding="utf-8")
    assert "<script" not in page and HOSTILE in unescape(page)
    assert "Ignored, as asked: 'junk'" in unescape(page) and str(tmp_path) not in page

    monkeypatch.chdir(tmp_path)
    command = shlex.split(unescape(re.search("<code>(.*)</code>", page)[1]))
    assert main([*command[1:], "--out", "again.csv"]) == 0
    assert (tmp_path / "again.csv").read_text() == out.read_text()


def test_an_untidy_file_gives_the_same_result_and_says_how_it_was_read(frame, table, capsys):
    untidy, one, other = (table.with_name(name) for name in ("untidy.txt", "1.csv", "2.csv"))
    untidy.write_text("Trial 7\n\n" + frame.to_csv(sep=";", decimal=","), encoding="utf-16")
    assert select(table, "--out", one) == select(untidy, "--ignore", "", "--out", other) == 0
    assert one.read_bytes() == other.read_bytes()
    printed = capsys.readouterr().out
    assert all(part in printed for part in ("'Trial 7'", "row numbers", "Decimal commas"))


def test_covariates_and_groups_from_a_chosen_sheet(frame, tmp_path, capsys):
    frame["twin"] = frame[HOSTILE] + frame.pop("junk") / 10
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        frame[:2].to_excel(book, sheet_name="Pilot")
        frame.to_excel(book, sheet_name="Trial")
    more = "--sheet", "Trial", "--adjust", "Age", "--group-above", 0.9
    assert select(tmp_path / "book.xlsx", *more, "--out", tmp_path / "out.csv") == 0
    assert "of 3 groups selected" in capsys.readouterr().out
    written = pd.read_csv(tmp_path / "out.csv", index_col="variable")
    assert np.isnan(written.loc["age", "q_value"]) and not written.loc["age", "selected"]
    assert written.loc["twin", "selected"]
    assert written.loc["twin", "group"] == f"'{HOSTILE} + twin"


def test_the_example_table_gives_its_planted_variables(tmp_path):
    out = tmp_path / "out.csv"
    assert main(["select", str(DATA / "example.csv"), "--response", "y", "--out", str(out)]) == 0
    assert {"x2", "x6", "x11"} <= set(pd.read_csv(out).query("selected")["variable"])


def test_a_stray_word_among_decimal_commas_is_pointed_out_by_its_line(frame, table, capsys):
    lines = frame.to_csv(sep=";", decimal=",", index=False).splitlines()
    lines[6] = "0,5;spilt;1;1;1;1"
    table.write_text("\n".join(["Trial 7", *lines]))
    assert main(["select", str(table), "--response", "dose"]) == 2
    message = capsys.readouterr().err
    assert re.search(r"'spilt' in line 8.*\b1 such cell", message)
    assert "Left out line 1" in message


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--ignore", "Nose"], "no column 'Nose'. Did you mean 'noise'?"),
        (["--adjust", "target"], "'target' may stand after only one"),
        (["--adjust", "age", "--ignore", "AGE"], "'age' may stand after only one"),
        (["--fdr", "10"], "--fdr must lie"),
        (["--group-above", "90"], "--group-above must be"),
        (["--seed", "-1"], "--seed must be"),
        (["--sheet", "One"], "not a workbook"),
        (["--encoding", "western"], "no known encoding"),
        (["--report", "."], "is a folder"),
        (["--report", "page.pdf"], "End the name with .html"),
    ],
)
def test_a_refusal_leaves_the_earlier_output(table, tmp_path, capsys, more, message):
    (tmp_path / "out.csv").write_text("earlier")
    assert select(table, "--out", tmp_path / "out.csv", *more) == 2
    assert message in capsys.readouterr().err
    assert (tmp_path / "out.csv").read_text() == "earlier"


def test_an_interrupted_report_leaves_the_earlier_table_too(table, tmp_path, monkeypatch):
    written = []

    def interrupt_the_second(descriptor):
        written.append(descriptor)
        if len(written) == 2:
            raise KeyboardInterrupt

    (tmp_path / "out.csv").write_text("earlier")
    monkeypatch.setattr(os, "fsync", interrupt_the_second)
    assert select(table, "--out", tmp_path / "out.csv", "--report", tmp_path / "page.html") == 130
    assert (tmp_path / "out.csv").read_text() == "earlier"
    assert sorted(file.name for file in tmp_path.iterdir()) == ["out.csv", "table.csv"]


@pytest.mark.parametrize("flag", ["--out", "--report"])
def test_the_input_is_never_overwritten(table, tmp_path, capsys, flag):
    (tmp_path / "link.csv").symlink_to(table)
    assert select(table, flag, tmp_path / "link.csv") == 2
    assert "would overwrite the input" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("change", "limit", "advice"),
    [
        (lambda t: t.assign(junk=t["age"] + t["junk"] / 10), None, "looks for a set that holds"),
        (lambda t: t.assign(target=t["junk"][::-1].to_numpy()), None, "the statistic in Python,"),
        (lambda t: t.assign(junk=["1", "2"] * 59 + ["3+"] * 2), None, "Bounds among numbers"),
        (lambda t: t.assign(target=[1, 2, 3] * 40), None, "add --family classes"),
        (lambda t: t.assign(id=range(120)), None, "name it after --numeric"),
        (lambda t: t.assign(id=[*range(60)] * 2), None, "after --unit"),
        (lambda t: t, "columns", "similar columns, or use Python"),
        (lambda t: t, "cells", "rows, or use Python"),
    ],
)
def test_advice_names_flags_not_arguments(frame, table, capsys, monkeypatch, change, limit, advice):
    change(frame).to_csv(table, index=False)
    if limit:
        limits = steps.BY_DEFAULT.limits._replace(**{limit: 3})
        monkeypatch.setattr(steps, "BY_DEFAULT", steps.BY_DEFAULT._replace(limits=limits))
    select(table, "--fdr", 0.05)
    said = " ".join("".join(capsys.readouterr()).split())
    assert advice in said
    assert not re.search("groups=|sampler=|astype|numeric=|units=|family=", said)


def test_the_flags_that_a_refusal_offers_get_past_it(frame, table, capsys):
    target = frame["target"].astype(object).mask(frame.index == 3, "no show")
    frame.assign(target=target, **{"-log p": np.inf}).to_csv(table, index=False)
    assert select(table) == 2
    message = capsys.readouterr().err
    assert "2 problems" in message
    assert select(table, *shlex.split(re.search("add: (.*)", message)[1])) == 0


def test_codes_named_as_categorical_are_found(frame, table, capsys):
    race = np.arange(120) % 3 + 1
    frame.assign(junk=race, target=frame["target"] + 9 * (race == 2)).to_csv(table, index=False)
    assert select(table, "--categorical", "JUNK") == 0
    assert re.search(r"^ *junk ", said := capsys.readouterr().out, re.MULTILINE)
    assert "'junk' (3 labels)" in " ".join(said.split())


def test_the_methods_paragraph_tells_of_copied_rows(frame, table, tmp_path):
    pd.concat([frame, frame]).to_csv(table, index=False)
    assert select(table, "--report", tmp_path / "r") == 0
    assert f"within each of {len(frame)} units" in (tmp_path / "r").read_text(encoding="utf-8")


def test_a_library_with_no_room_to_load_gets_our_message(table, capsys, monkeypatch):
    def load(*_, **__):
        try:
            raise OSError("libllvmlite.so: failed to map segment from shared object")
        except OSError:
            raise OSError("Could not find/load shared object file") from None

    monkeypatch.setattr("knockkit.api.pipeline.select", load)
    assert select(table) == 2 and "The memory ran out" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "flags", "values"),
    [
        ("CNSR", [0, 0, 1], ["0"]),
        ("survived", [False, False, True], ["false"]),
        ("status", [1, 2, 0], ["1", "2.0"]),
        ("status", ["Progressed", "DEATH", "ongoing"], ["progressed", "Death"]),
        ("status", [-1, -1, 1], ["-1"]),
    ],
)
def test_event_value_says_what_an_event_is(frame, table, capsys, name, flags, values):
    frame["target"], one, other = np.exp(frame["target"]), *map(table.with_name, ("1.csv", "2.csv"))
    frame.assign(died=[1, 1, 0] * 40).to_csv(table, index=False)
    assert select(table, "--event", "died", "--out", one) == 0
    assert "1 was read as an event, and 0" in " ".join(capsys.readouterr().out.split())
    frame.assign(**{name: flags * 40}).to_csv(table, index=False)
    assert select(table, "--event", name, "--event-value", *values, "--out", other) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert one.read_text() == other.read_text() and "as asked" in said and "Warning" not in said
    assert select(table, "--event", name, "--event-value", "7") == 2
    assert "holds only" in capsys.readouterr().err
    assert select(table, "--event-value", "7") == 2
