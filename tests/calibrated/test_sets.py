"""Sets of columns that stand in for each other: the rule, the shares of the level, the results."""

import math
import re
import tracemalloc
from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

import knockkit as kk
from knockkit.calibrated import set_findings, sets
from knockkit.calibrated.columns import Columns
from knockkit.calibrated.default_tests import default_tests, prepare
from knockkit.calibrated.pvalue import exact, orthonormal
from knockkit.calibrated.set_findings import without_sets
from knockkit.calibrated.set_screen import SetScreen
from knockkit.calibrated.stand_ins import _by_regression, nested_sets
from knockkit.calibrated.whole_table import covariates_alone, whole_table_pvalue
from knockkit.cleaning import make_design
from knockkit.datasets import load_table
from knockkit.studies import assert_at_most, designs
from tests.calibrated.test_rule import RESPONSES, bent_table, every_response, set_up, with_noise_in


def with_twins(rng, n, p, noise=0.07):
    """Columns 0 and 1 are nearly equal, and so are 2, 3 and 4."""
    X = rng.standard_normal((n, p))
    X[:, :5] = X[:, [0, 0, 2, 2, 2]] + noise * rng.standard_normal((n, 5))
    return X


def table_of(X):
    return Columns(make_design(X, np.arange(len(X)) % 7.5))


def note(result, start):
    (found,) = [one for one in result.notes if one.startswith(start)]
    return found


@every_response
@pytest.mark.parametrize("p", [12, 600])
def test_the_null_fit_is_blind_to_every_column_of_the_set(response, p):
    X, y = bent_table(response, 400, p)
    noisy, without = with_noise_in(with_noise_in(X, 0), 2, seed=2), np.array([0, 2])
    (first, u, adjustment), (second, again, _) = (
        prepare(*set_up(one, y), without[:1], without) for one in (X, noisy)
    )
    assert first.terms and not {0, 2} & {c for term in first.terms for c in term.columns}
    np.testing.assert_array_equal(first.fit.D, second.fit.D)
    np.testing.assert_array_equal(first.fit.weight, second.fit.weight)
    np.testing.assert_array_equal(u, again)
    assert adjustment.regress(stats.zscore(X[:, [2]]))[0].std() > 0.5
    # The test of column 0 alone does use column 2.
    alone = [prepare(*set_up(one, y), without[:1])[1] for one in (X, noisy)]
    assert not np.allclose(*alone, atol=0.01)


@every_response
def test_the_null_fit_of_the_whole_table_sees_the_covariates_alone(response):
    X, y = bent_table(response, 300, 6)
    noisy, fits = X.copy(), []
    noisy[:, 1:] = np.random.default_rng(1).standard_normal((300, 5))
    for one in (np.ascontiguousarray(X), noisy):
        table = Columns(make_design(one, y, covariates=[0]))
        fits.append(covariates_alone(table, set_up(one, y)[1])[0])
    assert fits[0].terms
    np.testing.assert_array_equal(fits[0].fit.residual, fits[1].fit.residual)


def test_the_straight_test_of_a_set_is_exact_for_gaussian_columns():
    X, y = bent_table("binary", 60, 8)
    _, u, adjustment = prepare(*set_up(X, y), np.array([5]), np.array([5, 6, 7]))
    draws = 0.5 * X[:, [4]] + np.random.default_rng(2).standard_normal((60, 2000))
    residual, *columns = adjustment.regress(np.column_stack([u, draws]))[0].T
    unit = residual / np.linalg.norm(residual)
    pvalues = [exact(unit, orthonormal(v[:, None]), adjustment.df) for v in columns]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.001


def test_stand_ins_leave_in_the_order_of_backward_elimination():
    X = stats.zscore(designs.ar1_rows(np.random.default_rng(0), 200, 7, 0.9))

    def free(out):
        return sm.OLS(X[:, 3], np.delete(X, out, axis=1)).fit().ssr / 200

    order, shares = zip(*_by_regression(table_of(X), 3), strict=True)
    for size in range(1, 6):
        rest = sorted(set(range(7)) - set(order[:size]))
        assert order[size] == max(rest, key=lambda k: free([*order[:size], k]))
        assert shares[size] == pytest.approx(free(list(order[: size + 1])), 1e-5)


@pytest.mark.parametrize("p", [20, 500])
def test_a_candidate_holds_the_relatives_and_no_more(p):
    table = table_of(with_twins(np.random.default_rng(0), 400, p))
    assert nested_sets(table, 1) == [(1, 0)] and nested_sets(table, 9) == []
    assert sorted(nested_sets(table, 3)[-1]) == [2, 3, 4]


def test_the_screen_is_the_t_test_without_the_stand_ins():
    X, y = bent_table("normal", 200, 8)
    table = Columns(make_design(X, y))
    leads = default_tests(table, y).leads._replace(response=y)
    expected = sm.OLS(y, sm.add_constant(np.delete(X, [2, 4], axis=1))).fit().pvalues[3]
    assert SetScreen(table, leads).rough((3, 2, 4)) == pytest.approx(expected, 1e-4)


def test_all_the_candidates_share_no_more_than_the_level():
    sizes, total = [2, 3, 10, 40], 0
    for size, share in zip(sizes, sets.shares(sizes), strict=True):
        trimmed = sum(math.comb(size - 1, s) * sets.trimmed_share(size, s) for s in range(1, size))
        total += share * (1 - sets.TRIMMED_SHARE + trimmed)
    assert 0.9 < total <= 1


def test_the_fallback_pvalue_is_that_of_the_procedure():
    weights = np.array([0.5, 0.3, 0.2])
    for pvalues in product([0.001, 0.021, 0.049, 0.07, 0.099, 0.2], repeat=3):
        level = 0.0
        for pvalue, weight in zip(pvalues[::-1], weights[::-1], strict=True):
            level = level + 0.1 * weight if pvalue <= level + 0.1 * weight else 0
        assert (sets.fallback_pvalue(pvalues, weights) <= 0.1) == (level > 0)


def test_the_adjusted_pvalue_pays_for_every_variable(monkeypatch):
    X = with_twins(rng := np.random.default_rng(0), 300, 20)
    monkeypatch.setattr(sets.Search, "pvalue", lambda self, members, needed: 1e-4)
    result = kk.select(X, rng.normal(0.4 * X[:, 0]))
    assert result.table["set_p_value"][0] == pytest.approx(1e-4 * 20 / 0.8 / 0.8)


@every_response
@pytest.mark.parametrize("p", [12, 620])
def test_twins_are_found_as_sets_for_every_family(response, p):
    X = with_twins(rng := np.random.default_rng(0), 600, p, 0.03)
    result = kk.select(X, RESPONSES[response](X[:, 0] + X[:, 3], rng))
    # Now and then chance singles out a twin, and then it is in no set.
    relatives = [one for one in ([0, 1], [2, 3, 4]) if not result.mask[one].any()]
    assert relatives and result.sets == relatives


def test_the_result_holds_its_sets_and_the_rest_is_as_without_them():
    X = pd.DataFrame(with_twins(rng := np.random.default_rng(0), 300, 8), columns=[*"abcdefgh"])
    X["kind"] = np.where(X["f"] + rng.normal(0, 0.05, 300) > 0, "yes", "no")
    y = np.array([*"xyz"])[np.digitize(rng.normal(X["a"] + X["d"] + X["h"]), [-1, 1])]
    result = kk.select(X, y, covariates=["g"], rng=0)
    assert result.selected == ["h"] and result.sets == [["a", "b"], ["c", "d", "e"]]
    assert result.table["set"].fillna(0).tolist() == [1, 1, 2, 2, 2, 0, 0, 0, 0]
    assert (result.table["set_p_value"] <= 0.1).tolist() == result.table["set"].notna().tolist()
    assert "any of the sets" in result.guarantee and "levels, 0.2." in result.guarantee
    with without_sets():
        plain = kk.select(X, y, covariates=["g"], rng=0)
    assert plain.sets == [] and "sets" not in plain.guarantee
    own = ["set", "set_p_value"]
    pd.testing.assert_frame_equal(
        result.table.drop(columns=own), plain.table.drop(columns=own), check_exact=True
    )


@pytest.mark.parametrize("method", [kk.KnockoffFilter(), kk.Calibrated(exact=True)], ids=repr)
def test_other_methods_make_no_sets(method):
    X = with_twins(rng := np.random.default_rng(0), 200, 8, 0.2)
    result = kk.select(X, rng.normal(X[:, 0] / 2), method=method, rng=0)
    assert result.sets == [] and result.table["set"].isna().all()


def test_a_set_does_without_a_stand_in_that_is_selected():
    X = with_twins(rng := np.random.default_rng(0), 400, 10)
    X[:, 5] = X[:, 0] + rng.normal(0, 0.1, 400)
    result = kk.select(X, rng.normal(3 * X[:, 0] + 10 * X[:, 5]))
    assert 5 in result.selected and pd.isna(result.table["set"][5])
    assert 0 in result.selected or [0, 1] in result.sets


def test_a_covariate_is_in_no_set_and_explains_its_twin_away():
    X = with_twins(rng := np.random.default_rng(0), 300, 8)
    result = kk.select(X, rng.normal(X[:, 0]), covariates=[0])
    assert result.sets == [] and "given the covariates" in note(result, "Nor could y")


def on_a_factor(rng, n=80, p=400):
    factor = rng.standard_normal(n)
    return factor[:, None] + rng.standard_normal((n, p)), factor


@pytest.mark.parametrize(
    ("response", "words"),
    [
        ("normal", "R-squared"),
        ("log-normal", "normal scores"),
        ("binary", "right class"),
        ("survival", "log-rank"),
    ],
)
def test_where_any_column_can_be_spared_the_whole_table_is_the_set(response, words):
    X, factor = on_a_factor(rng := np.random.default_rng(0), 120)
    result = kk.select(X, RESPONSES[response](2 * factor, rng))
    assert result.selected == [] and result.sets == [list(range(400))]
    assert words in note(result, "y is predictable") and "No small set" in note(result, "y is pre")
    assert "groups=" not in note(result, "Nothing selected")


def test_how_well_y_is_predicted_is_measured_on_other_rows():
    X, factor = on_a_factor(rng := np.random.default_rng(0), 300)
    said = note(kk.select(X, rng.normal(factor)), "y is predictable")
    assert float(re.search(r"R-squared of (\d\.\d+)", said)[1]) == pytest.approx(0.5, abs=0.1)


def test_where_not_even_the_whole_table_shows_anything_that_is_said():
    X, _ = on_a_factor(rng := np.random.default_rng(0))
    result = kk.select(X, rng.standard_normal(80))
    assert result.sets == [] and "0.02 or less is needed" in note(result, "Nor could y")


@pytest.mark.parametrize("response", ["log-normal", "costs", "survival"])
def test_the_whole_tables_pvalue_is_valid_on_skewed_columns(response):
    rejected = []
    for rng in np.random.default_rng(0).spawn(100):
        X = np.exp(on_a_factor(rng, 80, 15)[0])
        table, model = set_up(X, RESPONSES[response](np.full(80, 2.0), rng))
        rejected.append(whole_table_pvalue(table, [model]) <= 0.1)
    assert_at_most(rejected, 0.1)


@pytest.mark.slow
@pytest.mark.parametrize("with_units", [False, True])
def test_the_chance_of_any_false_set_is_within_the_level(with_units):
    """Every column has a twin, and each pair resembles the next. Only the first pair matters."""
    units, false, found = np.arange(240) // (4 if with_units else 1), [], []
    for rng in np.random.default_rng(0).spawn(150):
        shared = designs.ar1_rows(rng, 240, 5, 0.6)[units]
        X = np.repeat(shared, 2, axis=1) + rng.normal(0, 0.1, (240, 10))
        y = X[:, 0] + np.sign(X[:, 0]) / 2 + rng.standard_normal(240)[units]
        result = kk.select(X, rng.normal(y, 0.3), units=units if with_units else None)
        false.append(any(0 not in one for one in result.sets))
        found.append([0, 1] in result.sets or 0 in result.selected)
    assert_at_most(false, 0.1)
    assert np.mean(found) > 0.75


def test_a_wide_table_forms_no_square_matrix():
    X, factor = on_a_factor(rng := np.random.default_rng(0), 60, 8000)
    kk.select(X[:, :100], y := rng.normal(2 * factor))  # Imports and compiled code count too.
    tracemalloc.start()
    result = kk.select(X, y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.sets and peak < 4 * 8000**2 / 4


def test_a_rehearsal_does_not_pay_for_sets(monkeypatch):
    monkeypatch.setattr(set_findings, "find_sets", None)
    X = with_twins(rng := np.random.default_rng(0), 60, 6)
    assert len(kk.rehearse(X, replicates=6, rng=0).table) == 3
    with pytest.raises(TypeError, match="not callable"):
        kk.select(X, rng.normal(X[:, 0]))


def test_the_two_measures_of_police_spending_form_a_set(real_data):
    X = real_data(load_table, "UScrime")
    result = kk.select(X, X.pop("y"))
    assert result.selected == [] and {"Po1", "Po2"} <= set(result.sets[0])
    assert len(result.sets[0]) <= 3 and "see the sets" in note(result, "Nothing selected")
