import numpy as np
import pandas as pd
import pytest

import knockkit as kk
from knockkit.base.arrays import standardize
from knockkit.datasets import load_1000_genomes


def in_a_row(X):
    return pd.DataFrame({"chromosome": 1, "position": range(X.shape[1])}, X.columns)


@pytest.fixture(scope="module")
def unlinked():
    return pd.DataFrame(np.random.default_rng(0).binomial(2, 0.4, (400, 12))).add_prefix("rs")


@pytest.mark.parametrize("family", ["numeric", "count", "ordinal", "classes", "survival"])
def test_every_family_finds_its_snps_beside_a_strong_covariate(unlinked, family):
    rng = np.random.default_rng(1)
    X = unlinked.assign(age=rng.normal(size=400))
    risk = X["rs2"] - X["rs7"] + X["age"] + rng.normal(size=400) / 2
    y = {
        "numeric": risk + 100 * X["age"],
        "count": rng.poisson(np.exp(risk / 2 + 1)),
        "ordinal": pd.qcut(risk, 4, labels=False),
        "classes": pd.qcut(risk, 3, labels=False),
        "survival": pd.DataFrame({"event": rng.random(400) < 0.8, "time": np.exp(-risk)}),
    }[family]
    found = kk.select_regions(X, y, in_a_row(unlinked), widths=[1], family=family, rng=0)
    assert set(found.table.nlargest(2, "W")["start"]) == {2, 7} <= set(found.selected["start"])
    assert "Chosen from the genotypes alone: a model with 8 states." in found.notes
    if family == "numeric":
        assert found.selections[1].table["sign"][["rs2", "rs7"]].tolist() == [1, -1]


def test_select_with_chosen_states_has_the_same_statistic(unlinked):
    y, snps = unlinked["rs2"] + np.random.default_rng(1).normal(size=400), in_a_row(unlinked)
    how = {"method": kk.KnockoffFilter(2), "rng": 0}
    found = kk.select_regions(unlinked, y, snps, widths=[3], **how).selections[3]
    plain = kk.select(
        unlinked, y, sampler=kk.HiddenMarkov("auto"), groups=snps.position // 3, **how
    )
    assert found.statistics.any() and np.array_equal(found.statistics, plain.statistics)


def test_a_given_sampler_and_statistic_are_those_of_select(unlinked):
    y, snps = unlinked["rs2"] + np.random.default_rng(1).normal(size=400), in_a_row(unlinked)
    how = {"sampler": kk.HiddenMarkov(3), "statistic": kk.Lasso(), "method": kk.KnockoffFilter(2)}
    found = kk.select_regions(unlinked, y, snps, widths=[3], rng=0, **how).selections[3]
    plain = kk.select(unlinked, y, groups=np.arange(12) // 3, rng=0, **how)
    assert found.statistics.any() and np.array_equal(found.statistics, plain.statistics)


@pytest.mark.slow
def test_common_snps_have_power_within_the_level():
    """Thirty states and the lasso have a power of 0.2 here, and Gaussian knockoffs 0.65."""
    rng, results = np.random.default_rng(0), []
    X = load_1000_genomes(least_frequency=0.05, most_correlation=0.95)[0].sample(
        800, random_state=0
    )
    X = X.loc[:, X.std() > 0]
    sampler, standardized = kk.HiddenMarkov("auto").estimate(X), standardize(X.to_numpy())
    for _ in range(15):
        signals = rng.choice(X.shape[1], 20, replace=False)
        y = standardized[:, signals] @ rng.choice([-9, 9], 20) / 800**0.5 + rng.normal(size=800)
        found = kk.select_regions(X, y, in_a_row(X), widths=[8], sampler=sampler, rng=rng)
        selected, true = set(found.selected["start"] // 8), set(signals // 8)
        false_share = len(selected - true) / max(len(selected), 1)
        results.append((false_share, len(selected & true) / len(true)))
    fdp, power = np.transpose(results)
    assert fdp.mean() < 0.1 + 3 * fdp.std() / 15**0.5 and power.mean() > 0.5
