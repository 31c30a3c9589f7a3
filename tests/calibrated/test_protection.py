"""The default where a Gaussian X and a linear y both fail."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.linear_model import Lasso

import knockkit as kk
from benchmarks.real_columns import plant, read
from knockkit.base.arrays import standardize
from knockkit.lasso.warm import lasso_at
from knockkit.studies import assert_at_most, designs, must_fail

UNPROTECTED = kk.Calibrated(exact=True)


def streams(count):
    return np.random.default_rng(0).spawn(count)


def test_the_level_holds_on_real_columns_where_least_squares_breaks_it(real_data):
    table, rows, unprotected = real_data(read, "cells"), [], []
    for response in ("uneven", "skewed", "curved", "u_shaped", "product", "rare"):
        for rng in streams(4):
            y, signals = plant(table, response, rng)
            data = designs.Simulated(table.X, y, np.isin(np.arange(table.frame.shape[1]), signals))
            rows.append(data.score(kk.select(table.frame, y, rng=0).mask))
            if response in ("curved", "u_shaped"):
                found = kk.select(table.frame, y, method=UNPROTECTED, rng=0)
                unprotected.append(data.score(found.mask)["fdp"])
    scores = pd.DataFrame(rows)
    assert_at_most(scores["fdp"], 0.1)
    assert scores["power"].mean() > 0.6
    with must_fail():
        assert_at_most(unprotected, 0.1)


@pytest.mark.parametrize("columns", [6, 120])
def test_a_u_shape_is_found_and_called_curved(columns):
    rng = np.random.default_rng(0)
    X = rng.standard_normal((300, columns))
    result = kk.select(X, X[:, 0] + np.abs(2 * X[:, 1]) + rng.standard_normal(300), rng=0)
    assert result.mask[:2].all() and result.table["curved"][:2].tolist() == [False, True]
    assert "curved" in repr(result)


@pytest.mark.parametrize("columns", [5, 80])
def test_a_null_that_follows_a_curve_of_a_signal_is_not_selected(columns):
    wrong = {None: [], UNPROTECTED: []}
    for rng in streams(15):
        X = rng.uniform(-2, 2, (300, columns))
        X[:, 1] += X[:, 0] ** 2
        y = X[:, 0] + X[:, 0] ** 2 + rng.standard_normal(300)
        for method, found in wrong.items():
            mask = kk.select(X, y, method=method, rng=0).mask
            found.append(mask[1])
            assert mask[0]
    assert_at_most(wrong[None], 0.1)
    assert np.mean(wrong[UNPROTECTED]) > 0.9


@pytest.mark.parametrize("columns", [14, 20])
def test_units_keep_the_level_that_their_rows_break(columns):
    units, scores = np.arange(300) // 5, {True: [], False: []}
    for rng in streams(20):
        X = rng.standard_normal((60, columns))[units] + 0.3 * rng.standard_normal((300, columns))
        y = X[:, 0] + rng.standard_normal(60)[units] + 0.3 * rng.standard_normal(300)
        data = designs.Simulated(X, y, np.arange(columns) == 0)
        for named, rows in scores.items():
            rows.append(data.score(kk.select(X, y, units=units if named else None, rng=0).mask))
    with_units, without = pd.DataFrame(scores[True]), pd.DataFrame(scores[False])
    assert_at_most(with_units["fdp"], 0.1)
    assert with_units["power"].mean() > 0.7
    with must_fail():
        assert_at_most(without["fdp"], 0.1)


@pytest.mark.parametrize("columns", [10, 20])
def test_oversampled_cases_of_pure_noise_give_no_discoveries(columns):
    rows = np.append(np.arange(270) // 9, np.arange(30, 300))
    tables = [rng.standard_normal((300, columns))[rows] for rng in streams(25)]
    assert_at_most([kk.select(X, rows < 30, rng=0).mask.any() for X in tables], 0.1)
    shifted = tables[0] + 1.5 * np.outer(rows < 30, np.arange(columns) == 0)
    assert kk.select(shifted, rows < 30, rng=0).mask[0]


def test_intervals_of_weak_discoveries_miss_no_more_than_the_level():
    missed, counts = [], []
    for rng in streams(60):
        X = stats.zscore(rng.exponential(size=(200, 12)))
        slopes = np.repeat([0.2, 0], 6)
        y = X @ slopes + rng.standard_normal(200) * np.exp(0.3 * X[:, 0] - 0.2)
        table = kk.select(X, y, rng=0).table
        misses = (table["effect_low"] > slopes) | (table["effect_high"] < slopes)
        missed.append(misses.sum() / max(table["selected"].sum(), 1))
        counts.append(table["effect"].count())
    assert_at_most(missed, 0.1)
    assert np.mean(counts) > 2


def test_several_environments_have_no_one_effect():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((2, 200, 6))
    pairs = [(one, one[:, :3].sum(axis=1) + rng.standard_normal(200)) for one in X]
    result = kk.select_across(pairs, rng=0)
    assert result.selected and result.effects.empty and result.table["effect"].isna().all()


def test_the_warm_lasso_is_scikit_learns():
    rng = np.random.default_rng(0)
    Z = standardize(designs.ar1_rows(rng, 80, 300, 0.6))
    y = standardize(Z[:, :6].sum(axis=1, keepdims=True) + rng.standard_normal((80, 1)))[:, 0]
    b, residual = lasso_at(np.asfortranarray(Z, np.float32), y, 0.1, np.array([2]))
    reference = Lasso(0.1, tol=1e-8).fit(np.delete(Z, 2, axis=1), y).coef_
    np.testing.assert_allclose(b, np.insert(reference, 2, 0), atol=0.01)
    np.testing.assert_allclose(residual, y - Z @ b, atol=1e-5)

    free = np.linalg.qr(Z[:, :2])[0]
    b, _ = lasso_at(np.asfortranarray(Z, np.float32), y, 0.1, np.arange(0), free=free)
    beyond = np.eye(80) - free @ free.T
    np.testing.assert_allclose(b, Lasso(0.1, tol=1e-8).fit(beyond @ Z, beyond @ y).coef_, atol=0.01)


def test_a_wide_table_needs_no_square_matrix():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((100, 5000)) + rng.normal(size=(100, 4)) @ rng.normal(0, 0.5, (4, 5000))
    y = X[:, 7] - X[:, 99] + 0.5 * rng.standard_normal(100)
    kk.select(X[:, :200], y, rng=0)
    tracemalloc.start()
    try:
        result, peak = kk.select(X, y, rng=0), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert {7, 99} <= set(result.selected) and len(result.selected) <= 3
    assert peak < 4 * 5000**2 / 2
