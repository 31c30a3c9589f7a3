"""Each family's fit and effects, against statsmodels on real tables."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.miscmodels.ordinal_model import OrderedModel

import knockkit as kk
from knockkit.datasets import load_table

ELDERLY = ["chronic", "age", "school", "income", "hospital"]
TUMOURS = {
    "gbsg": (["age", "size", "nodes", "pgr", "er", "hormon"], "status", "rfstime"),
    "rotterdam": (["age", "grade", "nodes", "pgr", "er", "hormon"], "death", "dtime"),
}

# Any method but the default gives the effects of the plain model.
PLAIN = {"method": kk.Calibrated(exact=True), "rng": 0}


def agrees(X, y, slopes, errors, clear):
    """The effects are the model's, with intervals no narrower; its clear findings are found."""
    result, default = kk.select(X, y, **PLAIN), kk.select(X, y, rng=0)
    found = result.table[result.mask]
    np.testing.assert_allclose(np.log(found["effect"]), slopes[found.index], rtol=1e-3)
    reach = stats.norm.isf(0.1 * result.mask.mean() / 2) * errors[found.index]
    ratio = np.log(found["effect_high"] / found["effect"]) / reach
    assert ratio.between(0.99, 4).all()
    assert set(clear) <= set(result.selected) & set(default.selected) and len(clear) >= 2
    straight = default.table.loc[clear].query("not curved")
    assert (straight["sign"] == np.sign(slopes[straight.index])).all()
    return result.family, result.effect_name


def test_counts_follow_the_poisson_model(real_data):
    table = real_data(load_table, "NMES1988")
    X, y = table[ELDERLY], table["visits"]
    model = sm.Poisson(y, sm.add_constant(X)).fit(disp=0, cov_type="HC0")
    named = agrees(X, y, model.params, model.bse, X.columns[model.pvalues[1:] < 1e-4])
    assert named == ("count", "rate ratio")


def test_ordered_classes_follow_the_proportional_odds_model(real_data):
    table = real_data(load_table, "NMES1988")
    X = table[ELDERLY]
    y = table["health"].astype(pd.CategoricalDtype(["poor", "average", "excellent"], True))
    model = OrderedModel(y, X, distr="logit").fit(method="newton", disp=0)
    named = agrees(X, y, model.params, model.bse, X.columns[model.pvalues[:5] < 1e-4])
    assert named == ("ordinal", "odds ratio")


@pytest.mark.parametrize("name", TUMOURS)
def test_censored_times_follow_the_cox_model(real_data, name):
    table, (columns, event, time) = real_data(load_table, name), TUMOURS[name]
    X = table[columns]
    model = sm.PHReg(table[time], X, table[event], ties="breslow").fit()
    y = table[[event, time]]
    slopes, errors = pd.Series(model.params, columns), pd.Series(model.bse, columns)
    named = agrees(X, y, slopes, errors, X.columns[model.pvalues < 1e-4])
    assert named == ("survival", "hazard ratio")


def test_two_classes_and_numbers_give_effects_in_the_users_units():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(50, [1, 10, 100], (500, 3)), columns=["a", "b", "c"])
    index = X["a"] - 0.1 * X["b"] - 45
    y = (rng.logistic(index) > 0) * 1
    model = sm.Logit(y, sm.add_constant(X)).fit(disp=0)
    agrees(X, y, model.params, model.bse, ["a", "b"])

    X["site"] = rng.choice(["east", "north", "west"], 500, p=[0.5, 0.25, 0.25])
    y = 1000 * (index + 2 * (X["site"] == "west") + rng.standard_normal(500))
    slopes = sm.OLS(y, sm.add_constant(pd.get_dummies(X, drop_first=True, dtype=float))).fit()
    effects = kk.select(X, y, **PLAIN).effects.query("variable != 'c'")
    assert effects["variable"].tolist() == ["a", "b", "site", "site"]
    np.testing.assert_allclose(effects["effect"], slopes.params.drop(["const", "c"]), rtol=1e-5)
