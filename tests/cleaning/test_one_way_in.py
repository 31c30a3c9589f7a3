"""A table means the same whichever way it comes, and every road is checked."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

import knockkit as kk
from knockkit.base.notes import Note, Severity
from knockkit.cleaning import make_design
from knockkit.tables import read_table

K = np.arange(60) * 7 % 61
SPELT = {
    "percent": [f"{k / 2}%" for k in K],
    "money": [f"${1000 * k:,}.50" for k in K],
    "commas": [f"{k},5" for k in K],
    "accounts": [f"({k})" if k % 2 else f"{k}" for k in K],
    "gaps among numbers": ["?", "NA", "-", *map(str, K[3:] / 2)],
    "gaps among labels": ["?", "N/A", "NULL", *"uvw" * 19],
    "a dose of none": ["None", "low", "high"] * 20,
    "truth": ["TRUE", "false"] * 30,
    "dates": [f"0{k % 9 + 1}/0{k % 7 + 1}/2020" for k in K],
    "short dates": [f"20{10 + k // 12}-{k % 12 + 1:02}" for k in K],
    "durations": [str(pd.Timedelta(hours=k)) for k in K],
    "a stray word": ["lost", *(f"{k},5" for k in K[1:])],
    "a stray word among percents": ["lost", "5", *(f"{k}%" for k in K[2:])],
}


@pytest.mark.parametrize("kind", SPELT)
def test_a_frame_of_text_and_its_file_give_one_design(X, y, tmp_path, kind):
    frame = X.assign(e=SPELT[kind])
    frame.to_csv(tmp_path / "t.csv", index=False)
    table = read_table(tmp_path / "t.csv").reset_index(drop=True)
    one, other = (make_design(given, y, tidy=True) for given in (frame, table))
    assert "e" in one.names[one.origin] and one.columns.equals(other.columns)
    assert_array_equal(one.X, other.X)
    assert set(one.notes) == {*other.notes, *table.attrs["notes"]}


def test_what_text_in_a_frame_means(X, y):
    def design(cells, **options):
        return make_design(X.assign(e=cells), y, tidy=True, **options)

    assert_array_equal(design(SPELT["percent"]).X[:, 4], K / 200)
    assert_array_equal(design(SPELT["durations"]).X[:, 4], K * 3600)
    assert design(SPELT["gaps among labels"]).used.tolist() == [False] * 3 + [True] * 57
    assert design(["007", "7", "1,234"] * 20, categorical="e").contrasts[4] == "7 vs 007"
    assert_array_equal(make_design(X, SPELT["percent"]).y, K / 200)
    with pytest.raises(ValueError, match=r"'1,234' in column 'e', row 0.* into numbers first"):
        design(["1,234", "5"] * 30)


def test_a_label_that_the_user_keeps_is_not_taken_for_a_gap_later(X, y, tmp_path):
    X.assign(e=["NA", "red", "blue"] * 20).to_csv(tmp_path / "t.csv", index=False)
    design = make_design(read_table(tmp_path / "t.csv", missing=[]), y.to_numpy(), tidy=True)
    assert design.used.all() and design.X.shape[1] == 6


def test_each_column_knows_its_origin_whatever_the_names(X, y):
    X = X.assign(site=["u", "u", "v vs w", "x"] * 15, **{"site=x": X["a"] ** 3})
    result = kk.select(X, y / 9 + (X["site"] == "x") + X["site=x"], groups={"g": [4, 5]}, rng=0)
    assert result.effects["variable"].tolist()[-3:] == ["site", "site", "site=x"]
    design = make_design(X, y, covariates="site", tidy=True)
    assert design.origin.tolist() == [0, 1, 2, 3, 4, 4, 5]
    assert design.is_covariate.tolist() == [False] * 4 + [True, False]
    assert design.comparisons[4] == ("v vs w", "u")


@pytest.mark.parametrize("sampler", [None, kk.Gaussian()], ids=["default", "own sampler"])
def test_the_checks_warn_on_every_road(X, y, sampler):
    def warned(X, y):
        notes = kk.select(X, y, sampler=sampler, rng=0).notes
        return " ".join(note for note in notes if note.severity == Severity.WRONG_RESULT)

    assert not warned(X, y)
    assert "-999 in y" in warned(X, y.mask(X.index < 4, -999))
    assert "-9 in 'e'" in warned(X.assign(e=[0, 1, 2, 1, 0, -9] * 10), y)
    assert "determined by column 'e'" in warned(X.assign(e=np.exp(y)), y)
    assert "Identifiers repeat in 'patient'" in warned(X.assign(patient=K // 6), y)


def test_a_note_is_a_string_with_a_severity_and_a_remedy(X, y):
    result = kk.select(X.assign(id=K, e=["lost", *K[1:]]), y, rng=0)
    assert all(isinstance(note, Note) and note.endswith(note.remedy) for note in result.notes)
    (warning,) = [note for note in pickle.loads(pickle.dumps(result)).notes if note.severity]
    assert warning.startswith("Warning: Words") and warning.severity == Severity.UNUSED_DATA
    assert "in categorical=" in warning.remedy and "--categorical" in warning.for_terminal()


def test_a_name_that_looks_like_advice_is_left_as_it_is(X, y):
    name = "{numeric} in numeric= is garbled"
    (note,) = make_design(X.assign(**{name: 1}), y, tidy=True).notes
    assert name in note.for_terminal() and not note.severity


def test_a_method_is_asked_to_prepare_its_problem(X, y):
    class Own(kk.KnockoffFilter):
        def prepare(self, problem):
            raise RuntimeError(f"{problem.design.units.max() + 1} units")

    with pytest.raises(RuntimeError, match="30 units"):
        kk.select(X, y, method=Own(), units=np.arange(60) // 2)


LONG = [1234567890123456000 + 7 * (i // 2) for i in range(60)]


@pytest.mark.parametrize(
    "ids",
    [LONG, pd.array(LONG, "Int64"), [str(i) for i in LONG], [10**25 + i for i in LONG]],
    ids=["int64", "nullable", "text", "past 64 bits"],
)
def test_long_identifiers_stay_apart(X, y, ids):
    X = X.assign(who=ids)
    assert make_design(X, y, units="who", tidy=True).units.max() == 29
    assert make_design(X, y, covariates="who", categorical="who", tidy=True).X.shape[1] == 33
    named = make_design(X.rename(columns={"who": "id"}), y, tidy=True)
    assert "Identifiers repeat" in str(named.notes)


def test_long_identifiers_beside_a_gap_or_as_floats(X, y):
    frame = pl.DataFrame({**X.to_dict("list"), "who": [None, *LONG[1:]]})
    assert make_design(frame, y.mask(y.index == 0), units="who", tidy=True).units.max() == 29
    assert "rounding may have joined" in str(make_design(X, y, units=100.0 * K + 2**60).notes)


@pytest.mark.parametrize("name", ["__no_feature", "__ambiguous", "N_unmapped", "no_feature"])
def test_a_tally_of_reads_is_no_gene(X, y, name):
    design = make_design(X.assign(**{name: K}), y, tidy=True)
    assert design.X.shape[1] == 4 and f"fit no gene: {name!r}" in design.notes[0]
    assert make_design(X.assign(**{name: K}), y, numeric=name, tidy=True).X.shape[1] == 5


@pytest.mark.parametrize(
    ("name", "flags", "warns"),
    [
        *((name, [1, 0], True) for name in ("survived", "living", "isAlive", "CNSR", "event_free")),
        ("no_event", ["yes", "no"], True),
        *((name, [1, 0], False) for name in ("died", "status", "delivered", "survival_status")),
        ("alive", ["dead", "alive"], False),
        ("status", ["Dead", "alive", "dead", "ALIVE"], False),
        ("status", ["Y", "n", "y", "N"], False),
    ],
)
def test_the_reading_of_a_flag_is_stated_and_a_doubtful_name_warns(X, name, flags, warns):
    y = pd.DataFrame({"time": K, name: flags * (60 // len(flags))})
    design = make_design(X, y, tidy=True)
    assert (design.y > 0).tolist() == [True, False] * 30
    (note,) = [note for note in design.notes if "was read as an event" in note]
    assert note.startswith("Warning") == warns and "as a censored time" in note


def test_competing_events_and_start_stop_times_are_named(X):
    with pytest.raises(ValueError, match=r'holds 0, 1, 2.*"event" and "censored"'):
        make_design(X, pd.DataFrame({"time": K, "status": K % 3}))
    with pytest.raises(ValueError, match=r"start-stop times.*one row"):
        make_design(X, pd.DataFrame({"start": K / 2, "stop": K, "event": K % 2}))
