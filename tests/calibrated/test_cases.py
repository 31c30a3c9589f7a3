"""Ordinary tables on which a test that sees its own column, or a careless screen, goes wrong."""

import numpy as np
import pandas as pd
import pytest

import knockkit as kk
from benchmarks.scenarios import excesses, obvious, study
from knockkit.datasets import load_hiv
from knockkit.studies import assert_at_most, designs

pytestmark = pytest.mark.slow


def many_zeros(rng):
    return rng.standard_normal((400, 80)), rng.binomial(1, 0.1, 400) * rng.geometric(0.1, 400), []


def costs(rng):
    return rng.standard_normal((400, 80)), rng.binomial(1, 0.2, 400) * rng.lognormal(6, 1, 400), []


def few_events(rng):
    y = np.column_stack([rng.random(400) < 0.1, rng.exponential(size=400)])
    return rng.standard_normal((400, 80)), y, []


def separated(rng):
    X = rng.standard_normal((400, 80))
    X[:, 79] = X[:, 79] > 0
    return X, rng.logistic(3 * X[:, :2].sum(axis=1) + X[:, 2:6].sum(axis=1)) > 0, range(6)


def rare_beside_rare(rng):
    return rng.binomial(1, rng.uniform(0.01, 0.1, 400), (200, 400)), np.arange(200) < 20, []


def below_detection(rng):
    X = designs.ar1_rows(rng, 1000, 12, 0.7)
    y = rng.normal(X[:, [2, 6, 10]].sum(axis=1))
    X[:, [2, 6]] = np.where(X[:, [2, 6]] < -0.7, np.nan, X[:, [2, 6]])
    return X, y, [2, 6, 10]


def seasons(rng):
    days = pd.date_range("2018", periods=400, freq="3D")
    season = np.sin(2 * np.pi * days.day_of_year.to_numpy() / 365)
    X = pd.DataFrame(rng.standard_normal((400, 8)) + np.outer(season, rng.standard_normal(8)))
    return X.add_prefix("x").assign(day=days), rng.normal(season + 0.5 * X[0]), [0]


def many_signals(rng):
    data = designs.nguyen(rng, n=250, p=300, sparsity=0.15)
    return data.X, data.y, np.flatnonzero(data.signals)


def log_normal(rng):
    X = rng.standard_normal((500, 30))
    return X, rng.lognormal(0.3 * X[:, :8].sum(axis=1), 1.5), range(8)


def close_pairs(rng, n):
    X = 0.95 * np.repeat(rng.standard_normal((n, 40)), 2, axis=1) + rng.normal(0, 0.3, (n, 80))
    return X, rng.normal(0.7 * (X[:, 0:8:2] - X[:, 1:8:2]).sum(axis=1)), range(8)


def scores(draw, replicates):
    rows = []
    for rng in np.random.default_rng(0).spawn(replicates):
        X, y, signals = draw(rng)
        data = designs.Simulated(X, y, np.isin(np.arange(X.shape[1]), signals))
        rows.append(data.score(kk.select(X, y, rng=0).mask))
    return pd.DataFrame(rows)


@pytest.mark.parametrize("draw", [many_zeros, costs, few_events, rare_beside_rare])
def test_an_unrelated_response_with_few_effective_rows(draw):
    assert_at_most(scores(draw, 200)["fdp"], 0.1)


@pytest.mark.parametrize("draw", [separated, below_detection, seasons, log_normal])
def test_the_level_and_the_power(draw):
    found = scores(draw, 60)
    assert_at_most(found["fdp"], 0.1)
    assert found["power"].mean() > 0.7


def test_a_wide_table_with_many_signals():
    found = scores(many_signals, 20)
    assert_at_most(found["fdp"], 0.1)
    assert found["power"].mean() > 0.6


def test_the_power_has_no_cliff_where_a_table_turns_tall():
    wide, tall = (scores(lambda rng, n=n: close_pairs(rng, n), 30) for n in (316, 324))
    assert_at_most(pd.concat([wide, tall])["fdp"], 0.1)
    assert wide["power"].mean() > 0.7 and abs(wide["power"].mean() - tall["power"].mean()) < 0.15


def test_strong_columns_survive_a_rare_one_whose_products_repeat():
    for rng in np.random.default_rng(0).spawn(20):
        X = np.column_stack([rng.binomial(1, 0.3, (1000, 5)), np.arange(1000) < 15])
        X[:15, :2] = 0
        X[0, :2] = 1
        y = rng.normal(X[:, 0] + X[:, 1] + 3 * X[:, 5] * (1 - X[:, 0]), 0.3)
        assert kk.select(X, y, rng=0).mask[[0, 1, 5]].all()


def test_no_obvious_mutation_is_lost(real_data):
    X, y = real_data(load_hiv)
    X = X.T.drop_duplicates().T
    plain = obvious(X.to_numpy(float), np.asarray(y), np.arange(X.shape[1]))
    assert len(plain) >= 3 and kk.select(X, y, rng=0).mask[plain].all()


def test_scenarios_drawn_at_random(real_data):
    runs = real_data(study, 1000, 0)
    assert runs["disaster"].sum() <= 1 and runs["lost"].sum() <= 1
    assert excesses(runs, 1, errors=3).max() <= 0
    assert runs["power"].mean() > 0.45
