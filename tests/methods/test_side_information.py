import copy
import dataclasses
import itertools
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import knockkit as kk
from knockkit.cleaning import make_design
from knockkit.methods.adaptive import dropping_order, smooth_basis
from knockkit.studies import designs
from knockkit.studies.lecture.estimates import assert_at_most

both = pytest.mark.parametrize("method", [kk.Weighted, kk.Adaptive])


@pytest.fixture(scope="module")
def table():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.standard_normal((120, 12)), columns=[*"abcdefghijkl"])
    return X, X.iloc[:, :6].sum(axis=1) + rng.standard_normal(120)


def run(table, method, **options):
    options = {"sampler": kk.Gaussian(np.eye(12)), "fdr": 0.4, "rng": 0} | options
    return kk.select(*table, method=method, **options)


def test_equal_weights_give_derandomized():
    W = np.random.default_rng(0).integers(-3, 9, (5, 40))
    ours = kk.Weighted(np.full(40, 7), 5, 2, 0.2, 0.5).decide(W, 0.3)
    plain = kk.Derandomized(5, 2, 0.2, 0.5).decide(W, 0.3)
    assert plain.mask.any()
    np.testing.assert_allclose(ours.evidence, plain.evidence)


def test_weights_count_by_their_ratios_and_zero_rules_out():
    for unit in (1e-300, 1, 1e307):
        method = kk.Weighted(unit * np.array([6, 0, 2, 2]), draws=1, inner_fdr=0.7)
        np.testing.assert_allclose(method.decide([5, 4, -3, 2], 0.5).evidence, [3, 0, 0, 2])


@both
@pytest.mark.parametrize("copies", [1, 2])
def test_null_evalues_sum_to_at_most_p_over_every_pattern_of_wins(method, copies):
    leads, total = np.array([9, 8, 7, 5, 5, 4, 3, 1]), 0
    chosen = method([1, 9, 0.2, 3, 8, 1, 5, 2], 1, copies, inner_fdr=0.5 / copies)
    for wins in map(np.array, itertools.product([True, False], repeat=6)):
        chance = np.prod(np.where(wins, 1, copies) / (copies + 1))
        W = leads * np.append([1, 1], np.where(wins, 1, -1))
        total += chance * chosen.decide(W, 0.1).evidence[2:].sum()
    assert 2 < total <= 8


def test_a_sign_moves_no_turn_up_to_its_own():
    rng = np.random.default_rng(0)
    W, basis = rng.integers(-6, 12, 60).astype(float), smooth_basis(rng.random((60, 2)))
    turn = dropping_order(W, basis)
    assert sorted(turn[W != 0]) == list(range(1, np.count_nonzero(W) + 1))
    assert not turn[W == 0].any()
    for k in (1, 7, 20, 41):
        other = dropping_order(np.where(turn >= k, -W, W), basis)
        assert np.array_equal(other[turn <= k], turn[turn <= k])
    assert not np.array_equal(dropping_order(-W, basis), turn)


@pytest.mark.parametrize("W", [[0, 0, 0], [1, 0, 0], [-1, -1, -1]])
def test_adaptive_with_next_to_no_contests(W):
    assert not kk.Adaptive([1, 1, 1], draws=1).decide(W, 0.1).mask.any()


def test_error_rate_and_the_gain_in_power():
    rng, p = np.random.default_rng(0), 60
    beta, place = 0.26 * (np.arange(p) < 25), np.arange(p)
    methods = {
        "plain": kk.Derandomized(4),
        "weighted": kk.Weighted(np.exp(-place / 5), 4),
        "adaptive": kk.Adaptive(place, 4),
        "misled": kk.Weighted(np.exp(place / 5), 4),
    }
    options = {"sampler": designs.ar1_sampler(p, 0), "statistic": kk.Lasso(0.04), "rng": rng}
    rows = []
    for _ in range(25):
        data = designs.respond(rng, rng.standard_normal((150, p)), beta)
        W = kk.select(data.X, data.y, method=methods["plain"], **options).statistics
        rows += [{"name": k, **data.score(m.decide(W, 0.2).mask)} for k, m in methods.items()]
    scores = pd.DataFrame(rows).groupby("name")
    assert_at_most(scores["fdp"], 0.2)
    power = scores["power"].mean()
    assert min(power["weighted"], power["adaptive"]) > max(0.6, power["plain"] + 0.03)


@both
def test_names_are_matched_and_select_agrees_with_decide(table, method):
    values = pd.Series(np.arange(12, 0, -1.0) ** 3, index=table[0].columns)
    by_position = run(table, method(values.to_numpy(), draws=3))
    shuffled = pd.concat([values, pd.Series({"unused": 1})]).sample(frac=1, random_state=0)
    for given in (shuffled, shuffled.to_dict(), shuffled.to_frame()):
        pd.testing.assert_frame_equal(run(table, method(given, draws=3)).table, by_position.table)
    decision = method(values, draws=3).decide(by_position.statistics, 0.4)
    assert np.array_equal(decision.evidence, by_position.table["e_value"])
    assert set("abcdef") <= set(by_position.selected)
    assert "Theorem A.4" in by_position.guarantee


def test_the_guarantee_with_fixed_x(table):
    result = run(table, kk.Weighted(np.ones(12), draws=2), sampler=kk.FixedX())
    assert "at most 0.4 (Barber and Candes 2015" in result.guarantee


def test_a_group_has_its_members_mean_and_an_untested_column_needs_no_entry(table):
    design = make_design(table[0].iloc[:, :4], table[1])
    design = replace(design, tested_as=np.array([1, -1, 0, 1]))
    for given in ([2, 99, 5, 4], {"d": 4, "c": 5, "a": 2}):
        matched = kk.Weighted(given).weights.for_hypotheses("weights", design)
        assert matched.tolist() == [[5], [3]]


@both
def test_immutable_with_a_short_repr(method):
    values = np.arange(1000.0)
    chosen = method(values)
    values[:] = 1
    assert chosen == method(np.arange(1000)) != method(values)
    assert chosen == pickle.loads(pickle.dumps(chosen)) == copy.deepcopy(chosen)
    assert hash(replace(chosen, draws=50)) == hash(chosen)
    assert "<1000 values>" in repr(chosen) and len(repr(chosen)) < 90
    with pytest.raises(dataclasses.FrozenInstanceError):
        chosen.draws = 3


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, -1], "numbers from 0"),
        ([0, 0], "zero for every variable"),
        (pd.Series({"a": 1, "b": np.nan}), "missing or infinite for 'b'"),
        (pd.Series([1, 2], index=["a", "a"]), "more than one entry for 'a'"),
        (["high", "low"], "array of numbers"),
        (3, "an entry for each column"),
        (np.ones((12, 2)), "Adaptive takes several"),
        (np.ones(11), "11 entries, but X has 12 columns"),
        (pd.Series(np.ones(12)), "no entry for 'a', 'b'"),
    ],
)
def test_bad_weights(table, weights, message):
    with pytest.raises(ValueError, match=message):
        run(table, kk.Weighted(weights))


@both
def test_bad_statistics(method):
    with pytest.raises(ValueError, match="2 entries, but W has 3 columns"):
        method([1, 2], draws=1).decide([1, 2, 3], 0.1)
    with pytest.raises(ValueError, match="W "):
        method([1, 2], draws=1).decide([1, np.nan], 0.1)


@both
def test_entries_follow_their_columns_where_hypotheses_are_not_columns(table, method):
    X, y = table
    front = pd.DataFrame({"constant": 1, "site": np.resize([*"uvw"], len(X))})
    X = pd.concat([front, X], axis=1).assign(twin=-X["a"])
    values = pd.Series(np.random.default_rng(0).permutation(15) + 1.0, index=X.columns)
    tested = ["site", *"acdefghijkl"]
    expected = values[tested].mask(lambda v: v.index == "a", values[["a", "twin"]].mean())
    options = {"sampler": None, "statistic": kk.Lasso(0.02), "covariates": ["b"]}
    for given in (values.to_numpy(), values.drop(["constant", "b"]).iloc[::-1]):
        result = run((X, y + 3 * (X["site"] == "u")), method(given, draws=3), **options)
        W = result.statistics[:, X.columns.get_indexer(tested)]
        evalues = method(expected, draws=3).decide(W, 0.4).evidence
        np.testing.assert_allclose(result.table.loc[tested, "e_value"], evalues)
        assert {"site", "a", "twin"} <= set(result.selected)
        assert result.table.loc[["constant", "b"], "e_value"].isna().all()
