from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from knockkit.cells.numbers import read_number, read_numbers


def column(*cells):
    return "a\tb\n" + "".join(f"{cell}\t{row % 2}\n" for row, cell in enumerate(cells))


@settings(max_examples=30)
@given(st.floats(-1e12, 1e12))
def test_every_spelling_gives_the_identical_float(value):
    exact = Decimal(repr(value))
    english = f"{exact:,f}"
    with_point = [repr(value), f"{value:.17E}", english, f"${english}", f"{exact.scaleb(2):f}%"]
    with_point += [english.replace(",", "'").replace("-", "\u2212")]
    for text in with_point:
        assert read_number(text).values["."] == value
        assert read_number(text.translate(str.maketrans(".,", ",."))).values[","] == value
    bare = repr(value).replace(".", ",")
    assert read_numbers([bare, "0,5"]).values[bare] == value


@pytest.mark.parametrize(
    "text", ["1_000", "1,2,3", "1.2.3", "12 34", "10²", "1-2", "--1", "(-1)", "$5%", "e5", "18+"]
)
def test_what_is_no_number(text):
    assert read_number(text) is None and not read_numbers([text]).values


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["1.234", "567"], {}, [1.234, 567]),
        (["1.234", "567"], {"decimal": ","}, [1234, 567]),
        (["1,234", "0,5"], {}, [1.234, 0.5]),
        (["1,234", "0.5"], {}, [1234, 0.5]),
        (["1,234", "1,234,567"], {}, [1234, 1234567]),
        (["(5)", "2-", "+3"], {}, [-5, -2, 3]),
        (["7%", "14.1 %"], {}, [0.07, 0.141]),
        (["1", "NA", "n/a", ".", "-", "None", "#DIV/0!", "NULL"], {}, [1, *[np.nan] * 7]),
        (["1", "-999", ""], {"missing": [-999]}, [1, np.nan, np.nan]),
        (["1", "-999.0", "-9.99e2"], {"missing": "-999"}, [1, np.nan, np.nan]),
        (["1,5", "-999,0", "-999,000"], {"missing": [-999.0]}, [1.5, np.nan, np.nan]),
        (["1,5", "-999", "9.999"], {"missing": ["-999,0", 9999]}, [1.5, np.nan, np.nan]),
        (["TRUE", "false", "-9.0"], {"missing": [-9]}, [1, 0, np.nan]),
        (["TRUE", "false", "NA"], {}, [1, 0, np.nan]),
    ],
)
def test_columns_of_numbers(read, cells, options, expected):
    np.testing.assert_array_equal(read(column(*cells), **options)["a"], expected)


def test_a_stray_word_leaves_the_other_cells_readable_as_numbers(read):
    cells = read(column("1,5", "1.234,5", "broken", "NA", "7", "12%"))["a"]
    assert cells.fillna("").tolist() == ["1.5", "1234.5", "broken", "", "7", "12%"]


@pytest.mark.parametrize(
    ("cells", "word", "kept"),
    [
        (["Mild", "Severe"], "None", True),
        (["+", "+"], "-", True),
        (["EU", "AS"], "NA", True),
        (["AA", "AG"], "NA", False),
        (["red", "blue"], "NA", False),
        (["red", "blue"], "N/A", False),
    ],
)
def test_a_word_for_missing_may_be_a_category(read, cells, word, kept):
    table = read(column(*cells, word))
    assert table["a"].notna().tolist() == [True, True, kept]
    assert ("kept as a category" if kept else "read as missing") in table.attrs["notes"][0]
    assert read(column(*cells, word), missing=[word])["a"].isna().sum() == 1
    assert read(column(*cells, word), missing=[])["a"].isna().sum() == 0


def test_a_word_that_means_missing_among_numbers_means_it_among_labels(read):
    table = read("a,b\nMild,1\nNone,2\nSevere,None\nMild,3\n")
    assert table.isna().sum().tolist() == [1, 1]


@pytest.mark.parametrize(
    "cells",
    [
        ["2024-05-02", "2024-01-31"],
        ["2024-05-02T02:00:00+02:00", "2024-01-31 00:00"],
        ["2024-05-02T02:00:00+02:00", "2024-01-31T00:00:00.000"],
        ["2024-05-02T02:00:00+02:00", "2024-01-31"],
        ["02/05/2024", "31/01/2024"],
        ["5/2/2024", "1/31/2024"],
        ["02.05.2024", "31.01.2024"],
        ["2 May 2024", "31 Jan 2024"],
    ],
)
def test_dates(read, cells):
    table = read(column(*cells, "NA"))
    assert table["a"].tolist() == [pd.Timestamp(2024, 5, 2), pd.Timestamp(2024, 1, 31), pd.NaT]
    assert "The day" not in str(table.attrs["notes"])


def test_a_day_that_could_be_the_month_is_pointed_out(read):
    (note,) = read(column("01/02/2024", "03/04/2024")).attrs["notes"]
    assert note.startswith("The day was taken to come first in column 'a'")
