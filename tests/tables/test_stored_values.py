"""Values that a format stores in a way of its own, and files that claim more than they hold."""

import datetime
import io
import re
import struct
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
from pyarrow import feather, parquet

from knockkit.tables import bulk, grid, read_table

NA, LONG = -(2**31), [1234567890123456001, 1234567890123456002]


def ints(*values):
    return struct.pack(f">{len(values)}i", *values)


def pairs(**named):
    """A pairlist in R's serialization, from R Internals, Section 1.8."""
    links = (ints(0x402, 1) + char(name) + value for name, value in named.items())
    return b"".join(links) + ints(254)


def char(text):
    stored = text if isinstance(text, bytes | None) else text.encode()
    return ints(9, -1) if text is None else ints(9, len(stored)) + stored


def r(values, **attributes):
    """An R vector: of doubles, integers, strings or, from a tuple, other vectors."""
    if isinstance(values, tuple):
        kind, body = 19, b"".join(values)
    elif isinstance(values, np.ndarray):
        kind, body = 14, values.astype(values.dtype.newbyteorder(">")).tobytes()
    elif isinstance(values[0], int):
        kind, body = 13, ints(*values)
    else:
        kind, body = 16, b"".join(map(char, values))
    named = {name.rstrip("_"): value for name, value in attributes.items()}
    return ints(kind | 0x200 * bool(named), len(values)) + body + (pairs(**named) if named else b"")


def rds(names, *columns, encoding=b"UTF-8"):
    frame = r(columns, names=r(names), class_=r(["data.frame"]), **{"row.names": r([NA, -2])})
    return b"X\n" + ints(3, 0x40300, 0x30500, len(encoding)) + encoding + frame


TWO, DAY = np.array([1.0, 9.0]), pd.Timestamp(2022, 1, 8)
LABELS = r(TWO, names=r(["north", "refused"]))
SURV = {"dim": r([2, 2]), "dimnames": r((ints(254), r(["time", "status"]))), "class_": r(["Surv"])}
IN_R = {
    "scale()": (r(TWO, dim=r([2, 1])), {"x": [1, 9]}),
    "Surv": (r(np.array([5.0, 6, 1, 0]), **SURV), {"x.time": [5, 6], "x.status": [1, 0]}),
    "integer date": (r([19000, NA], class_=r(["IDate", "Date"])), {"x": [DAY, pd.NaT]}),
    "addNA": (r([2, 1], levels=r(["a", None]), class_=r(["factor"])), {"x": ["(missing)", "a"]}),
    "integer64": (r(np.array(LONG), class_=r(["integer64"])), {"x": LONG}),
    "its NA": (r(np.array([5, -(2**63)]), class_=r(["integer64"])), {"x": [5, np.nan]}),
    "difftime": (
        r(TWO, class_=r(["difftime"]), units=r(["hours"])),
        {"x": pd.to_timedelta(TWO, "h")},
    ),
    "haven": (r(TWO, labels=LABELS), {"x": ["north", "refused"]}),
    "its codes": (r(TWO, labels=LABELS, na_values=r(TWO[1:])), {"x": ["north", np.nan]}),
    "its range": (r(TWO, na_range=r(np.array([8.0, 99]))), {"x": [1, np.nan]}),
}


@pytest.mark.parametrize("kind", IN_R)
def test_columns_of_r(read, kind):
    column, expected = IN_R[kind]
    table = read(rds(["y", "x"], r(TWO), column)).drop(columns="y").reset_index(drop=True)
    assert table.astype(object).equals(pd.DataFrame(expected).astype(object))


def test_repeated_names_and_a_code_page_in_r(read):
    table = read(rds(["x", "x"], r(TWO), r([b"\xe9t\xe9", "b"]), encoding=b"CP1252"))
    assert table.columns.tolist() == ["x", "x"] and table.iloc[0].tolist() == [1, "été"]


def test_an_r_file_that_misstates_its_encoding_or_holds_no_vectors(read):
    labels = r([b"\xe9t\xe9", "ètè".encode()])
    assert read(rds(["x"], labels, encoding=b"ANSI_X3.4-1968"))["x"].tolist() == ["été", "ètè"]
    with pytest.raises(ValueError, match="differ in length"):
        read(rds(["x", "list"], labels, r((r(TWO),) * 3)))


def test_intervals_in_feather(read):
    stored = pd.DataFrame({"b": pd.cut(TWO, [0, 5, 10]), "c": pd.interval_range(0, 2)})
    stored.to_feather(content := io.BytesIO())
    table = read(content.getvalue())
    assert table.to_dict("list") == {"b": ["(0, 5]", "(5, 10]"], "c": ["(0, 1]", "(1, 2]"]}
    assert table["b"].cat.ordered


def test_durations_and_ordered_codes(read, tmp_path):
    hours = np.array([3, 36.5])
    codes = {"variable_value_labels": {"y": {1: "poor", 9: "good"}}}
    codes |= {"variable_measure": {"y": "ordinal"}, "variable_format": {"stay": "DTIME11"}}
    pyreadstat.write_sav(pd.DataFrame({"y": TWO, "stay": hours * 3600}), tmp_path / "s", **codes)
    table, book = read_table(tmp_path / "s"), openpyxl.Workbook()
    assert table["y"].dtype == pd.CategoricalDtype(["poor", "good"], ordered=True)
    for row in (["y", "stay"], *([1, datetime.timedelta(hours=h)] for h in hours)):
        book.active.append(row)
    book.save(content := io.BytesIO())
    for found in (table, read(content.getvalue()), read("y,stay\n1,3:00:00\n9,36:30:00\n")):
        assert (found["stay"].dt.total_seconds() / 3600).tolist() == hours.tolist()
    assert read("y,at\n1,3:00:00\n9,16:30:00\n")["at"].tolist() == ["3:00:00", "16:30:00"]


@pytest.mark.parametrize("fewest", [0, np.inf], ids=["in bulk", "by cells"])
@pytest.mark.parametrize("last", [7, None])
def test_long_whole_numbers_stay_exact(read, monkeypatch, fewest, last):
    monkeypatch.setattr(bulk, "FEWEST_CELLS", fewest)
    table = pd.DataFrame({"y": [0.5, 1.5, 2.5], "id": pd.array([*LONG, last], "Int64")})
    parquet.write_table(pa.table({"id": [*LONG, last], "y": [1, 2, 3]}), stored := io.BytesIO())
    for content in (table.to_csv(index=False), table.to_parquet(), stored.getvalue()):
        assert read(content)["id"].tolist()[:2] == LONG
    assert read(f"y,id\n1,{10**30 + 1}\n2,{10**30 + 2}\n")["id"].nunique() == 2
    assert read("y,mass\n1,6e23\n2,7e23\n")["mass"].tolist() == [6e23, 7e23]


def rezipped(content, name, change):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w") as z,
    ):
        for part in old.namelist():
            z.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return new.getvalue()


def sheet(engine, name, change):
    pd.DataFrame({"y": TWO, "x": ["a", "b" * 999]}).to_excel(book := io.BytesIO(), engine=engine)
    return rezipped(book.getvalue(), name, change)


def in_feather(column):
    feather.write_feather(pa.table({"y": column}), content := io.BytesIO(), "zstd")
    return content.getvalue()


def declaring(size):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("t.csv", "a,b\n1,2\n")
    before, mark, after = content.getvalue().partition(b"PK\1\2")
    return before + mark + after[:20] + struct.pack("<I", size) + after[24:]


ALTREP = b"".join(ints(2, 1) + char(name) for name in ("compact_intseq", "base")) + ints(254)
SEQUENCE = ints(238) + ALTREP + r(np.array([6e4, 1, 1])) + ints(254)
REPEATED = b'<table:table-row table:number-rows-repeated="9999">'
OVERSIZE = {
    "a sequence in R": lambda: rds(["y", "x"], SEQUENCE, SEQUENCE),
    "rows in Feather": lambda: in_feather(np.zeros(200_000, np.int8)),
    "text in Feather": lambda: in_feather(["x" * 10**6] * 3),
    "text in Parquet": lambda: pd.DataFrame({"y": 1, "s": ["x" * 10**4] * 300}).to_parquet(),
    "repeats in .ods": lambda: sheet(
        "odf", "content.xml", lambda xml: xml.replace(b"<table:table-row>", REPEATED)
    ),
    "a far row in .xlsx": lambda: sheet(
        "openpyxl",
        "xl/worksheets/sheet1.xml",
        lambda xml: re.sub(rb'r="([A-C]?)3"', rb'r="\g<1>2000000000"', xml),
    ),
    "a zip's own word": lambda: declaring(3 * 10**9),
}


@pytest.mark.parametrize("kind", OVERSIZE)
def test_a_small_file_that_unpacks_past_the_limits_is_refused(read, monkeypatch, kind):
    content = OVERSIZE[kind]()
    monkeypatch.setattr(grid, "MOST_CELLS", 100_000)
    monkeypatch.setattr(grid, "MOST_BYTES", 2 * 10**6)
    with pytest.raises(ValueError, match="too large"):
        read(content)


def test_a_sequence_in_r_within_the_limits_is_read(read):
    assert read(rds(["y", "x"], SEQUENCE, SEQUENCE))["x"].tolist() == [*range(1, 60_001)]
