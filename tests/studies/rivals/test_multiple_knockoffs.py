import itertools

import numpy as np
import pytest

import knockkit as kk
from knockkit.formulas.contest import contest
from knockkit.studies import assert_at_most, designs
from knockkit.studies.rivals.multiple_knockoffs import draw_scores, emery_keich, holden_helton

LASSO = kk.Lasso(penalty=0.1)


def simulate(rng):
    return designs.candes(rng, n=150, p=40, signals=12, amplitude=6, rho=0.4)


def scores_of(data, rng, draws=1, copies=1):
    sampler = designs.ar1_sampler(40, 0.4, copies=copies)
    return draw_scores(
        data.X, data.y, sampler=sampler, statistic=LASSO, draws=draws, copies=copies, rng=rng
    )


@pytest.mark.parametrize("copies", [1, 3])
def test_scores_give_the_statistics_of_select(copies):
    data = simulate(np.random.default_rng(0))
    X = 100 + data.X * np.arange(1, 41)
    settings = {"sampler": kk.Gaussian(diagonal="sdp"), "statistic": LASSO, "rng": 5}
    scores = draw_scores(X, data.y, draws=3, copies=copies, **settings)
    found = kk.select(X, data.y, method=kk.Derandomized(3, copies), **settings)
    assert scores.shape == (3, copies + 1, 40)
    np.testing.assert_allclose([*map(contest, scores)], found.statistics, atol=1e-7)


@pytest.mark.parametrize("copies", [1, 2, 4])
def test_max_method_is_the_filter_on_the_winners_scores(copies):
    rng, sizes = np.random.default_rng(1), []
    for _ in range(30):
        scores = rng.exponential(size=(copies + 1, 60))
        scores[0, :20] += 3
        scores[:, 50:] = 0
        expected = kk.KnockoffFilter(copies).decide(contest(scores, signed_max=True), 0.2).mask
        np.testing.assert_array_equal(emery_keich(scores, 0.2, rng=rng), expected)
        sizes.append(expected.sum())
    assert np.mean(sizes) > 10


def test_mirror_method_gives_a_loss_the_opposite_rank():
    rng, sizes = np.random.default_rng(2), []
    for _ in range(30):
        scores = rng.exponential(size=(6, 60))
        scores[0, :20] += 3
        rank, ordered = np.sum(scores < scores[0], axis=0), np.sort(scores, axis=0)
        W = np.where(rank >= 3, scores[0], -ordered[5 - rank, np.arange(60)])
        expected = kk.KnockoffFilter().decide(W, 0.2).mask
        np.testing.assert_array_equal(emery_keich(scores, 0.2, winning=3, rng=rng), expected)
        sizes.append(expected.sum())
    assert np.mean(sizes) > 10


def test_losing_ranks_are_spread_evenly_over_the_winning_ones():
    """Three wins of size 4.5 are selected unless the fourth variable's loss has the size 5."""
    rng, shares = np.random.default_rng(3), []
    for original in (1, 2, 3):
        scores = np.zeros((5, 4))
        scores[0, :3] = 4.5
        scores[:, 3] = np.roll([1, 2, 3, 4, 5], 1 - original)
        found = [emery_keich(scores, 0.25, winning=2, rng=rng).any() for _ in range(200)]
        shares.append(np.mean(found))
    assert shares == [0, pytest.approx(0.5, abs=0.11), 1]


@pytest.mark.parametrize(("winning", "losing"), [(1, 3), (2, 2), (1, 2), (3, 1)])
def test_level_with_tied_scores(winning, losing):
    rng, results = np.random.default_rng(4), []
    truth = designs.Simulated(None, None, np.arange(60) < 20)
    for _ in range(400):
        scores = rng.integers(0, 4, (4, 60)) * rng.integers(1, 4, 60)
        scores[0, :20] = 20
        mask = emery_keich(scores, 0.3, winning=winning, losing=losing, rng=rng)
        results.append(truth.score(mask))
    assert_at_most([result["fdp"] for result in results], 0.3)
    assert np.mean([result["fdp"] for result in results]) > 0.15
    assert min(result["power"] for result in results) == 1


def test_level_and_power_with_the_lasso():
    rng, results = np.random.default_rng(5), []
    for _ in range(120):
        data = simulate(rng)
        scores = scores_of(data, rng, copies=3)[0]
        masks = [emery_keich(scores, 0.2, winning=w, rng=rng) for w in (1, 2)]
        results.append([[data.score(mask)[key] for key in ("fdp", "power")] for mask in masks])
    for fdp, power in np.transpose(results, (1, 2, 0)):
        assert_at_most(fdp, 0.2)
        assert power.mean() > 0.7


@pytest.mark.parametrize("offset", [0, 1])
def test_holden_helton_on_one_repeated_draw_is_the_filter(offset):
    rng = np.random.default_rng(6)
    W = rng.integers(-4, 5, 60) + 5 * (np.arange(60) < 25)
    draw = np.maximum([W, -W], 0)
    expected = kk.KnockoffFilter(offset=offset).decide(W, 0.2).mask
    assert 0 < expected.sum() < np.sum(W > 0)
    np.testing.assert_array_equal(
        holden_helton([draw, draw, 0 * draw], 0.2, offset=offset), expected
    )


def test_holden_helton_against_a_plain_search():
    rng = np.random.default_rng(7)
    for k, fdr in itertools.product((2, 4), (0.1, 0.3)):
        data = simulate(rng)
        scores = scores_of(data, rng, draws=2 * k - 1)
        baseline = sum(scores[u, 1] for u in range(k, 2 * k - 1)) / (k - 1)
        W = scores[0, 0] - baseline
        threshold = min(
            t
            for t in W[W > 0]
            if np.sum(scores[:k, 1] - baseline >= t) / k <= fdr * np.sum(t <= W) + 1e-9
        )
        mask = holden_helton(scores, fdr)
        np.testing.assert_array_equal(mask, threshold <= W)
        assert data.score(mask)["power"] > 0.5


def test_zero_scores_select_nothing():
    assert not emery_keich(np.zeros((4, 50)), 0.9, rng=0).any()
    assert not holden_helton(np.zeros((3, 2, 50)), 0.9).any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: emery_keich(np.ones(5), 0.1), "originals in row 0"),
        (lambda: emery_keich(-np.ones((2, 5)), 0.1), "at least 0"),
        (lambda: emery_keich(np.ones((3, 5)), 0.1, winning=3), "fewer ranks"),
        (lambda: holden_helton(np.ones((4, 2, 5)), 0.1), "3, 5, 7"),
        (lambda: holden_helton(np.ones((3, 3, 5)), 0.1), "one copy"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
