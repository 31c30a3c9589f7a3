from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from sklearn.linear_model import ElasticNet

import knockkit as kk
from knockkit.base.arrays import correlations, standardize
from knockkit.lasso.summaries import descend
from knockkit.samplers.ghosts import fit_ghosts, panel_noise
from knockkit.studies.designs import ar1, ar1_rows
from knockkit.tables import as_csv

SIGMA, NAMES = ar1(12, 0.7), [f"v{j}" for j in range(12)]
Z = pd.Series(SIGMA[2] * 12 - SIGMA[9] * 12, NAMES)
FEW = kk.Derandomized(draws=3, copies=10)


def joint(sigma, D, copies):
    return np.kron(np.ones((copies + 1,) * 2), sigma - D) + np.kron(np.eye(copies + 1), D)


def scores(X, y):
    return standardize(X).T @ (y - y.mean()) / y.std() / len(y) ** 0.5


def test_the_lasso_equals_scikit_learns_from_any_start():
    rng, sigma = np.random.default_rng(0), ar1(6, 0.5)
    D = fit_ghosts(np.zeros(6), sigma, np.arange(6) // 2, "entropy", 2).D
    root = np.linalg.cholesky(joint(sigma, D, 2)).T
    y, b = 3 * rng.standard_normal(18), rng.standard_normal((3, 6))
    descend((root.T @ y).reshape(3, 6), sigma, D, b, 1.0, 0.25, 1e-12)
    peer = ElasticNet(alpha=1.25 / 18, l1_ratio=0.8, fit_intercept=False, tol=1e-13).fit(root, y)
    np.testing.assert_allclose(b.ravel(), peer.coef_, atol=1e-8)
    assert 0 < np.count_nonzero(b) < 18


@pytest.mark.parametrize("groups", [[0, 1, 2], [0, 1, 0]])
def test_null_scores_and_their_ghosts_are_exchangeable(groups):
    rng, sigma, groups = np.random.default_rng(0), ar1(3, 0.6), np.array(groups)
    fits = [fit_ghosts(z, sigma, groups, "entropy", 2) for z in np.eye(3)]
    centres = np.array([fit.centre for fit in fits])
    drawn = [
        replace(fits[0], z=z, centre=z @ centres).draw(rng)[0].ravel()
        for z in ar1_rows(rng, 3000, 3, 0.6)
    ]
    assert np.array_equal(fits[0].D != 0, groups[:, None] == groups)
    np.testing.assert_allclose(np.cov(drawn, rowvar=False), joint(sigma, fits[0].D, 2), atol=0.08)


def test_in_sample_ghosts_have_the_law_of_fixed_x_knockoffs_scores():
    rng = np.random.default_rng(0)
    X = ar1_rows(rng, 14, 3, 0.5)
    y = 2 * X[:, 0] + rng.standard_normal(14)
    ghosts = fit_ghosts(scores(X, y), correlations(X), np.arange(3), "entropy", 2, rows=14)
    sampler = kk.FixedX(diagonal="entropy").fit(X, copies=2)
    ours = np.array([ghosts.draw(rng)[0].ravel() for _ in range(1500)])
    rows = np.array([scores(sampler.stack(rng).reshape(9, 14).T, y) for _ in range(1500)])
    np.testing.assert_allclose(ours.mean(axis=0), rows.mean(axis=0), atol=0.04)
    np.testing.assert_allclose(ours.std(axis=0), rows.std(axis=0), rtol=0.08, atol=1e-5)


@pytest.mark.parametrize("in_sample", [False, True])
def test_error_rate_and_power(in_sample):
    rng, signals, results = np.random.default_rng(0), np.arange(30) % 3 == 0, []
    how = {"n": 400, "fdr": 0.2, "method": kk.KnockoffFilter(), "in_sample": in_sample}
    for _ in range(40):
        X = ar1_rows(rng, 400, 30, 0.5)
        y = 0.3 * X @ signals + rng.standard_normal(400)
        matrix = correlations(X) if in_sample else ar1(30, 0.5)
        mask = kk.select_from_summaries(scores(X, y), matrix, rng=rng, **how).mask
        results.append((np.sum(mask & ~signals) / max(mask.sum(), 1), mask[signals].mean()))
    fdp, power = np.transpose(results)
    assert fdp.mean() < 0.2 + 3 * fdp.std() / 40**0.5 and power.mean() > 0.7


def test_panel_noise_is_the_spread_of_null_scores_about_their_predictions():
    rng, sigma, ratios = np.random.default_rng(0), ar1(40, 0.5), []
    for _ in range(100):
        z, panel = 15 * sigma[0] + ar1_rows(rng, 1, 40, 0.5)[0], ar1_rows(rng, 120, 40, 0.5)
        precision = np.linalg.inv(correlations(panel))
        t = (precision @ z / np.sqrt(np.diag(precision)))[5:]
        ratios.append(np.mean(t**2) / panel_noise(z, correlations(panel), 120) ** 2)
    assert np.mean(ratios) == pytest.approx(1, abs=0.1)


def test_a_flipped_allele_is_named_and_a_signal_is_not():
    assert not kk.select_from_summaries(Z, SIGMA, n=5000, method=FEW, rng=0).notes
    for name in ("v2", "v3"):
        result = kk.select_from_summaries(Z.mask(Z.index == name, -Z), SIGMA, n=5000, method=FEW)
        assert f"!! Warning: The z of '{name}' fits" in repr(result)


def test_the_block_that_does_not_fit_is_named():
    rng, tight = np.random.default_rng(0), ar1(30, 0.95)
    z = np.append(ar1_rows(rng, 1, 30, 0.95), rng.standard_normal(30))
    notes = kk.select_from_summaries(z, [tight, tight], n=999, method=kk.KnockoffFilter()).notes
    assert any("blocks that begin with 30:" in note for note in notes)


def test_blocks_names_and_workers_change_nothing():
    halves = [pd.DataFrame(SIGMA[:6, :6], names, names) for names in (NAMES[:6], NAMES[6:])]
    how = {"n": 5000, "method": FEW, "rng": 0}
    first = kk.select_from_summaries(Z, halves, **how)
    mixed = pd.DataFrame(SIGMA, NAMES, NAMES).sample(frac=1, random_state=0)
    cut = kk.select_from_summaries(Z, mixed[mixed.index], blocks=np.arange(12) // 6, **how)
    backward = kk.select_from_summaries(Z[::-1], halves, n_jobs=2, **how)
    assert first.selected == ["v2", "v9"] and first.table["sign"].iloc[[2, 9]].tolist() == [1, -1]
    np.testing.assert_allclose(cut.statistics, first.statistics)
    np.testing.assert_allclose(backward.statistics[:, ::-1], first.statistics)


def test_a_group_finds_what_its_duplicates_hide():
    twice = np.repeat(np.arange(12), 2)
    z, matrix = Z.to_numpy()[twice], SIGMA[np.ix_(twice, twice)].round(2)
    result = kk.select_from_summaries(z, matrix, n=5000, method=FEW, groups=twice, rng=0)
    assert result.selected == [4, 5, 18, 19] and "2 of 12 groups" in repr(result)
    assert as_csv(result) and result.plot(Figure().subplots())
    alone = kk.select_from_summaries(z, matrix, n=5000, method=FEW, rng=0)
    assert not alone.selected and "Hard to select" in repr(alone)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"panel_size": 12}, "smaller blocks"),
        ({"panel_size": 99, "in_sample": True}, "Give one"),
        ({"n": 50}, "cannot be as large"),
        ({"z": Z.mask(Z > 9)}, "z is missing for 'v2'"),
        ({"correlation": SIGMA[:5, :5]}, "covers 5"),
        ({"correlation": 2 * SIGMA}, "ones on its diagonal"),
        ({"correlation": np.where(SIGMA > 0.6, SIGMA, 0)}, "no table has these"),
        ({"correlation": pd.DataFrame(SIGMA, columns=["x", *NAMES[1:]])}, "no column for 'v0'"),
        ({"in_sample": True, "n": 200}, "more than all of y"),
        ({"in_sample": True, "z": Z / 9, "n": 99, "method": FEW}, "fewer copies"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(ValueError, match=message):
        kk.select_from_summaries(**{"z": Z, "correlation": SIGMA, "n": 5000} | changes)
