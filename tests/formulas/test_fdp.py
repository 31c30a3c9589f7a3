import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import knockkit as kk
from knockkit.datasets import load_biobank_statistics


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(-3, 9), st.booleans()), min_size=1, max_size=60))
def test_equals_the_definition_with_ties_and_zeros(pairs):
    W, mask = map(np.array, zip(*pairs, strict=True))
    C = np.log(1 / 0.3) / np.log(1 + 4 * 0.7)
    counts = [int(C * (1 + np.sum(W <= -t))) + np.sum(mask & (W < t)) for t in range(1, 11)]
    expected = min(*counts, mask.sum()) / max(mask.sum(), 1)
    assert kk.fdp_bound(W, mask, confidence=0.7, copies=4) == expected


@pytest.mark.parametrize("copies", [1, 5])
def test_covers_the_set_of_all_null_wins_and_is_not_slack(copies):
    """Any set's bound fails only if that of the null wins does, whose true share is 1."""
    rng, sizes, runs = np.random.default_rng(0), np.arange(200, 0, -1), 1500
    nulls = np.where(rng.random((runs, 200)) < 1 / (copies + 1), sizes, -sizes)
    missed = np.mean([kk.fdp_bound(W, W > 0, confidence=0.9, copies=copies) < 1 for W in nulls])
    assert 0.04 < missed < 0.1 + 3 * (0.09 / runs) ** 0.5


@pytest.mark.parametrize(
    ("trait", "found", "longest"), [("height", 3284, 1672), ("cvd", 514, 102), ("diabetes", 50, 0)]
)
def test_the_biobank(real_data, trait, found, longest):
    W = real_data(load_biobank_statistics, trait)["W"].to_numpy()
    assert np.sum(W >= kk.knockoff_threshold(W, 0.1)) == found
    cuts = np.sort(W)[::-1][max(longest - 3, 0) : longest + 60]
    assert max([np.sum(W >= t) for t in cuts if kk.fdp_bound(W, W >= t) <= 0.1] or [0]) == longest


@pytest.mark.parametrize(
    ("W", "mask", "message"),
    [
        ([[1, 2], [2, 1]], [True, True], "several draws"),
        ([1, 2], [0, 1], "True or False"),
        ([1, 2], [True], "True or False"),
        ([1, np.nan], [True, True], "position 1"),
    ],
)
def test_bad_input(W, mask, message):
    with pytest.raises(ValueError, match=message):
        kk.fdp_bound(W, mask)
