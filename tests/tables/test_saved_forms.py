"""One table, saved in many ways."""

import bz2
import gzip
import io
import lzma
import unicodedata

import numpy as np
import openpyxl
import pandas as pd
import pytest

from knockkit.tables import bulk, find_column, grid, packing

TABLE = pd.DataFrame(
    {
        "größe": [1.5, -2.25, 1234.5, 0.1 + 0.7, 7.0, 1.234],
        "count": [1200, 3, 45, 12000, 5, 6],
        "home town": ["Zürich", "New York", "Köln; Rhein", "Zürich", "Lyon, Rhône", "Köln"],
        "when": pd.date_range("2024-01-02", periods=6, freq="5D"),
        "ok": [True, False] * 3,
        "y": [0.1, np.nan, 0.3, -0.4, 0.5, 0.6],
    }
)
CLEAN = TABLE.to_csv(index=False, lineterminator="\n")
HEADER, BODY = CLEAN.split("\n", 1)
GERMAN = TABLE.to_csv(index=False, sep=";", decimal=",", lineterminator="\n")
FROM_R = TABLE.set_axis(list("abcdef")).to_csv(sep=" ", index_label=False, na_rep="NA")

FORMS = {
    "clean": (CLEAN, None),
    "tabs": (TABLE.to_csv(index=False, sep="\t"), None),
    "bars": (TABLE.to_csv(index=False, sep="|"), None),
    "spaces": (TABLE.to_csv(index=False, sep=" "), None),
    "all quoted": (TABLE.to_csv(index=False, quoting=1), None),
    "byte-order mark": (CLEAN.encode("utf-8-sig"), None),
    "UTF-16": (CLEAN.encode("utf-16"), None),
    "UTF-16 unmarked": (CLEAN.encode("utf-16-be"), None),
    "UTF-32": (CLEAN.encode("utf-32"), None),
    "decomposed accents": (unicodedata.normalize("NFD", CLEAN), None),
    "gzip": (gzip.compress(CLEAN.encode()), None),
    "bzip2": (bz2.compress(CLEAN.encode()), None),
    "xz": (lzma.compress(CLEAN.encode()), None),
    "line ends": (CLEAN.replace("\n", "\r", 2).replace("\n", "\r\n", 2).rstrip(), None),
    "stray spaces": (GERMAN.replace(";1", "; \xa01").replace("\n", "\xa0 \n"), "Decimal commas"),
    "minus sign": (CLEAN.replace("-2.", "\u22122."), None),
    "Windows": (CLEAN.encode("cp1252"), "cp1252, as in 'größe'. If that is garbled"),
    "one Windows byte": (CLEAN.encode().replace("ô".encode(), b"\xf4"), "not all UTF-8"),
    "German": (GERMAN, "Decimal commas were read in columns 'größe', 'y'"),
    "German thousands": (
        GERMAN.replace("1234,5", "1.234,5").replace(";1200;", ";1.200;"),
        "A point was read as a separator of thousands in column 'count'",
    ),
    "French thousands": (GERMAN.replace("1234,5", "1\u202f234,5"), "Decimal commas"),
    "English thousands": (CLEAN.replace("12000", '"12,000"'), "A comma was read as a separator"),
    "sep line": ("sep=:\n" + TABLE.to_csv(index=False, sep=":"), "names the separator, ':'"),
    "title": ("Trial 7, a first look\n\n" + CLEAN, "line 1: a title"),
    "padded title": ("Trial;;;;;\nRows;6;;;;\n;;;;;\n" + GERMAN, "lines 1, 2: a title"),
    "wordy title": ("# a, b, c, d, e, f, g, h\n" + CLEAN, "line 1: a title"),
    "units": (f"{HEADER}\ncm,1,,,,kg\n{BODY}".replace(",1,", ",pieces,"), "line 2: units"),
    "empty rows": (f"{HEADER}\n\n,,,,,\n{BODY}", "lines 2, 3: empty"),
    "names again": (f"{CLEAN}{HEADER}\n", "line 8: the columns' names again"),
    "total": (CLEAN + "Total,13259,,,,1.1\nSource: us\n", "lines 8, 9: a total"),
    "trailing separators": (CLEAN.replace("\n", ",,\n"), "columns 7, 8: empty"),
    "separators after values": (HEADER + "\n" + BODY.replace("\n", ",\n"), None),
    "pandas index": (TABLE.to_csv(), "row numbers or row names ('0', '1', '2', ...)"),
    "pandas index twice": (
        pd.read_csv(io.StringIO(TABLE.to_csv()), dtype=str).to_csv(),
        "column 2",
    ),
    "R row names": (FROM_R, "row names ('a', 'b', 'c', ...)"),
    "R aligned": (FROM_R.replace(" 0.", " \t  0."), "'NA' was read as missing in column 'y'"),
}


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("fewest", [0, np.inf], ids=["in bulk", "by cells"])
def test_every_form_gives_the_same_table_and_says_what_it_took(read, monkeypatch, form, fewest):
    monkeypatch.setattr(bulk, "FEWEST_CELLS", fewest)
    content, note = FORMS[form]
    table = read(content)
    pd.testing.assert_frame_equal(table.reset_index(drop=True), TABLE, check_exact=True)
    assert note in " ".join(table.attrs["notes"]) if note else table.attrs["notes"] == ()


def test_a_workbook_gives_the_same_table(read):
    TABLE.to_excel(content := io.BytesIO(), startrow=2, startcol=1)
    expected = TABLE.set_axis(pd.Index(range(4, 10), name="row"))
    pd.testing.assert_frame_equal(read(content.getvalue()), expected, check_exact=True)


def test_a_stored_number_has_no_decimal_mark_to_doubt(read):
    table = read(workbook(data=[["a", "b"], [1.234, "1,5"], [2.345, "1,234"], [3, 1.234]]))
    assert table.to_dict("list") == {"a": [1.234, 2.345, 3], "b": [1.5, 1.234, 1.234]}


def test_several_filled_sheets_need_a_choice(read):
    content = workbook(First=[["a", "b"], [1, 2]], Second=[["a", "b"], [3, 4]])
    with pytest.raises(ValueError, match=r"2 filled sheets: 'First', 'Second'.* --sheet"):
        read(content)
    with pytest.raises(ValueError, match=r"no sheet 'Secnd'\. Did you mean 'Second'"):
        read(content, sheet="Secnd")
    table = read(content, sheet="second")
    assert table["a"].tolist() == [3] and table.attrs["notes"] == ("The sheet 'Second' was read.",)


def test_a_formula_without_a_value_is_not_taken_for_missing(read):
    table = read(workbook(data=[["=1+1", "b"], [1, 2], [3, "=A3*2"], [5, 6], [7, 8]]))
    assert table.to_dict("list") == {"=1+1": [1, 3, 5, 7], "b": ["2", "=A3*2", "6", "8"]}
    assert "Warning: The workbook stores no value for 2 formulas" in table.attrs["notes"][1]


def test_another_code_page_is_doubted_and_can_be_named(read):
    content = "возраст;вес\n1;2\n".encode("cp1251")
    assert read(content).attrs["notes"][0].startswith("Warning: The file is not UTF-8")
    assert list(read(content, encoding="cp1251")) == ["возраст", "вес"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('a,"b\nin cm"\n1,"x\r\ny, z"\n', {"a": [1], "b in cm": ["x\ny, z"]}),
        ("a, cm;b, kg\n1,5;2,5\n3,5;4,5\n", {"a, cm": [1.5, 3.5], "b, kg": [2.5, 4.5]}),
        ("a,b\n1,x;y\n2,z;y\n", {"a": [1, 2], "b": ["x;y", "z;y"]}),
        ("My own title\na, b, c\n1, 2, 3\n", {"a": [1], "b": [2], "c": [3]}),
        ("tag,arm\nx,Group 1\nz,Group 2\n", {"tag": ["x", "z"], "arm": ["Group 1", "Group 2"]}),
        ("a b\n1,5 2,5\n3,5 4,5\n", {"a": [1.5, 3.5], "b": [2.5, 4.5]}),
        ("My title\na\tb\n1\t2\n", {"a": [1], "b": [2]}),
        ("Trial, June\n\na,b,c\n1,x,y\n", {"a": [1], "b": ["x"], "c": ["y"]}),
        ("Trial of 2024\n\ta\tb c\n0\t1\t2\n", {"a": [1], "b c": [2]}),
        ("# a b\n1.0e+00 2.0e+00\n", {"a": [1], "b": [2]}),
        ("400,402,y\n1,2,3\n4,6,5\n", {"400": [1, 4], "402": [2, 6], "y": [3, 5]}),
        ("0,1,2\n4,6,5\n", {"0": [4], "1": [6], "2": [5]}),
        ("Rows,1\nid,a,y\np,1,2\nq,3,4\n", {"id": ["p", "q"], "a": [1, 3], "y": [2, 4]}),
        (",a\n0.5,1\n0.7,2\n", {"column 1": [0.5, 0.7], "a": [1, 2]}),
        ("a,,y\n1,2,3\n", {"a": [1], "column 2": [2], "y": [3]}),
        ("kind,y\nmean,1\nmean,2\n", {"kind": ["mean", "mean"], "y": [1, 2]}),
        ("id,a\np,oops\nq,1\nr,2\n", {"id": ["p", "q", "r"], "a": ["oops", "1", "2"]}),
    ],
)
def test_what_only_looks_like_another_layout(read, content, expected):
    assert read(content).to_dict("list") == expected


def test_an_unlabelled_total_is_pointed_out(read):
    assert "holds the sums" in read("a,b\n1,2\n3,4\n5,7\n9,13\n").attrs["notes"][0]
    assert read("a,b\n1,2\n3,4\n5,7\n9,12\n").attrs["notes"] == ()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "It is empty"),
        ("a,b\n", "no table below line 1"),
        ("a\n1\n2\n", "only one column"),
        ("0.5,3,1\n0.7,2,2\n", "No row above the numbers names the columns"),
        ("a,b\n1,2\n1,2,5\n3,4\n", "Line 3 has 3 values, but line 1 names 2"),
        ("a,b,c\n1,2,3\n4,5,6\n7,8", "Line 4 has 2 values"),
        ("a,b\n0.5,1,2\n0.7,3,4\n", "Line 2 has 3 values"),
        ("blood pressure y\n1 2\n3 4\n", "Line 2 has 2 values, but line 1 names 3"),
        ('a,b\n1,x\n2,"y\n3,z\n', "quotation mark on line 3 is not closed"),
        ("a;b\n1.234;1\n567;2\n", "'1.234' in column 'a', line 2, may be 1.234 or 1234.*--decimal"),
        ('a,b\n5,1\n"1,234",2\n', "line 3, may be 1234 or 1.234"),
        (b"a,b\n1,\0\0\0", "line 2 has a zero byte"),
        (b"\xd0\xcf\x11\xe0", r"an \.xls workbook, but is damaged"),
        (b"PK\x03\x04", "damaged workbook"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "incomplete gzip"),
        (CLEAN.encode("utf-16")[:-1], "not valid utf-16"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_a_doubtful_file_is_refused_with_the_cause(read, content, message):
    with pytest.raises(ValueError, match=f"Cannot read .*table.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(("limit", "value"), [("MOST_BYTES", 5000), ("MOST_CELLS", 1000)])
def test_limits_hold_for_what_is_packed_too(read, monkeypatch, limit, value):
    text = "a,b\n" + "1,2\n" * 2000
    monkeypatch.setattr(grid, limit, value)
    assert len(read(CLEAN)) == 6
    for content in (text, gzip.compress(text.encode()), workbook(data=[[1, 2]] * 600)):
        with pytest.raises(ValueError, match=r"too large.* Save only the columns"):
            read(content)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_far_past_a_limit_is_refused_from_its_start(read, monkeypatch, pack):
    rows = pd.DataFrame(np.random.default_rng(0).normal(size=(10_000, 4))).to_csv(index=False)
    monkeypatch.setattr(packing, "PIECE", 50_000)
    monkeypatch.setattr(grid, "MOST_CELLS", 40_010)
    assert read(pack(rows.encode())).shape == (10_000, 4)
    monkeypatch.setattr(grid, "MOST_CELLS", 5000)
    with pytest.raises(ValueError, match="too large"):
        read(pack(rows.encode() + b"\0 would be refused as damage, had it been reached"))


def test_running_out_of_memory_names_the_file_and_the_way_out(read, monkeypatch):
    monkeypatch.setattr("knockkit.tables.reader.decode", lambda *_: np.empty(2**58))
    with pytest.raises(MemoryError, match=r"ran out while reading .*table.csv.*save only"):
        read(CLEAN)


def test_an_exact_name_wins_and_a_loose_one_must_be_unique():
    table = pd.DataFrame(columns=["age", "Age", "GRÖSSE"])
    assert [find_column(table, name) for name in ("Age", " größe")] == ["Age", "GRÖSSE"]
    with pytest.raises(ValueError, match=r"more than one column named 'AGE'.* exactly"):
        find_column(table, "AGE")
    with pytest.raises(ValueError, match=r"no column 'grosse'\. Did you mean 'GRÖSSE'"):
        find_column(table, "grosse")
