"""Variables in rows, a response in a second file, and no header."""

import numpy as np
import pandas as pd
import pytest

from knockkit.commands.cli import main
from knockkit.tables.joined import read_joined
from knockkit.tables.reader import as_options, read_table

GENES = "gene,1.10,007,1.1\nTP53,0.5,1.5,2.5\nMYC,1,2,3\n"


@pytest.fixture
def join(tmp_path):
    def join(first, second, wanted=("y",), **options):
        (tmp_path / "x").write_bytes(first if isinstance(first, bytes) else first.encode())
        (tmp_path / "y").write_text(second)
        return read_joined(tmp_path / "x", tmp_path / "y", wanted, as_options(**options))

    return join


@pytest.mark.parametrize(
    "content",
    [
        GENES,
        GENES.removeprefix("gene"),
        GENES.removeprefix("gene,"),
        "#1.2\n2,3\ngene,about,1.10,007,1.1\nTP53,guards,0.5,1.5,2.5\nMYC,drives,1,2,3\n",
        pd.DataFrame(
            {"1.10": [0.5, 1], "007": [1.5, 2], "1.1": [2.5, 3]}, index=["TP53", "MYC"]
        ).to_parquet(),
    ],
    ids=["named", "unnamed", "as in R", "GCT", "Parquet"],
)
def test_genes_in_rows_meet_their_response_by_name(join, content):
    table = join(content, ",age,sample,y\n0,5,1.1,30\n1,6,1.10,10\n2,7,007,20\n", transpose=True)
    assert table.to_dict("list") == {"TP53": [0.5, 1.5, 2.5], "MYC": [1, 2, 3], "y": [10, 20, 30]}
    assert table.index.tolist() == ["1.10", "007", "1.1"]


def test_a_row_of_labels_and_a_repeated_gene(read):
    table = read("gene,a,b,c\nkind,ALL,AML,ALL\nMYC,1,2,3\nMYC,4,5,7\n", transpose=True)
    assert table.loc["b"].to_dict() == {"kind": "AML", "MYC": 2, "MYC (2)": 5}


def test_row_numbers_never_outrank_names(join):
    table = join("gene,1,2,3\nMYC,5,6,8\n", ",id,y\n1,3,30\n2,1,10\n3,2,20\n", transpose=True)
    assert table["y"].tolist() == [10, 20, 30]


def test_samples_in_rows_and_one_without_a_response(join):
    first, second = (
        ",id,a,b\n0,p,1,2\n1,q,2,4\n2,r,3,1\n",
        "ID,y,sex,z\nr,3,f,0\np,1,m,0\ns,9,m,0\n",
    )
    table = join(first, second, ["Y", "sex", "a"])
    assert list(table) == ["a", "b", "y", "sex"]
    np.testing.assert_array_equal(table["y"], [1, np.nan, 3])
    assert table.attrs["notes"][-1].startswith("Warning: y has no row for 1 of 3 samples: 'q'")


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("id,a\np-1,1\np-2,2\n", "id,y\np.1,1\np.2,2\n", "such as 'p-1', 'p-2'.* has 'p.1'"),
        ("id,a\np,1\nq,2\n", "id,y\np,1\nq,2\np,3\n", "several rows for 'p'"),
        ("id,a\n1,1\n2,2\n", "k,m,y\n1,2,5\n2,1,6\n", "each of 'k', 'm' could"),
        ("id,y\np,1\nq,2\n", "id,y\np,1\nq,2\n", "Both .* have 'y'"),
        (",a\n0,0.5\n1,0.7\n", ",y\n0,1\n1,2\n", "a name of its own"),
    ],
)
def test_a_doubtful_join_is_refused(join, first, second, message):
    with pytest.raises(ValueError, match=message):
        join(first, second)


def test_no_header_keeps_the_first_row(read):
    table = read("A title\n0.5,3,x\n0.7,2,y\n0.1,2,y\n", header=False)
    assert table.loc[2].to_dict() == {"column 1": 0.5, "column 2": 3, "column 3": "x"}


def test_the_flags_give_one_result(tmp_path, monkeypatch, capsys):
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(size=(60, 4)), index=rng.permutation(900)[:60])
    X = X.set_axis([f"column {j}" for j in range(1, 5)], axis="columns")
    y = (X["column 2"] + rng.normal(size=60) / 2).rename("-logP")
    monkeypatch.chdir(tmp_path)
    X.T.to_csv("genes.csv")
    y.sort_index().to_csv("y.csv")
    X.assign(y=y).to_csv("bare.csv", header=False, index=False)
    joined = ["select", "genes.csv", "--transpose", "--response-file=y.csv", "--response", "-logP"]
    assert main([*joined, "--out", "1.csv"]) == 0
    assert main(["select", "bare.csv", "--no-header", "--response=column 5", "--out=2.csv"]) == 0
    assert (tmp_path / "1.csv").read_text() == (tmp_path / "2.csv").read_text()
    assert "column 2,True" in (tmp_path / "1.csv").read_text()
    assert main([*joined, "--out", "y.csv"]) == 2 and "would overwrite" in capsys.readouterr().err

    monkeypatch.setattr("knockkit.api.pipeline.select", lambda *_, **__: np.empty(2**58))
    assert main(joined) == 2 and "The memory ran out. Close" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("header", "names"), [("'age'\t'vote'", ["age", "vote"]), ("'age'\t5'", ["'age'", "5'"])]
)
def test_single_quotes_around_every_name_are_not_part_of_it(header, names, tmp_path):
    (file := tmp_path / "table.txt").write_text(f"{header}\n36\t1\n20\t0\n")
    assert read_table(file).columns.tolist() == names


ROWS, READ = "a,b,c\n1,2,3\n4,5,7\n6,8,9\n", {"a": [1, 4, 6], "b": [2, 5, 8], "c": [3, 7, 9]}
IMPORTS = ",".join(f'"{{""ImportId"":""QID{i}""}}"' for i in range(3))


@pytest.mark.parametrize(
    "content",
    [
        ROWS.replace("\n", f"\nHow old?,How tall?,How heavy?\n{IMPORTS}\n", 1),
        ROWS.replace("\n", "\nage,height,weight\nyears,cm,kg\n", 1),
        "^DATASET = D\n"
        + "!note = a, b, c\n" * 200
        + f"#a = x\n!d_table_begin\n{ROWS}!d_table_end\n",
        f'!Series_title,"t"\n\n!Sample_id,1,2\n!matrix_table_begin\n{ROWS}!matrix_table_end\n',
        "## made by a program, 1, 2\n" * 200 + ROWS,
        ROWS + ",Source:,our own\n",
        ROWS + "Source:,WHO,2020\n\n* estimated, roughly\n",
        ROWS + "All values are means, rounded\n",
    ],
    ids=["survey", "units", "SOFT", "series matrix", "comments", "cells", "a year", "a comma"],
)
def test_what_stands_around_the_data_is_left_out_with_a_note(read, content):
    table = read(content)
    assert table.to_dict("list") == READ and "Left out" in table.attrs["notes"][0]
    lines = content.split("\n")
    assert [lines[line - 1] for line in table.index] == ROWS.split()[1:]


def test_a_survey_of_words_and_a_cut_file_of_geo(read):
    table = read(f"a,b,c\nWho?,Why?,How?\n{IMPORTS}\nx,y,z\nu,v,w\n")
    assert table["a"].tolist() == ["x", "u"]
    with pytest.raises(ValueError, match="so it is cut"):
        read(f"!note\n!matrix_table_begin\n{ROWS}")


def test_what_describes_a_gene_is_no_sample_and_a_last_row_of_labels_stays(read):
    counts = "Geneid,Chr,Start,End,Strand,Length,p,q\ng,1,5,9,+,4,7,8\nh,2,3,9,-,6,1,2\n"
    assert read(counts, transpose=True).index.tolist() == ["p", "q"]
    assert read(GENES + "kind,ALL,AML,ALL\n", transpose=True)["kind"].tolist()[1] == "AML"
