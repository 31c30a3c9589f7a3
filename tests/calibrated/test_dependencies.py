"""Large dependencies and long chains do not swallow the table."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import knockkit as kk
from knockkit.base.notes import warnings_among
from knockkit.calibrated import default_tests
from knockkit.calibrated.adjustment import for_all_others
from knockkit.calibrated.columns import Columns
from knockkit.calibrated.stand_ins import nested_sets
from knockkit.cleaning import prepare_design, road_for
from knockkit.datasets import load_table


def proportions(p, n=300):
    rng = np.random.default_rng(0)
    X = rng.dirichlet(np.full(p, 2), n)
    return X, rng.normal(stats.zscore(X[:, 0]))


@pytest.mark.parametrize(("p", "n"), [(3, 300), (6, 300), (30, 300), (150, 700)])
def test_a_set_goes_below_proportions(p, n):
    result = kk.select(*proportions(p, n))
    assert result.selected == [] and "group" not in result.table
    assert 0 in result.sets[0] and len(result.sets[0]) == 2
    assert any("they can be members of sets" in note for note in result.notes)


def test_a_column_beside_many_proportions_keeps_its_effect():
    X, y = proportions(12)
    age = np.random.default_rng(1).standard_normal(300)
    result = kk.select(np.column_stack([X, age]), y + 2 * age)
    assert result.selected == [12] and 0 in result.sets[0]
    assert result.table["effect"][12] == pytest.approx(2, abs=0.2)


def test_a_small_dependency_is_still_one_group():
    X, y = proportions(4)
    result = kk.select(np.column_stack([X, np.random.default_rng(1).normal(size=(300, 4))]), y)
    assert result.selected[:4] == [0, 1, 2, 3] and result.table["group"][:4].nunique() == 1


def test_a_full_set_of_indicators_is_still_one_group():
    labels = np.arange(300) % 12
    y = np.random.default_rng(0).normal(labels % 2)
    assert kk.select(pd.get_dummies(labels, dtype=float), y).selected == list(range(12))


@pytest.mark.parametrize("method", [kk.Calibrated(exact=True), kk.KnockoffFilter()], ids=repr)
def test_a_method_without_sets_still_gets_a_group(method):
    assert kk.select(*proportions(12), method=method, rng=0).table["group"].nunique() == 1


def test_a_rehearsal_reads_proportions_as_the_analysis_does():
    assert len(kk.rehearse(proportions(6, 80)[0], replicates=6, rng=0).table) == 3


def test_a_spectrum_is_not_one_discovery(real_data):
    meats = real_data(load_table, "meats")
    result = kk.select(meats.filter(like="x_"), meats["fat"])
    assert result.selected == [] and result.sets
    assert any(note.startswith("y is predictable") for note in result.notes)


def test_a_long_chain_gets_a_warning_and_no_regression_for_each_member(monkeypatch):
    rng = np.random.default_rng(0)
    factors = rng.standard_normal((62, 3))
    X = factors @ rng.normal(1, 0.5, (3, 500)) + rng.standard_normal((62, 500))
    regressed, neighbours = [], default_tests.neighbours

    def counted(table, own, without):
        regressed.extend(own)
        return neighbours(table, own, without)

    monkeypatch.setattr(default_tests, "neighbours", counted)
    result = kk.select(X, y := rng.normal(factors.sum(axis=1)), groups=0.7)
    (warning,) = warnings_among(result.notes)
    assert f"joined {result.table['group'].value_counts().max()} of the 500" in warning
    assert "cannot test it" in warning and len(regressed) < 62
    assert not warnings_among(kk.select(X, y, groups=0.93).notes)
    assert "leave --group-above out" in warning.for_terminal()


@pytest.mark.parametrize(("p", "rank"), [(20, 15), (40, 10), (100, 60)])
def test_a_set_is_adjusted_accurately_where_many_columns_are_dependent(p, rank):
    rng = np.random.default_rng(0)
    X = rng.standard_normal((150, rank)) @ rng.standard_normal((rank, p))
    table = Columns(prepare_design(road_for(None, True), X, rng.standard_normal(150)))
    without, x = np.arange(p - rank + 3), table.Z[:, [0]]
    outside = np.delete(table.Z, without, axis=1)
    expected = x - outside @ np.linalg.lstsq(outside, x, rcond=None)[0]
    found = for_all_others(table, without, x[:, :0]).regress(x)[0]
    np.testing.assert_allclose(found, expected, atol=1e-3)
    assert len(nested_sets(table, 0)[-1]) > p - rank
