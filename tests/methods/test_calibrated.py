"""Each step of the proof in docs/default.md, and then the error rate and the power."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.datasets import load_diabetes
from sklearn.ensemble import RandomForestRegressor

import knockkit as kk
from knockkit.calibrated.constants import GAUSSIAN_PRIOR, PRIOR
from knockkit.calibrated.evidence import sided_pvalue
from knockkit.calibrated.exact_tests import exact_tests
from knockkit.calibrated.forecast import count_prior
from knockkit.calibrated.lasso_tests import LassoTests
from knockkit.cleaning import make_design
from knockkit.datasets import load_hiv, load_published
from knockkit.formulas.calibration import calibrated_evalue
from knockkit.models.conditional import conditional_laws
from knockkit.models.whitened_residuals import whitened_residuals
from knockkit.studies import assert_at_most, designs
from knockkit.studies.designs import stress

SIGMA = designs.ar1(30, 0.6)
GROUPS = {"columns": None, "groups": np.arange(30) // 3}


def simulated(seed, n=120, signals=4, **options):
    rng = np.random.default_rng(seed)
    return designs.candes(rng, n=n, p=30, signals=signals, rho=0.6, **{"amplitude": 7} | options)


def lasso_tests(X, y, groups):
    design = make_design(X, y, groups=groups)
    laws = conditional_laws(kk.Gaussian(SIGMA, np.zeros(30)), design)
    found = whitened_residuals(laws.noise, design.members, laws.correlation)
    return LassoTests(laws, found, design.groups, kk.Lasso(), 0)


@pytest.mark.parametrize("shape", [PRIOR, GAUSSIAN_PRIOR])
@given(st.lists(st.floats(0, 0.2), min_size=1, max_size=30), st.floats(0.01, 0.5))
def test_a_uniform_pvalue_gives_an_evalue_with_the_mean_one(shape, forecast, fdr):
    m, prior = len(forecast), count_prior(np.array(forecast), 0, fdr, *shape)
    edges = np.append(0, fdr * np.cumsum(np.arange(1, len(prior) + 1) * prior) / m)
    middles = (edges[1:] + edges[:-1]) / 2
    assert np.diff(edges) @ [calibrated_evalue(p, prior, m, fdr) for p in middles] == pytest.approx(
        1
    )
    assert calibrated_evalue(edges[-1] * 1.001, prior, m, fdr) == 0


@pytest.mark.parametrize("lean", [-2, 0, 0.2])
def test_a_sided_pvalue_is_valid(lean):
    z = stats.norm.ppf((np.arange(4000) + 0.5) / 4000)
    pvalues = np.array([sided_pvalue(2 * stats.norm.sf(abs(one)), one, lean) for one in z])
    for level in (0.01, 0.1, 0.4):
        assert np.mean(pvalues <= level) == pytest.approx(level, abs=1e-3)


@pytest.mark.parametrize("groups", GROUPS.values(), ids=GROUPS)
@pytest.mark.parametrize("logistic", [False, True])
def test_the_forecast_is_blind_to_the_columns_under_test(groups, logistic):
    data = simulated(0, logistic=logistic, signals=10, amplitude=12)
    other, columns = data.X.copy(), [1] if groups is None else [3, 4, 5]
    other[:, columns] = np.random.default_rng(1).standard_normal((120, len(columns)))
    first, second = (lasso_tests(X, data.y, groups).test(data.y, 1) for X in (data.X, other))
    assert first.size != second.size and (first.forecast < 0.05).any()
    np.testing.assert_allclose(first.forecast, second.forecast, rtol=1e-6)


@pytest.mark.parametrize("groups", GROUPS.values(), ids=GROUPS)
def test_the_exact_forecast_and_lean_are_blind_to_the_direction_of_the_residual(groups):
    data = simulated(0)
    trials = exact_tests(make_design(data.X, data.y, groups=groups))
    others = sm.add_constant(data.X[:, trials.groups != 1])
    fit = sm.OLS(data.y, others).fit()
    turned = sm.OLS(np.random.default_rng(1).standard_normal(120), others).fit().resid
    y = fit.fittedvalues + turned * np.linalg.norm(fit.resid) / np.linalg.norm(turned)
    first, second = trials.test(data.y, 1), trials.test(y, 1)
    assert first.size != second.size
    np.testing.assert_allclose(first.forecast, second.forecast, rtol=1e-6)
    leans = [trials._lean(trials.fit(one)[0], 1, 0.05) for one in (data.y, y)]
    assert groups is not None or leans[0] == pytest.approx(leans[1], abs=1e-4) != 0


def test_the_exact_tests_are_statsmodels_t_and_f_tests():
    data = simulated(0)
    fit = sm.OLS(data.y, sm.add_constant(data.X)).fit()
    single = exact_tests(make_design(data.X, data.y))
    np.testing.assert_allclose(single.rough_pvalues(data.y), fit.pvalues[1:], rtol=1e-6)
    assert single.test(data.y, 4).effect == pytest.approx(fit.tvalues[5])
    grouped = exact_tests(make_design(data.X, data.y, groups=GROUPS["groups"]))
    assert grouped.test(data.y, 1).pvalue == pytest.approx(fit.f_test(np.eye(31)[4:7]).pvalue)


@pytest.mark.parametrize(
    ("options", "data", "floor"),
    [
        ({"sampler": kk.Gaussian(SIGMA)}, {"signals": 2}, 0.7),
        ({"sampler": kk.Gaussian(SIGMA)}, {"logistic": True, "amplitude": 16}, 0.4),
        ({}, {"n": 200}, 0.7),
        ({}, {"n": 200, "signals": 0}, 0),
        ({}, {"n": 25, "signals": 1, "amplitude": 10}, 0.6),
    ],
    ids=["known", "binary", "exact", "noise", "wide"],
)
def test_error_rate_and_power(options, data, floor):
    tables = [simulated(seed, **data) for seed in range(40 if options else 50)]
    scores = pd.DataFrame(t.score(kk.select(t.X, t.y, rng=0, **options).mask) for t in tables)
    assert_at_most(scores["fdp"], 0.1)
    assert scores["power"].mean() >= floor


@pytest.mark.parametrize(
    ("method", "replicates"),
    [(kk.Calibrated(), 30), (kk.Calibrated(exact=False), 6), (kk.KnockoffFilter(copies=10), 10)],
    ids=repr,
)
def test_three_classes_a_category_and_a_covariate(method, replicates):
    scores = []
    for rng in np.random.default_rng(0).spawn(replicates):
        X = pd.DataFrame(rng.standard_normal((400, 6)), columns=list("abcdef"))
        X["site"] = rng.choice(["north", "south", "west"], 400)
        X["b"] += X["c"]
        utility = np.column_stack([2 * X["a"], 3 * (X["site"] == "west"), 2 * X["c"]])
        y = np.array(["low", "mid", "top"])[(utility + rng.gumbel(size=(400, 3))).argmax(axis=1)]
        result = kk.select(X, y, method=method, covariates=["c"], rng=rng)
        assert "c" not in result.selected and np.isnan(result.table["e_value"]["c"])
        scores.append(designs.Simulated(X, y, X.columns.isin(["a", "site"])).score(result.mask))
    scores = pd.DataFrame(scores)
    assert_at_most(scores["fdp"], 0.1)
    assert scores["power"].mean() > 0.9


def test_a_combination_of_other_columns_is_named_and_can_be_tested_as_a_group():
    X = pd.DataFrame(np.random.default_rng(0).standard_normal((200, 4)), columns=list("abcd"))
    y = X["a"] + X["c"] + np.random.default_rng(1).standard_normal(200)
    fit = sm.OLS(y, sm.add_constant(X)).fit()
    X["total"] = X["a"] + X["b"]
    exactly = {"method": kk.Calibrated(exact=True), "sampler": kk.Gaussian(), "rng": 0}
    assert {"a", "b", "c", "total"} <= set(kk.select(X, y, rng=0).selected)
    alone = kk.select(X, y, **exactly)
    assert not {"a", "b", "total"} & set(alone.selected)
    assert "tell 'a', 'b', 'total' from" in " ".join(alone.notes)
    np.testing.assert_allclose(alone.statistics[0, 2:4], fit.tvalues[["c", "d"]].abs())
    together = kk.select(X, y, groups={"sum": ["a", "b", "total"]}, **exactly)
    assert {"a", "b", "c", "total"} <= set(together.selected)
    assert together.statistics[0, 0] ** 2 / 2 == pytest.approx(fit.f_test("a=0, b=0").fvalue)


@pytest.mark.parametrize(("n", "covariates"), [(150, None), (150, range(40)), (55, range(40))])
def test_many_weak_confounders(n, covariates):
    wrong = []
    for rng in np.random.default_rng(0).spawn(40):
        X = rng.standard_normal((n, 50))
        background = X[:, :40].sum(axis=1) / np.sqrt(40)
        X[:, 40] += background
        result = kk.select(X, background + rng.standard_normal(n), covariates=covariates, rng=0)
        wrong.append(result.mask[40])
    assert_at_most(wrong, 0.1)


def test_a_rare_class_and_skewed_columns():
    y, tables = np.arange(500) < 8, np.random.default_rng(0).random((60, 500, 60)) < 0.2
    assert_at_most([kk.select(X, y, rng=0).mask.any() for X in tables], 0.1)


def test_an_overwhelming_covariate_hides_nothing():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((150, 60))
    y = 1e4 * X[:, 0] + X[:, 1:6].sum(axis=1) + rng.standard_normal(150)
    assert kk.select(X, y, covariates=[0], rng=0).mask[1:6].all()
    with pytest.raises(ValueError, match="Name fewer"):
        kk.select(X[:50], y[:50], covariates=range(48))


def test_what_the_encoding_did_is_said():
    data = simulated(0, n=200)
    gappy = np.where(np.random.default_rng(0).random(data.X.shape) < 0.05, np.nan, data.X)
    assert kk.select(gappy, data.y).guarantee.endswith("the bound is approximate.")
    assert "formed from X" in kk.select(data.X, data.y, groups=0.65).guarantee
    assert "only a few values" in kk.select(data.X, np.arange(200) % 3).notes[-1]
    with pytest.raises(ValueError, match="change their unit"):
        kk.select(1e170 * data.X, data.y)


def test_a_penalty_that_empties_the_fit_is_named():
    data = simulated(0)
    assert (
        "penalty may be" in kk.select(data.X, data.y, statistic=kk.Lasso(penalty=[2, 3])).notes[0]
    )


def test_a_response_without_noise():
    X = simulated(0, n=200).X
    assert kk.select(X, X[:, 3] - X[:, 9], rng=0).selected == [3, 9]


def warned(X, **options):
    result = kk.select(X, np.random.default_rng(1).standard_normal(len(X)), rng=0, **options)
    return any(note.startswith("Warning:") for note in result.notes)


@pytest.mark.parametrize("n", [100, 600])
@pytest.mark.parametrize("name", list(stress.TABLES)[:6])
def test_only_a_named_gaussian_test_warns_of_other_tables(name, n):
    X = stress.TABLES[name](np.random.default_rng(0), n, 60)
    assert not warned(X)
    assert warned(X, method=kk.Calibrated(exact=n > 240)) == (name not in stress.GAUSSIAN_TABLES)


def test_a_wrong_covariance_is_warned_of():
    X = simulated(0, n=300).X
    assert not warned(X, sampler=kk.Gaussian(SIGMA))
    assert warned(X, sampler=kk.Gaussian(np.eye(30))) and warned(2 * X, sampler=kk.Gaussian(SIGMA))


def test_the_guarantee_names_what_it_rests_on():
    def guarantee(n, binary=False, **options):
        data = simulated(0, n=n, logistic=binary)
        return kk.select(data.X, data.y, rng=0, **options).guarantee

    exact = {"method": kk.Calibrated(exact=True)}
    assert "at most 0.1 (conditional calibration, proved" in guarantee(121, **exact)
    assert "any covariance; or y is linear" in guarantee(121, **exact)
    assert "linear" not in guarantee(121, binary=True, **exact)
    assert "straight effect is exact" in guarantee(121, binary=True)
    assert "sparse fit" in guarantee(120) and "exact" not in guarantee(120)
    assert all("has no proof" in guarantee(n) and "proved" not in guarantee(n) for n in (120, 121))
    assert "nothing is proved for an estimate" in guarantee(120, method=kk.Calibrated(exact=False))
    assert guarantee(120, sampler=kk.Gaussian(SIGMA)).endswith("the covariance given.")
    with pytest.raises(ValueError, match="at least 32 rows"):
        guarantee(31, method=kk.Calibrated(exact=True))


def test_another_statistic_falls_back_on_knockoffs():
    data, forest = simulated(0, n=40), RandomForestRegressor(1)
    assert isinstance(kk.select(data.X, data.y, statistic=forest).method, kk.Derandomized)
    with pytest.raises(TypeError, match="Derandomized"):
        kk.select(data.X, data.y, statistic=forest, method=kk.Calibrated())


def test_workers_and_units_change_nothing():
    data = simulated(3)
    first = kk.select(data.X, data.y, rng=0).table
    pd.testing.assert_frame_equal(first, kk.select(data.X, data.y, rng=0, n_jobs=2).table)
    rescaled = kk.select(data.X * np.arange(1, 31) + 100, 5 - 3 * data.y, rng=0).table
    np.testing.assert_allclose(rescaled["p_value"], first["p_value"], rtol=0.02)


def test_the_diabetes_variables():
    result = kk.select(*load_diabetes(return_X_y=True, as_frame=True), rng=0)
    assert {"sex", "bmi", "bp", "s5"} <= set(result.selected) and len(result.selected) <= 5


def test_the_known_hiv_mutations(real_data):
    found = kk.select(*real_data(load_hiv), rng=0).selected
    known = load_published("ren_barber_hiv_tables").query("annotation != 'none'")["mutation"]
    assert known.isin(found).mean() > 0.8 and len(found) < 80
