import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.datasets import load_diabetes
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import knockkit as kk

X, y = load_diabetes(return_X_y=True, as_frame=True)
FEW = kk.Derandomized(draws=2, copies=10)


@pytest.mark.filterwarnings("ignore:No features were selected")
@parametrize_with_checks([kk.KnockoffSelector()])
def test_scikit_learns_checks(estimator, check, monkeypatch):
    monkeypatch.setenv("SCIPY_ARRAY_API", "1")  # Without it, one check is skipped.
    check(estimator)


def test_it_gives_selects_answer():
    options = {"fdr": 0.2, "method": FEW, "groups": {"fats": ["s1", "s2"]}, "covariates": ["s5"]}
    selector = clone(kk.KnockoffSelector(random_state=3, **options)).fit(X, y)
    expected = kk.select(X, y, rng=3, **options)
    pd.testing.assert_frame_equal(selector.selection_.table, expected.table)
    assert selector.get_feature_names_out().tolist() == expected.selected
    assert "bmi" in expected.selected
    np.testing.assert_array_equal(selector.transform(X), X[expected.selected])


def test_names_pass_through_a_pipeline():
    selector = kk.KnockoffSelector(method=FEW, random_state=0)
    pipeline = make_pipeline(StandardScaler(), selector, LinearRegression())
    assert pipeline.set_output(transform="pandas").fit(X, y).score(X, y) > 0.4
    assert pipeline[-1].feature_names_in_.tolist() == selector.selection_.selected


def test_text_dates_and_gaps_in_a_pipeline():
    table = X.assign(
        bp=pd.qcut(X["bp"], 3, labels=["low", "normal", "high"]),
        bmi=X["bmi"].mask(X.index < 3),
        patient=[f"P{row}" for row in X.index],
        seen=pd.date_range("2020", periods=len(X)),
    )
    selector = kk.KnockoffSelector(method=FEW, random_state=0)
    pipeline = make_pipeline(selector, HistGradientBoostingRegressor(max_iter=3))
    pipeline.set_output(transform="pandas").fit(table, y)
    selected = selector.selection_.selected
    assert {"bp", "bmi"} <= set(selected)
    pd.testing.assert_frame_equal(selector.transform(table), table[selected])
    selector.set_output(transform="default")
    assert selector.transform(table).shape == (len(X), len(selected))


def test_dates_beside_numbers_can_be_transformed():
    table = X.assign(seen=pd.date_range("2020", periods=len(X)))
    selector = kk.KnockoffSelector(method=FEW, random_state=0)
    kept = selector.fit_transform(table, y)
    assert kept.dtype == float
    np.testing.assert_array_equal(kept, table[selector.selection_.selected])


@pytest.mark.parametrize("kind", [np.random.RandomState, np.random.default_rng])
def test_a_random_state_repeats_and_advances(kind):
    def seed(state):
        method = kk.KnockoffFilter()
        return kk.KnockoffSelector(method=method, random_state=state).fit(X, y).selection_.seed

    state = kind(0)
    assert seed(kind(0)) == seed(state) != seed(state)


def test_rows_are_matched_by_position():
    selector = kk.KnockoffSelector(random_state=0)
    expected = clone(selector).fit(X, y).selection_.table
    pd.testing.assert_frame_equal(
        selector.fit(X, y.set_axis(y.index[::-1])).selection_.table, expected
    )


def test_a_grid_reaches_the_settings_of_a_method():
    pipeline = make_pipeline(kk.KnockoffSelector(method=FEW), LinearRegression())
    assert pipeline.get_params()["knockoffselector__method__draws"] == 2
    changed = clone(pipeline).set_params(knockoffselector__method__draws=3)
    assert changed[0].method == kk.Derandomized(draws=3, copies=10) and FEW.draws == 2
    with pytest.raises(ValueError, match="method=None has no setting 'draws'"):
        kk.KnockoffSelector().set_params(method__draws=3)


def test_masked_cells_are_gaps():
    hidden = np.arange(len(X)) < 9
    masked = np.ma.masked_equal(X.assign(bmi=X["bmi"].mask(hidden, -999)).to_numpy(), -999)
    response = np.ma.masked_equal(y.mask(y.index == 20, -999).to_numpy(), -999)
    selector = kk.KnockoffSelector(random_state=0).fit(masked, response)
    expected = kk.select(masked.filled(np.nan), response.filled(np.nan), rng=0)
    pd.testing.assert_frame_equal(selector.selection_.table, expected.table)
    assert np.isnan(selector.transform(masked)).sum() == 9
