import re

import numpy as np
import pandas as pd
import pytest
from bed_reader import to_bed

from knockkit.commands import select_genotypes
from knockkit.commands.cli import main


@pytest.fixture
def command(tmp_path):
    """Two chromosomes of 12 SNPs, 100 bases apart. y depends on 1:400 and 2:900."""
    rng, people = np.random.default_rng(0), [f"p{i}" for i in range(300)]
    X, age = rng.binomial(2, 0.4, (300, 24)).astype(float), rng.normal(size=300)
    traits = pd.DataFrame({"id": people, "age": age, "sex": rng.choice(["f", "m"], 300)})
    traits["y"] = X[:, 3] - X[:, 20] + age + 0.5 * rng.normal(size=300)
    traits[:4:-1].to_csv(tmp_path / "traits.csv", index=False)
    X[:, 0], X[9, 3] = 0, np.nan
    places = {"chromosome": [1] * 12 + [2] * 12, "bp_position": [*range(100, 1300, 100)] * 2}
    to_bed(tmp_path / "study.bed", X, {"iid": people, **places})
    files = [tmp_path / "study.bed", "--response-file", tmp_path / "traits.csv"]
    return ["select", "--response", "y", *map(str, files)]


def test_from_files_to_windows(command, tmp_path, capsys):
    out, page = tmp_path / "found.csv", tmp_path / "found.html"
    flags = ["--adjust", "age", "sex", "--width", "300", "600", f"--out={out}", f"--report={page}"]
    assert main([*command, *flags]) == 0
    table = pd.read_csv(out)
    best = table.sort_values("W").groupby("width").tail(2).sort_index()
    assert best["selected"].all() and table.groupby("width")["snps"].sum().tolist() == [23, 23]
    places = best[["width", "chromosome", "start", "end"]].to_numpy().tolist()
    assert places[:2] == [[300, 1, 300, 500], [300, 2, 900, 1100]]
    assert places[2:] == [[600, 1, 200, 500], [600, 2, 600, 1100]]
    for text in (" ".join(capsys.readouterr().out.split()), page.read_text("utf-8")):
        assert all(part in text for part in ("1 missing call", "not varying", "5 of 300 rows"))
    assert "image/svg" in text and "--width 300 --width 600" in text


def test_what_does_not_suit_genotypes_is_refused(command, capsys):
    for words, message in [
        (command[:4], "Add --response-file"),
        ([*command, "--unit", "sex"], "is for tables"),
        ([*command, "--width", "0"], "positive"),
        ([*command, "--adjust", "y"], "only one of"),
        ([*command[:3], command[-1], "--width", "9"], "is neither"),
    ]:
        assert main(words) == 2 and message in capsys.readouterr().err


@pytest.fixture
def given(command, monkeypatch):
    """The X and y that the command would analyse, and its notes."""

    def given(*flags, response=command[2], file=command[-1]):
        def stop(X, y, snps, **_):
            seen.extend([X, y])
            raise ValueError

        seen = []
        monkeypatch.setattr(select_genotypes, "select_regions", stop)
        main(["select", command[3], "--response-file", str(file), "--response", response, *flags])
        return seen

    return given


def test_plinks_codes_for_missing(command, given, capsys):
    status, sex = np.resize([1, 2, 0, -9, 1], 300), np.resize([0, *[1, 2] * 74, -9], 300)
    traits = pd.DataFrame({"IID": [f"p{i}" for i in range(300)], "y": status, "sex": sex})
    traits.assign(t=np.where(status < 0, -9, np.arange(300) / 7)).to_csv(command[-1], index=False)
    assert main([*command, "--width", "600"]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert "-9 was read as missing in 'y' (60 cells)" in said and "a 0 among 1 and 2" in said
    assert given()[1].tolist() == [1, 2, 1] * 60
    assert set(given("--adjust", "sex")[0]["sex"]) == {1, 2}
    assert given(response="t")[1].min() == 0 and len(given(response="t")[1]) == 240
    assert set(given("--family", "numeric")[1]) == {0, 1, 2}
    assert -9 in set(given("--missing", "NA")[1])


@pytest.mark.parametrize("header", ["FID IID y", "#FID IID y", ""])
@pytest.mark.parametrize("ids", [lambda i: (i - i % 2, i), lambda i: (i, 1), lambda i: (i, i)])
def test_files_of_families_and_individuals(command, given, tmp_path, header, ids):
    people = [" ".join(map("p{}".format, ids(i))) for i in range(300)]
    fam = [f"{who} 0 0 1 {i / 4 if i else 'NA'}" for i, who in enumerate(people)]
    (tmp_path / "study.fam").write_text("\n".join(fam))
    lines = [f"{who} {i / 4 if i else 'NA'}" for i, who in enumerate(people)]
    (tmp_path / "traits.csv").write_text("\n".join([header, lines[0], *lines[:0:-1]]).strip())
    found = [given(response="y" if header else "column 3")]
    if not header:
        found += [given("--no-header", response="column 3")]
        found += [given(response=n, file=tmp_path / "study.fam") for n in ("column 6", "phenotype")]
    for _, y in found:
        assert y.tolist() == [i / 4 for i in range(1, 300)]


@pytest.mark.parametrize("flag", ["--out", "--report"])
@pytest.mark.parametrize("end", [".bed", ".bim", ".fam"])
def test_no_file_that_is_read_is_written(command, tmp_path, capsys, flag, end):
    before = (file := tmp_path / f"study{end}").read_bytes()
    assert main([*command, flag, str(file)]) == 2 and file.read_bytes() == before
    assert "would overwrite the input" in capsys.readouterr().err


def test_a_chromosomes_name_cannot_steer_the_terminal(command, tmp_path, capsys):
    bim = tmp_path / "study.bim"
    bim.write_text(re.sub(r"(?m)^2\t", "\x1b[2Jb\x07\t", bim.read_text()))
    assert main([*command, "--width", "600"]) == 0
    said = capsys.readouterr().out
    assert "[2Jb" in said and "\x1b" not in said and "\x07" not in said
