import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import linalg, special, stats

import knockkit as kk
from knockkit import studies
from knockkit.base.arrays import standardize
from knockkit.studies import designs


def table(n, width=6):
    rng = np.random.default_rng(0)
    Z = designs.ar1_rows(rng, n, width, 0.6)
    return Z, 7 + 3 * ((4 * Z[:, 0] - 3 * Z[:, 4]) / np.sqrt(n) + rng.standard_normal(n))


def variance_grid(shape, scale):
    """Points evenly spaced in the logarithm, and their log weights under an inverse gamma."""
    points = scale * np.geomspace(1e-2, 1e4, 150)
    return points, stats.invgamma.logpdf(points, shape, scale=scale) + np.log(points)


def enumerated(Z, y, variables=None, share=None, effect=None, noise=None):
    """A sum over all models, with the variances integrated out on a grid."""
    n, width = Z.shape
    p = variables or width
    versions = width // p
    noises, noise_weights = variance_grid(*(noise or (1, y.var() / 2)))
    slabs, slab_weights = ([effect**2], [0]) if effect else variance_grid(1, 9 * y.var() / n)
    contrasts = linalg.helmert(n)
    Z, y = contrasts @ standardize(Z), contrasts @ y

    models, weights = [], []
    for choice in itertools.product(range(-1, versions), repeat=p):
        model = [version * p + j for j, version in enumerate(choice) if version >= 0]
        k = len(model)
        prior = share**k * (1 - share) ** (p - k) if share else special.beta(1 + k, 1 + p - k)
        values, vectors = np.linalg.eigh(Z[:, model] @ Z[:, model].T)
        variances = noises[:, None, None] + np.multiply.outer(slabs, values.clip(0))
        fit = -0.5 * np.sum(np.log(variances) + (y @ vectors) ** 2 / variances, axis=2)
        evidence = special.logsumexp(fit + np.add.outer(noise_weights, slab_weights))
        models.append(np.isin(np.arange(width), model))
        weights.append(evidence + np.log(prior / versions**k))
    return special.softmax(weights) @ np.array(models)


@pytest.mark.parametrize("n", [11, 25], ids=["as it is", "rotated"])
@pytest.mark.parametrize("variables", [None, 3, 2], ids=["untied", "one copy", "two copies"])
@pytest.mark.parametrize("prior", [{}, {"share": 0.3, "effect": 2.0, "noise": (5, 36)}])
def test_against_exact_enumeration(n, variables, prior):
    Z, y = table(n)
    exact = enumerated(Z, y, variables, **prior)
    sampled = kk.PosteriorInclusion(variables, **prior, sweeps=50_000)(Z, y, 0)
    assert np.ptp(exact) > 0.1
    np.testing.assert_allclose(sampled, exact, atol=0.01)


def test_tied_chain_moves_between_a_variable_and_its_twin():
    Z, y = table(200, 5)
    scores = kk.PosteriorInclusion(variables=5)(np.hstack([Z, Z]), y + 50 * Z[:, 2], 0)
    np.testing.assert_allclose(scores[[2, 7]], 0.5)


def test_one_seed_one_answer_in_any_thread():
    Z, y = table(40, 30)
    before = Z.copy(), y.copy()
    statistic = kk.PosteriorInclusion()
    alone = [statistic(Z, y, np.random.default_rng(seed)) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda s: statistic(Z, y, np.random.default_rng(s)), range(8)))
    np.testing.assert_array_equal(alone, together)
    assert not np.array_equal(alone[0], alone[1])
    np.testing.assert_equal((Z, y), before)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_units_do_not_matter(unit):
    Z, y = table(40)
    other = (Z + 100) * np.geomspace(1e-6, 1e6, 6), (y + 1000) * unit
    learnt = kk.PosteriorInclusion()
    np.testing.assert_allclose(learnt(*other, 0), learnt(Z, y, 0), atol=1e-4)
    given = kk.PosteriorInclusion(effect=2, noise=(5, 36))
    converted = kk.PosteriorInclusion(effect=2 * unit, noise=(5, 36 * unit**2))
    np.testing.assert_allclose(converted(*other, 0), given(Z, y, 0), atol=1e-4)


def test_no_noise_and_a_constant_column():
    Z, _ = table(60)
    Z[:, 5] = 4
    scores = kk.PosteriorInclusion()(Z, Z[:, 0] - Z[:, 1], 0)
    assert scores[:2].min() > 0.99 and scores[2:].max() < 0.5


@pytest.mark.parametrize(
    ("copies", "options", "logistic"),
    [
        (1, {}, False),
        (3, {"variables": 40}, False),
        (1, {"variables": 40}, True),
        (1, {"share": 0.01, "effect": 5, "noise": (50, 50)}, False),
    ],
    ids=["defaults", "three copies", "binary", "wrong prior"],
)
def test_false_discovery_rate_and_power(copies, options, logistic):
    def experiment(rng):
        data = designs.candes(
            rng, n=200, p=40, signals=10, amplitude=12 if logistic else 6, logistic=logistic
        )
        found = kk.select(
            data.X,
            data.y,
            fdr=0.2,
            method=kk.KnockoffFilter(copies),
            sampler=designs.ar1_sampler(40, 0),
            statistic=kk.PosteriorInclusion(**options, sweeps=100),
            rng=rng,
        )
        return data.score(found.mask)

    scores = studies.replicate(experiment, replicates=80, seed=0)
    studies.assert_at_most(scores["fdp"], 0.2)
    assert scores["power"].mean() > 0.8


@pytest.mark.parametrize(
    "options",
    [
        {"variables": 0},
        {"variables": 2.5},
        {"share": 1},
        {"effect": 0},
        {"effect": np.inf},
        {"noise": 1.0},
        {"noise": (5, -4)},
        {"sweeps": 0},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        kk.PosteriorInclusion(**options)


def test_bad_data_is_named():
    Z, y = table(20)
    for message, arguments in {
        "a row for each": (Z[1:], y),
        "must have columns": (Z[:, :0], y),
        "Z or y holds missing": (np.where(Z > 1, np.nan, Z), y),
        "infinite": (Z, np.append(y[1:], np.inf)),
        "y is constant": (Z, np.full(20, 0.1)),
        "array of numbers": (np.full(Z.shape, "a"), y),
    }.items():
        with pytest.raises(ValueError, match=message):
            kk.PosteriorInclusion()(*arguments, 0)
    with pytest.raises(ValueError, match="variables=4 does not divide the 6 columns"):
        kk.PosteriorInclusion(variables=4)(Z, y, 0)
