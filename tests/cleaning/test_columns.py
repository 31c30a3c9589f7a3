import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from knockkit.cleaning import make_design


def tidied(X, y, **columns):
    design = make_design(X.assign(**columns), y, tidy=True)
    return design, " ".join(design.notes)


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_text_is_one_hypothesis_in_its_place(X, y, dtype):
    site = pd.Series(list("uvvw") * 15, dtype=dtype)
    X.insert(1, "site", site)
    design = make_design(X, y)
    assert design.columns.tolist() == ["a", "site=u", "site=w", "b", "c", "d"]
    assert_array_equal(design.X[:, 1:3], pd.get_dummies(site)[["u", "w"]].astype(float))
    assert_array_equal(design.X[:, [0, 3, 4, 5]], X[list("abcd")])
    assert design.groups.tolist() == [0, 1, 1, 2, 3, 4]
    assert design.labels.tolist() == X.columns.tolist()
    assert "'site' (3 labels)" in design.notes[0]


@pytest.mark.parametrize(
    ("cells", "positive"),
    [
        (["Yes", "no", " yes", "No", "yes ", "no"], "'yes'"),
        (["on", "off"], "'on'"),
        (pd.Categorical(["high", "low"] * 30, ["low", "unused", "high"]), "'high'"),
    ],
)
def test_two_labels_make_one_column_with_a_sign(X, y, cells, positive):
    design, notes = tidied(X, y, e=cells if len(cells) == 60 else cells * (60 // len(cells)))
    assert design.is_plain and design.X[:, 4].tolist() == [1, 0] * 30
    assert f"'e' ({positive})" in notes


def test_case_is_ignored_in_words_and_kept_in_short_codes(X, y):
    design, notes = tidied(
        X, y, sex=["male", "Male", "female"] * 20, gene=["AA", "Aa", "aa", "AA"] * 15
    )
    assert design.columns[4:].tolist() == ["sex", "gene=Aa", "gene=aa"]
    assert "'male' = 'Male' in 'sex'" in notes


def test_rare_labels_are_pooled(X, y):
    design, notes = tidied(X, y, e=[*"u" * 30, *"v" * 24, *"pqqrrr"])
    assert design.columns[4:].tolist() == ["e=v", "e=(rare)"] and design.X[:, 5].sum() == 6
    assert "'p', 'q', 'r' in 'e'" in notes
    design, notes = tidied(X, y, e=[*"u" * 30, *"v" * 29, "p"])
    assert design.X[:, 4:].sum() == 29 and "'p' in 'e'" in notes


def test_numbers_stored_otherwise_are_numbers(X, y):
    stored = {"a": X["a"].map(" {!r}".format), "b": X["b"].astype(object)}
    design, notes = tidied(X, y, **stored, c=X["c"].astype("Float64"))
    assert_array_equal(design.X, X)
    assert not notes
    design, _ = tidied(X, y, e=pd.to_timedelta(np.arange(60) ** 2, unit="s"), f=X["a"] > 0)
    assert_array_equal(design.X[:, 4:].T, [np.arange(60) ** 2, X["a"] > 0])


@pytest.mark.parametrize("word", ["lost", "1..5", "1_0", "O.5"])
@pytest.mark.parametrize("digits", [0, 3])
def test_a_stray_word_is_a_gap_or_with_a_sampler_refused(X, y, word, digits):
    numbers = X["b"].round(digits)
    column = numbers.astype(object).mask(X.index == 7, word)
    design, notes = tidied(X, y, b=column)
    assert_array_equal(design.X[:, 1], numbers.drop(7))
    assert f"Warning: Words among numbers were read as missing: '{word}' in 'b' (1 cell)" in notes
    with pytest.raises(ValueError, match=f"column 'b' holds numbers, but '{word}' in row 7"):
        make_design(X.assign(b=column), y)


def test_a_bound_is_its_number(X, y):
    design, notes = tidied(X, y, b=X["b"].astype(object).mask(X["b"] < -0.5, "< -0.5"))
    assert_array_equal(design.X[:, 1], X["b"].clip(-0.5))
    assert "'< -0.5' in 'b'" in notes


def test_many_words_among_numbers_are_left_out_unless_the_user_says_what_they_are(X, y):
    X = X.assign(
        b=X["b"].map("<{:.3f} mg".format).where(X["a"] > 0, X["b"]), e=["7", "A", 8, 9.5] * 15
    )
    X["f"] = [f"A/{k}" if k % 4 == 0 else 7 * k for k in range(60)]
    design, notes = tidied(X, y)
    assert design.labels.tolist() == list("acde") and "mixed with words: 'b'; 'f'" in notes
    design = make_design(X, y, numeric=["e", "f"], tidy=True)
    assert design.X[[0, 2, 3], 3].tolist() == [7, 8, 9.5] and design.columns[4] == "f"


def test_codes_are_labels_if_the_user_says_so(X, y):
    design = make_design(X.assign(race=[1, 2, 3] * 20), y, categorical="race")
    assert design.contrasts[4:] == ("2 vs 1", "3 vs 1") and design.groups[4:].tolist() == [4, 4]


def test_a_short_scale_with_a_word_is_labels(X, y):
    assert tidied(X, y, e=["1", "2", "3+"] * 20)[0].columns[4:].tolist() == ["e=2", "e=3+"]


NUMBERED = ("rownames", "pid", "FID", "IID", "SUBJID", "Patient No.", "sample_code_number")
DAYS = pd.date_range("2020-01-01", periods=60, freq="7D")


@pytest.mark.parametrize(
    ("name", "cells", "reason"),
    [
        ("e", DAYS.where(np.arange(60) % 2 == 0), "dates"),
        ("e", [f"{k % 9 + 13}/{k % 7 + 13}/2020" for k in range(60)], "dates"),
        ("e", [datetime.time(9, minute) for minute in range(60)], "dates"),
        ("e", [f"P{k}" for k in range(60)], "identifiers"),
        *((name, 7 * np.arange(60) % 61, "identifiers") for name in ("ID", "case_id", "caseId")),
        *((name, 7 * np.arange(60) % 61, "identifiers") for name in NUMBERED),
        ("e", range(1, 61), "the rows' numbers"),
        ("e", 2.5, "constant"),
        ("e", "same", "constant"),
        ("e", np.nan, "empty"),
        ("e", None, "empty"),
    ],
)
def test_what_is_left_out_is_named(X, y, name, cells, reason):
    design, notes = tidied(X, y, **{name: cells})
    assert_array_equal(design.X, X)
    assert design.tested_as.tolist() == [0, 1, 2, 3, -1] and design.names[4] == name
    assert len(design.notes) == 1 and reason in notes and repr(name) in notes


@pytest.mark.parametrize(
    "days",
    [DAYS, DAYS.date, DAYS.to_period("W")]
    + [
        DAYS.strftime(form)
        for form in ("%F", "%d/%m/%y", "%d.%m.%Y %H:%M", "%d %b %Y", "%B %d, %Y")
    ],
)
def test_dates_become_a_covariate_in_days(X, y, days):
    design, notes = tidied(X, y, e=days)
    assert_array_equal(design.X[:, 4], 7 * np.arange(60))
    assert design.groups.tolist() == [0, 1, 2, 3, -1] and "Taken for times" in notes


def test_lookalikes_of_identifiers_stay(X, y):
    design, notes = tidied(X, y, year=range(1950, 2010), lipid=7 * np.arange(60) % 61)
    assert design.is_plain and design.X.shape == (60, 6) and not notes


def test_a_name_alone_makes_no_identifier_and_one_can_be_kept(X, y):
    X = X.assign(index=y**3 + X["a"], case=[0, 1, 2] * 20, pid=7 * np.arange(60) % 61)
    assert_array_equal(make_design(X, y, numeric="pid", tidy=True).X, X)
    assert_array_equal(make_design(X, y, covariates="pid", tidy=True).X, X)


def test_all_problems_are_listed_at_once(X, y):
    X = X.assign(e=np.inf, f=1j, day=DAYS.time, g=X["a"] * 1e200)
    with pytest.raises(ValueError, match="has 5 problems") as caught:
        make_design(X, [*range(59), "lost"], covariates="day", tidy=True)
    assert set(caught.value.columns) == {"e", "f", "day", "g"} and caught.value.words == ("lost",)


@pytest.mark.parametrize("unit", [1e200, 1e-200])
def test_an_extreme_unit_is_the_only_problem_named(X, y, unit):
    with pytest.raises(ValueError, match=r"^X has numbers over 1e100[^\n]*$"):
        make_design(X * unit, y, tidy=True)


def test_repeated_identifiers_warn_of_dependent_rows(X, y):
    assert "not independent" in tidied(X, y, patient_id=np.arange(60) // 2)[1]


@pytest.mark.parametrize(
    ("cells", "message"),
    [([[1]] * 60, "'e' holds lists"), (1j, "'e' holds complex"), (np.inf, "infinite .* 'e'")],
)
def test_refusals(X, y, cells, message):
    with pytest.raises(ValueError, match=message):
        tidied(X, y, e=cells)


def test_a_table_with_nothing_to_test_says_why(y):
    with pytest.raises(ValueError, match=r"No column of X is left to test.*dates.*'day'"):
        make_design(pd.DataFrame({"day": DAYS}), y, tidy=True)


def test_the_encoding_does_not_depend_on_y(X, y):
    X = X.assign(site=[*"uvw" * 19, *"pqr"], b=X["b"].mask(X["c"] > 0.5), twin=-X["a"])
    one, other = (make_design(X, response, groups=0.2, tidy=True) for response in (y, X["a"] + y))
    assert_array_equal(one.X, other.X)
    assert_array_equal(one.groups, other.groups)
