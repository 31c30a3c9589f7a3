"""Reading in bulk gives what reading by cells gives."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from knockkit.tables import bulk, delimited

ODD = ["", "NA", "None", "nan", "inf", "1e999", "-999.0", "1.234", " 7 ", '"8"', "1_0", "1e", "x"]
ODD += ['"1,234"', '"0,5"', "1.234.567", "12%", "True", "0x1", "+.5", "9" * 19, '"a', "Total", "٣"]


def outcome(read, monkeypatch, text, fewest, **options):
    monkeypatch.setattr(bulk, "FEWEST_CELLS", fewest)
    try:
        return read(text, **options)
    except ValueError as error:
        return str(error)


def assert_same(one, other):
    if isinstance(one, str) or isinstance(other, str):
        assert one == other
    else:
        pd.testing.assert_frame_equal(one, other, check_exact=True)
        assert sorted(one.attrs["notes"]) == sorted(other.attrs["notes"])


@pytest.mark.parametrize("transpose", [False, True])
def test_a_table_of_genes_is_never_cut_into_cells(read, monkeypatch, transpose):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(150, 40)) * 10.0 ** rng.integers(-30, 30, size=(150, 40))
    table = pd.DataFrame(values, index=[f"s{i}" for i in range(150)]).add_prefix("g")
    table["g1"], table.loc["s120", "g2"] = rng.integers(3, size=150), np.nan
    if not transpose:
        table["kind"] = ["a, b", "007", "c"] * 50
    text = "A title\n" + (table.T if transpose else table).to_csv(na_rep="NA")
    by_cells = outcome(read, monkeypatch, text, np.inf, transpose=transpose)
    monkeypatch.delattr(delimited.Text, "grid")
    monkeypatch.setattr(bulk, "CHARACTERS_AT_ONCE", 1000)
    monkeypatch.setattr(bulk, "LINES_AT_ONCE", 7)
    assert_same(in_bulk := outcome(read, monkeypatch, text, 0, transpose=transpose), by_cells)
    pd.testing.assert_frame_equal(in_bulk.set_axis(table.index), table, check_exact=True)


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    changes=st.lists(
        st.tuples(st.sampled_from([1, 2, 104, 105, 110]), st.integers(0, 3), st.sampled_from(ODD)),
        max_size=4,
    ),
    extra=st.sampled_from([None] * 5 + ["", "header", "1", "Total"]),
    separator=st.sampled_from(",;\t "),
    options=st.sampled_from(
        [{}, {}, {"missing": [-999, "x", 0]}, {"transpose": True}, {"header": False}]
    ),
)
def test_odd_cells_and_lines_are_read_alike(read, monkeypatch, changes, extra, separator, options):
    rows = [["id", "a", "b", "c"]]
    rows += [[str(i), f"{i / 7:.3f}", str(i % 3), f"{1 + i / 999:.3f}"] for i in range(110)]
    for i, j, cell in changes:
        rows[i][j] = cell
    if extra is not None:
        rows.insert(106, rows[0] if extra == "header" else [extra])
    text = "\n".join(map(separator.join, rows[not options.get("header", True) :]))
    assert_same(*(outcome(read, monkeypatch, text, fewest, **options) for fewest in (0, np.inf)))
