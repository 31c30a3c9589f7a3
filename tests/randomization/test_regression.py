"""Each family's fit, test and effects, against statsmodels on real tables."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.miscmodels.ordinal_model import OrderedModel

import knockkit as kk
from knockkit.datasets import load_table
from knockkit.randomization import likelihoods
from knockkit.randomization.curves import Term, curves_of, ranks, term_pvalues
from knockkit.randomization.regression import constant_and, regress
from knockkit.randomization.score_test import score_pvalue
from knockkit.randomization.working_model import best_scale, family_fit

ELDERLY = ["chronic", "age", "school", "income", "hospital"]
TUMOURS = {
    "gbsg": (["age", "size", "nodes", "pgr", "er", "hormon"], "status", "rfstime"),
    "rotterdam": (["age", "grade", "nodes", "pgr", "er", "hormon"], "death", "dtime"),
}


def agrees(result, slopes, errors, clear):
    """The effects are the model's, with intervals no narrower; its clear findings are found."""
    found = result.table[result.mask]
    np.testing.assert_allclose(np.log(found["effect"]), slopes[found.index], rtol=1e-3)
    reach = stats.norm.isf(0.1 * result.mask.mean() / 2) * errors[found.index]
    ratio = np.log(found["effect_high"] / found["effect"]) / reach
    assert ratio.between(0.99, 4).all()
    assert set(clear) <= set(result.selected) and len(clear) >= 2
    assert (found["sign"] == np.sign(slopes[found.index]))[clear].all()


def test_counts_follow_the_poisson_model(real_data):
    table = real_data(load_table, "NMES1988")
    X, y = table[ELDERLY], table["visits"]
    model = sm.Poisson(y, sm.add_constant(X)).fit(disp=0, cov_type="HC0")
    result = kk.select(X, y, rng=0)
    assert (result.family, result.effect_name) == ("count", "rate ratio")
    agrees(result, model.params, model.bse, X.columns[model.pvalues[1:] < 1e-4])


def test_ordered_classes_follow_the_proportional_odds_model(real_data):
    table = real_data(load_table, "NMES1988")
    X = table[ELDERLY]
    y = table["health"].astype(pd.CategoricalDtype(["poor", "average", "excellent"], True))
    model = OrderedModel(y, X, distr="logit").fit(method="newton", disp=0)
    result = kk.select(X, y, rng=0)
    assert (result.family, result.effect_name) == ("ordinal", "odds ratio")
    agrees(result, model.params, model.bse, X.columns[model.pvalues[:5] < 1e-4])


@pytest.mark.parametrize("name", TUMOURS)
def test_censored_times_follow_the_cox_model(real_data, name):
    table, (columns, event, time) = real_data(load_table, name), TUMOURS[name]
    X = table[columns]
    model = sm.PHReg(table[time], X, table[event], ties="breslow").fit()
    result = kk.select(X, table[[event, time]], rng=0)
    assert (result.family, result.effect_name) == ("survival", "hazard ratio")
    slopes, errors = pd.Series(model.params, columns), pd.Series(model.bse, columns)
    agrees(result, slopes, errors, X.columns[model.pvalues < 1e-4])


def test_two_classes_and_numbers_give_effects_in_the_users_units():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(50, [1, 10, 100], (500, 3)), columns=["a", "b", "c"])
    index = X["a"] - 0.1 * X["b"] - 45
    y = (rng.logistic(index) > 0) * 1
    model = sm.Logit(y, sm.add_constant(X)).fit(disp=0)
    agrees(kk.select(X, y, rng=0), model.params, model.bse, ["a", "b"])

    X["site"] = rng.choice(["east", "north", "west"], 500, p=[0.5, 0.25, 0.25])
    y = 1000 * (index + 2 * (X["site"] == "west") + rng.standard_normal(500))
    slopes = sm.OLS(y, sm.add_constant(pd.get_dummies(X, drop_first=True, dtype=float))).fit()
    effects = kk.select(X, y, rng=0).effects.query("variable != 'c'")
    assert effects["variable"].tolist() == ["a", "b", "site", "site"]
    np.testing.assert_allclose(effects["effect"], slopes.params.drop(["const", "c"]), rtol=1e-5)


def test_the_models_score_test_is_the_f_test_and_uneven_noise_raises_it():
    rng = np.random.default_rng(0)
    X, noise = rng.standard_normal((200, 4)), rng.standard_normal(200)
    for spread, low, high in ((np.exp(-(X[:, 3] ** 2)), 0.999, 1.001), (X[:, 3] ** 2, 3, np.inf)):
        y = X[:, 0] + 0.3 * X[:, 3] + spread * noise
        fit = regress(constant_and(X), partial(likelihoods.normal, y, np.ones(200)), np.zeros(1))
        null = fit.without(np.array([4]))
        pvalue = score_pvalue(null.scores, null.unexplained(X[:, 3:]), null.freedom, None)
        assert low < pvalue / sm.OLS(y, sm.add_constant(X)).fit().pvalues[4] < high


def test_a_curves_test_is_the_f_test():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((150, 3))
    y = 0.2 * X[:, 0] ** 2 + rng.standard_normal(150)
    curves = curves_of(X[:, 0], ranks(X)[:, 0])
    model = sm.OLS(y, sm.add_constant(np.hstack([X, curves]))).fit()
    (pvalue,) = term_pvalues(family_fit(constant_and(X), y, "numeric"), [Term(curves, ())])
    assert pvalue == pytest.approx(model.f_test(np.eye(7)[4:]).pvalue, rel=1e-3)


def test_ranks_average_ties_and_so_do_normal_scores():
    rng = np.random.default_rng(0)
    X = rng.poisson(2, (300, 3)) * 1.0
    np.testing.assert_allclose(ranks(X), stats.zscore(stats.rankdata(X, axis=0)))
    y = np.maximum(np.exp(2 * rng.standard_normal(300)) - 1, 0)
    scaled = best_scale(family_fit(constant_and(X), y, "numeric"), y)
    np.testing.assert_allclose(
        scaled, stats.zscore(stats.norm.ppf((stats.rankdata(y) - 0.5) / 300))
    )
