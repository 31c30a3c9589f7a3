"""What the default reports agrees with itself: its effects, its p-values and its messages."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import knockkit as kk
from knockkit.datasets import load_table
from knockkit.results.report import as_report


def test_an_effect_allows_for_the_curves_that_its_test_did(real_data):
    table = real_data(load_table, "rotterdam")
    X = table[["year", "age", "meno", "size", "grade", "nodes", "pgr", "er", "hormon", "chemo"]]
    found = kk.select(X, table[["death", "dtime"]], rng=0).table
    chemo = found.loc["chemo"]
    assert chemo["selected"] and 0.65 < chemo["effect"] < 0.85 and chemo["effect_high"] < 1
    given = found.dropna(subset="effect")
    assert (np.log(given["effect_low"]) * np.log(given["effect_high"]) > 0).all()
    assert (np.sign(np.log(given["effect"])) == given["sign"]).all()


def test_a_u_shape_gets_its_curve_and_no_slope():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.uniform(-2, 2, (2000, 4)), columns=list("abcd"))
    result = kk.select(X, rng.normal(X["a"] ** 2 + 0.5 * X["b"]), rng=0)
    a, b = result.table.loc["a"], result.table.loc["b"]
    assert a["curved"] and np.isnan(a["effect"])
    assert not b["curved"] and b["effect_low"] < 0.5 < b["effect_high"]
    means = (X["a"] ** 2).groupby(pd.qcut(X["a"], 5), observed=True).mean().to_numpy()
    curve = result.effects.query("variable == 'a'")
    np.testing.assert_allclose(curve["effect"], means[1:] - means[0], atol=0.2)
    assert curve["contrast"].iloc[0] in repr(result)


@pytest.mark.parametrize("family", ["numeric", "classes", "count"])
def test_where_the_plain_model_is_right_the_effects_are_near_its_own(family):
    rng = np.random.default_rng(0)
    X = rng.normal(50, [1, 10, 100], (1500, 3))
    index = 0.5 * X[:, 0] - 0.05 * X[:, 1] - 22
    y, model = {
        "numeric": (rng.normal(index), sm.OLS),
        "classes": (1 * (rng.logistic(index) > 0), sm.Logit),
        "count": (rng.poisson(np.exp(index)), sm.Poisson),
    }[family]
    plain = model(y, sm.add_constant(X)).fit(**({} if model is sm.OLS else {"disp": 0}))
    effects = kk.select(X, y, rng=0).table["effect"][:2]
    slopes = effects if family == "numeric" else np.log(effects)
    assert (np.abs(slopes - plain.params[1:3]) < plain.bse[1:3] / 2).all()


@pytest.mark.parametrize("exact", [None, True])
def test_the_message_of_an_empty_list_is_true(exact):
    said = []
    for rng in np.random.default_rng(0).spawn(60):
        X = rng.standard_normal((100, 15))
        X[:, 1] = X[:, 0] + 0.5 * X[:, 1]
        result = kk.select(X, rng.normal(0.4 * X[:, 0]), method=kk.Calibrated(exact), rng=0)
        if match := re.search(
            r"least p-value is (\S+)\. .* needs (\S+) or less", " ".join(result.notes)
        ):
            said.append([*map(float, match.groups()), result.table["p_value"].min()])
    least, needed, in_the_table = np.transpose(said)
    assert len(said) > 15 and (least > needed).all()
    np.testing.assert_allclose(least, in_the_table, rtol=0.05)


def test_a_tall_table_shows_every_pvalue_and_marks_the_screens(real_data):
    table = real_data(load_table, "gbsg")
    X = table[["age", "meno", "size", "grade", "nodes", "pgr", "er", "hormon"]]
    result = kk.select(X, table[["status", "rfstime"]], rng=0)
    screened = result.table["screened"]
    assert result.table["p_value"].between(0, 1).all()
    assert screened.any() and not screened["grade"] and not (screened & result.mask).any()
    assert as_report(result, "y").count(" (screen)<") == screened.sum()


@pytest.mark.parametrize("derived", ["square", "product", "threshold"])
def test_a_column_made_from_others_is_found_when_it_is_the_effect(derived):
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.standard_normal((500, 5)), columns=list("abcde"))
    X["made"] = {
        "square": X["a"] ** 2,
        "product": X["a"] * X["b"],
        "threshold": 2.0 * (X["a"] > 1),
    }[derived]
    assert "made" in kk.select(X, rng.normal(X["a"] + X["b"] + X["made"]), rng=0).selected


@pytest.mark.parametrize("p", [8, 300])
def test_a_curved_response_without_noise(p):
    X = np.random.default_rng(0).standard_normal((200, p))
    result = kk.select(X, X[:, 0] + X[:, 1] + X[:, 0] * X[:, 1], rng=0)
    assert result.selected == [0, 1]
    np.testing.assert_allclose(result.table["effect"][:2], 1 + X[:, [1, 0]].mean(axis=0), rtol=1e-4)


def test_a_product_that_passes_for_uneven_noise_hides_neither_factor():
    for rng in np.random.default_rng(0).spawn(10):
        X = rng.standard_normal((600, 8))
        y = rng.normal(X[:, 0] + X[:, 1] + 2 * X[:, 0] * X[:, 1], 0.3)
        assert kk.select(X, y, rng=0).mask[:2].all()


def drifting(rng):
    trend = np.linspace(-1.7, 1.7, 200)
    X = pd.DataFrame(rng.standard_normal((200, 6)) + np.outer(trend, [0, 1, 0.5, -0.5, 0, 0]))
    return X.add_prefix("x"), rng.normal(trend + 0.5 * X[0])


WEEKS = pd.date_range("2020-01-06", periods=200, freq="W")
TIMES = {
    "week": np.arange(1, 201),
    "studyDay": np.arange(200),
    "day_id": 7 * np.arange(200),
    "seen": WEEKS,
    "with a zone": WEEKS.tz_localize("UTC"),
    "as text": WEEKS.strftime("%d/%m/%Y"),
    "as objects": WEEKS.date,
    "as months": WEEKS.strftime("%Y-%m"),
    "as periods": WEEKS.to_period("M"),
}


@pytest.mark.parametrize("name", TIMES)
def test_a_time_is_adjusted_for(name):
    X, y = drifting(np.random.default_rng(0))
    timed = X.assign(**{name: TIMES[name]})
    before, result = timed.copy(), kk.select(timed, y, rng=0)
    assert result.mask[:4].tolist() == [True, False, False, False]
    assert f"in days: {name!r}" in " ".join(result.notes)
    assert not any(note.startswith("Warning") for note in result.notes)
    assert name in kk.select(timed, y, numeric=[name], rng=0).selected
    pd.testing.assert_frame_equal(timed, before)


def test_any_other_drift_is_warned_of_and_a_table_sorted_by_y_is_not():
    def warned(X, y):
        return any("drifts along" in note for note in kk.select(X, y, rng=0).notes)

    rng = np.random.default_rng(0)
    X, y = drifting(rng)
    assert warned(X, y) and warned(X.assign(row=np.arange(200)), y)
    for order in (rng.permutation(200), np.argsort(y)):
        assert not warned(X.iloc[order], y[order])
    order = np.argsort(y > 0, kind="stable")
    assert not warned(X.iloc[order], y[order] > 0)
