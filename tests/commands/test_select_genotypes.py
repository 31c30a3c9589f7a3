import numpy as np
import pandas as pd
import pytest
from bed_reader import to_bed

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
