import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal
from sklearn.model_selection import GridSearchCV

import knockkit as kk


def genotypes(rng, n, positions, reach=5):
    """Two haplotypes that keep their allele over d centimorgans with the chance exp(-d / reach)."""
    alleles = rng.random((2, n, len(positions))) < 0.4
    for j, gap in enumerate(np.diff(positions), start=1):
        linked = rng.random((2, n)) < np.exp(-gap / reach)
        alleles[:, :, j] = np.where(linked, alleles[:, :, j - 1], alleles[:, :, j])
    return alleles.sum(axis=0)


POSITIONS = np.array([0, 0, 0.5, 2, 7, 30])
X = genotypes(np.random.default_rng(0), 80, POSITIONS)


@pytest.mark.parametrize("panel_size", [None, 7])
def test_it_is_twice_the_published_formula_for_haplotypes(panel_size):
    m = panel_size or len(X)
    watterson = 1 / sum(1 / i for i in range(1, 2 * m))
    theta = watterson / (2 * m + watterson)
    expected = np.cov(X.T, ddof=0) / 2
    for i, j in np.ndindex(6, 6):
        rho = 4 * 100 * abs(POSITIONS[i] - POSITIONS[j]) / 100
        expected[i, j] *= (1 - theta) ** 2 * np.exp(-rho / (2 * m))
        expected[i, j] += (i == j) * theta / 2 * (1 - theta / 2)
    fitted = kk.WenStephens(POSITIONS, population_size=100, panel_size=panel_size).fit(X)
    np.testing.assert_allclose(fitted.covariance_, 2 * expected)
    assert np.linalg.eigvalsh(fitted.covariance_)[0] > theta / 2  # though two columns are equal
    density = multivariate_normal(X.mean(axis=0), 2 * expected).logpdf(X).mean()
    assert fitted.score(X) == pytest.approx(density)


def test_held_out_likelihood_finds_a_taper_between_none_and_too_much():
    positions = np.arange(50.0) * 2
    table = genotypes(np.random.default_rng(0), 120, positions)
    grid = {"population_size": [0, 300, 1e6]}
    search = GridSearchCV(kk.WenStephens(positions), grid, cv=3).fit(table)
    assert search.best_params_ == {"population_size": 300}


@pytest.mark.parametrize("by_name", [False, True])
def test_each_block_gets_its_own_positions_and_units(by_name):
    other = genotypes(np.random.default_rng(1), 80, 3 * POSITIONS)
    table = pd.DataFrame(np.stack([X, other], axis=2).reshape(80, 12)).add_prefix("snp")
    positions = np.column_stack([POSITIONS, 3 * POSITIONS]).ravel()
    given = pd.Series([*positions, 1], [*table, "spare"])[::-1] if by_name else positions
    sampler = kk.Gaussian(kk.WenStephens(given, population_size=100), blocks=["a", "b"] * 6)
    models = sampler.models(table.to_numpy(float), table.columns)
    for model, part, places in zip(models, (X, other), (POSITIONS, 3 * POSITIONS), strict=True):
        expected = kk.WenStephens(places, population_size=100).fit(part).covariance_
        covariance = model.correlation * np.outer(model.spread, model.spread)
        np.testing.assert_allclose(covariance, expected)


def test_error_rate_and_power_on_linked_genotypes():
    positions = np.arange(30.0) * 4
    estimator = kk.WenStephens(np.tile(positions, 2), population_size=200)
    sampler = kk.Gaussian(estimator, blocks=np.repeat([1, 2], 30))
    signals, fdp, power = np.arange(60) % 4 == 0, [], []
    for rng in np.random.default_rng(0).spawn(30):
        table = np.hstack([genotypes(rng, 300, positions) for _ in range(2)])
        y = table @ (0.5 * signals) + rng.standard_normal(300)
        found = kk.select(table, y, fdr=0.2, method=kk.KnockoffFilter(), sampler=sampler, rng=rng)
        fdp.append(np.sum(found.mask & ~signals) / max(found.mask.sum(), 1))
        power.append(found.mask[signals].mean())
    assert np.mean(fdp) <= 0.2 + 3 * np.std(fdp) / np.sqrt(30)
    assert np.mean(power) > 0.8
    assert "WenStephens within blocks" in found.guarantee


@pytest.mark.parametrize(
    ("estimator", "table", "message"),
    [
        (kk.WenStephens([0, 1, 2, 0, 1, 2]), X, "falls at column 3.*blocks=chromosomes"),
        (kk.WenStephens(POSITIONS[:5]), X, "each of X's 6 columns; got 5"),
        (kk.WenStephens([0, 1, 2, 3, 4, np.inf]), X, "5 of them finite"),
        (kk.WenStephens(POSITIONS), X - X.mean(axis=0), "Do not standardize"),
        (kk.WenStephens(POSITIONS, population_size=-1), X, "population_size must"),
        (kk.WenStephens(POSITIONS, panel_size=0), X, "panel_size must"),
        (kk.WenStephens(pd.Series(POSITIONS)), pd.DataFrame(X).add_prefix("s"), "entry for 's0'"),
    ],
)
def test_bad_input(estimator, table, message):
    for fit in (estimator.fit, kk.Gaussian(estimator).fit):
        with pytest.raises(ValueError, match=message):
            fit(table)
