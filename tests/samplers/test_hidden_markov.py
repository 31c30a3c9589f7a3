from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import knockkit as kk
from knockkit.models.genotypes import Haplotypes
from knockkit.models.haplotype_passes import Chain, expected_counts, hidden_paths
from knockkit.models.haplotypes import estimate_chain, maximise
from knockkit.samplers.haplotype_draws import knockoff_paths
from knockkit.samplers.haplotype_states import MOST_LOST, choose_states, lost_correlation


def random_chain(p, K, stay=0.6, seed=0):
    rng, stay = np.random.default_rng(seed), np.append(0, np.full(p - 1, stay))
    jump = (1 - stay[:, None]) * rng.dirichlet(np.full(K, 4), p)
    allele = np.where(rng.random((p, K)) < 0.5, 0.05, 0.8) + 0.15 * rng.random((p, K))
    return Chain(*(np.float32(part) for part in (stay, jump, allele)))


def simulate(chain, n, rng):
    """Genotypes as people x sites, and the paths as sites x 2 x people."""
    z, paths = np.zeros((2, n), int), []
    for stay, jump in zip(chain.stay, chain.jump.astype(float), strict=True):
        fresh = rng.choice(len(jump), (2, n), p=jump / jump.sum())
        paths.append(z := np.where(rng.random((2, n)) < stay, z, fresh))
    X = [(rng.random((2, n)) < t[z]).sum(axis=0) for t, z in zip(chain.allele, paths, strict=True)]
    return np.transpose(X), np.uint8(paths)


def enumerate_paths(chain):
    """All paths of one haplotype, and each step's chance."""
    p, K = chain.jump.shape
    z = np.array(list(product(range(K), repeat=p)))
    return z, chain.jump[range(p), z] + chain.stay * (z == np.roll(z, 1, axis=1))


def agrees(cells, law):
    """By Pearson's test, with the rare cells pooled."""
    expected = len(cells) * law.ravel() / law.sum()
    seen, rare = np.bincount(cells, minlength=law.size), expected < 5
    seen, expected = (np.append(v[~rare], v[rare].sum()) for v in (seen, expected))
    statistic = np.sum((seen - expected) ** 2 / np.maximum(expected, 1e-9))
    return stats.chi2.sf(statistic, len(seen) - 1) > 1e-3


def test_likelihood_counts_and_posterior_equal_those_of_enumeration():
    chain, g = random_chain(4, 3), np.array([1, 3, 2, 0])
    z, steps = enumerate_paths(chain)
    t = chain.allele[range(4), z].astype(float)
    t, u = t[:, None], t[None]
    e = np.choose(g, [(1 - t) * (1 - u), t * (1 - u) + u * (1 - t), t * u, 1 + 0 * t * u])
    joint = np.outer(steps.prod(axis=1), steps.prod(axis=1)) * e.prod(axis=2)
    posterior, at = joint[:, :, None] / joint.sum(), z[:, :, None] == range(3)
    carries = np.choose(g, [0 * e, t * (1 - u) / e, 1 + 0 * e, 0 * e])
    shares = chain.jump[range(4), z][:, None] / steps[:, None], g != 3, carries
    exact = [2 * np.einsum("abj,ajk->jk", posterior * share, at) for share in shares]

    people = np.repeat(np.uint8(g)[:, None], 20_001, axis=1)
    counts, likelihood = expected_counts(people[:, :19], chain)
    assert likelihood / 19 == pytest.approx(np.log(joint.sum()), abs=1e-5)
    np.testing.assert_allclose(counts / 19, exact, atol=1e-5)
    first, second = np.ravel_multi_index(
        tuple(hidden_paths(people, chain, np.random.default_rng(0))), (3,) * 4
    )
    assert agrees(81 * first + second, joint)


def sequential_law(chain, bounds, copies):
    """The law of a path and its knockoffs, by Algorithm 1 of Candes et al. on the whole table.

    Its axes are the sites of the path, and then group by group those of each copy.
    """
    p, K = chain.jump.shape
    law, axes = enumerate_paths(chain)[1].prod(axis=1).reshape((K,) * p), [[*range(p)]]
    axes += [[] for _ in range(copies)]
    for f, end in pairwise(bounds):
        given, old = law / law.sum(axis=tuple(range(f, end)), keepdims=True), [*range(law.ndim)]
        for copy in axes[1:]:
            copy += (new := [*range(law.ndim, law.ndim + end - f)])
            have = [*range(law.ndim)]
            law = np.einsum(law, have, given, old[:f] + new + old[end:], have + new)
    return law.transpose(np.ravel(axes))


@pytest.mark.parametrize(("bounds", "copies"), [([0, 2, 3, 5], 1), ([0, 1, 3, 4], 2)])
def test_knockoff_paths_follow_a_law_that_no_swap_of_a_group_changes(bounds, copies):
    p, rng = bounds[-1], np.random.default_rng(0)
    law = sequential_law(chain := random_chain(p, 2), bounds, copies)
    for f, end in [*pairwise(bounds), (1, 2)]:
        order = np.arange(law.ndim).reshape(-1, p)
        order[:, f:end] = np.roll(order[:, f:end], 1, axis=0)
        is_group = (f, end) in pairwise(bounds)
        assert np.allclose(law.transpose(order.ravel()), law, rtol=1e-4, atol=0) == is_group
    paths = simulate(chain, 100_000, rng)[1].reshape(p, -1)
    drawn = knockoff_paths(paths, chain.stay, chain.jump, np.array(bounds), copies, rng)
    assert agrees(np.ravel_multi_index((*paths, *drawn.reshape(copies * p, -1)), law.shape), law)


def test_genotypes_and_their_knockoffs_are_exchangeable_by_groups_alone():
    X = simulate(chain := random_chain(3, 2, stay=0.8), 30_000, np.random.default_rng(0))[0]
    sampler = kk.HiddenMarkov(model=Haplotypes((pd.RangeIndex(3),), (chain,)), n_jobs=1)
    knockoffs = sampler.fit_groups(X, [np.array([0, 1]), np.array([2])], 1).sample(0)[0]
    cells = np.arange(729).reshape((3,) * 6)
    counts = np.bincount(cells[(*X.T, *knockoffs.T.astype(int))], minlength=729)

    def symmetric(*axes):
        """By Bowker's test."""
        twin = cells.transpose(axes).ravel()
        used = (counts + counts[twin] >= 10) & (cells.ravel() < twin)
        one, other = counts[used], counts[twin][used]
        return stats.chi2.sf(np.sum((one - other) ** 2 / (one + other)), used.sum())

    assert min(symmetric(3, 4, 2, 0, 1, 5), symmetric(0, 1, 5, 3, 4, 2)) > 1e-3
    assert symmetric(3, 1, 2, 0, 4, 5) < 1e-6


def test_em_never_lowers_the_likelihood_and_nears_the_truths():
    truth = random_chain(30, 3, stay=0.95)
    genotypes = simulate(truth, 600, np.random.default_rng(0))[0].T.astype(np.uint8)
    chain, likelihoods = random_chain(30, 3, seed=1), []
    for _ in range(10):
        counts, likelihood = expected_counts(genotypes, chain)
        chain, likelihoods = maximise(counts / 600, np.full(30, 0.5)), [*likelihoods, likelihood]
    assert (np.diff(likelihoods) > 0).all()
    fitted = estimate_chain(genotypes[:, :400], 4)
    held_out = [expected_counts(genotypes[:, 400:], one)[1] for one in (fitted, truth)]
    assert held_out[0] > 1.03 * held_out[1]


@pytest.mark.parametrize("missing", [0, 0.1])
def test_the_true_model_loses_no_correlation_and_one_state_loses_all(missing):
    rng, truth = np.random.default_rng(0), random_chain(40, 2, stay=0.95)
    genotypes = simulate(truth, 2000, rng)[0].T.astype(np.uint8)
    r2 = np.corrcoef(genotypes) ** 2 - np.eye(40)
    genotypes[rng.random(genotypes.shape) < missing] = 3
    assert abs(lost_correlation(genotypes, truth)) < 0.02
    lost = lost_correlation(genotypes, estimate_chain(genotypes, 1))
    assert MOST_LOST < lost == pytest.approx(r2.max(axis=1).mean() * (1 - missing) ** 2, rel=0.1)


def test_more_founders_get_more_states():
    """Each founder has alleles of its own, which only a state of its own keeps together."""
    rng, chosen = np.random.default_rng(0), []
    for founders in (3, 16):
        haplotypes = np.eye(founders, dtype=np.uint8)[np.arange(48) % founders]
        genotypes = haplotypes[:, rng.integers(founders, size=(2, 600))].sum(axis=1, dtype=np.uint8)
        chosen.append(choose_states(genotypes, [np.arange(48)]))
    assert chosen[0] == 8 and chosen[1] >= 15


@pytest.fixture(scope="module")
def snps():
    X = simulate(random_chain(60, 4, stay=0.85), 500, np.random.default_rng(0))[0]
    return pd.DataFrame(X).add_prefix("rs")


def test_error_rate_and_power_with_an_estimated_model(snps):
    rng, groups, results = np.random.default_rng(0), np.arange(60) // 2, []
    sampler, method = kk.HiddenMarkov(5, n_jobs=1).estimate(snps), kk.KnockoffFilter()
    how = {"method": method, "sampler": sampler, "statistic": kk.Lasso(0.03), "groups": groups}
    for _ in range(20):
        signals = rng.choice(60, 12, replace=False)
        y = snps.to_numpy()[:, signals].sum(axis=1) * 0.6 + rng.standard_normal(500)
        mask = kk.select(snps, y, fdr=0.2, rng=rng, **how).mask[::2]
        true = np.isin(range(30), groups[signals])
        results.append((np.sum(mask & ~true) / max(mask.sum(), 1), mask[true].mean()))
    fdp, power = np.transpose(results)
    assert fdp.mean() < 0.2 + 3 * fdp.std() / 20**0.5 and power.mean() > 0.7


@pytest.mark.parametrize("method", [kk.Derandomized(2, copies=10), kk.QuantileAggregation(2)])
def test_gaps_covariates_and_workers(snps, method):
    rng = np.random.default_rng(0)
    X = snps.iloc[:, :12].mask(rng.random((500, 12)) < 0.02).assign(age=rng.normal(size=500))
    y, gaps = snps["rs5"] + X["age"] + rng.standard_normal(500), X.isna().sum().sum()
    one, two = (
        kk.select(X, y, method=method, sampler=sampler, covariates=["age"], rng=0)
        for sampler in (kk.HiddenMarkov(4, np.arange(13) // 6, jobs) for jobs in (1, 2))
    )
    assert np.array_equal(one.statistics, two.statistics) and one.statistics[0].argmax() == 5
    assert f"Filled in: {gaps} missing calls." in one.notes and X.isna().sum().sum() == gaps


def test_filling_keeps_the_calls_and_uses_the_neighbours(snps):
    gaps = np.random.default_rng(0).random(snps.shape) < 0.05
    right = (kk.HiddenMarkov(4).fill_gaps(snps.mask(gaps))[0] == snps).to_numpy()
    by_chance = (snps.to_numpy() == snps.to_numpy()[::-1])[gaps].mean()
    assert right[~gaps].all() and right[gaps].mean() > by_chance + 0.05


def test_bad_input(snps):
    with pytest.raises(ValueError, match='unless it is "auto"'):
        kk.HiddenMarkov("many")
    small = kk.HiddenMarkov(2)
    for sampler, X, message in [
        (small, snps.assign(rs3=snps["rs3"] / 3), "'rs3' holds other values"),
        (small, snps + 0.5, "no column of X"),
        (small, 2 * (snps > 0), "inbred"),
        (kk.HiddenMarkov(2, [1, 2]), snps, "a label for each"),
        (small.estimate(snps), snps.drop(columns="rs7"), "estimated with 'rs7'"),
    ]:
        with pytest.raises(ValueError, match=message):
            sampler.fit(X)
