"""The array functions against slow transcriptions of the papers' formulas, in exact fractions."""

from fractions import Fraction
from math import ceil, inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import knockkit as kk
from knockkit.formulas.contest import contest
from knockkit.formulas.evidence import aggregate_pvalues

# Few distinct values, mostly positive: ties, zeros and ratios on the level are all common.
statistics = st.lists(st.integers(-4, 9), min_size=1, max_size=60)
levels = st.sampled_from([Fraction(k, 100) for k in (5, 7, 10, 20, 25, 30, 50, 70)])
copy_counts, offsets = st.integers(1, 4), st.sampled_from([0, 1, 2])


def slow_threshold(W, fdr, copies, offset, early_stop=False):
    for t in sorted({abs(w) for w in W if w}):
        wins, losses = sum(w >= t for w in W), sum(w <= -t for w in W)
        if Fraction(offset + losses, copies * max(wins, 1)) <= fdr:
            return t
        if early_stop and wins < 1 / (copies * fdr):
            return t
    return inf


@given(statistics, levels, copy_counts, offsets)
def test_threshold(W, fdr, copies, offset):
    T = slow_threshold(W, fdr, copies, offset)
    assert kk.knockoff_threshold(W, float(fdr), copies=copies, offset=offset) == T
    mask = kk.KnockoffFilter(copies, offset).decide(W, float(fdr)).mask
    assert mask.tolist() == [w >= T for w in W]


@given(statistics, levels, copy_counts, offsets, st.booleans())
def test_evalues(W, fdr, copies, offset, early_stop):
    T = slow_threshold(W, fdr, copies, offset, early_stop)
    slow = [copies * len(W) * (w >= T) / (1 + sum(v <= -T for v in W)) for w in W]
    fast = kk.knockoff_evalues(W, float(fdr), copies=copies, offset=offset, early_stop=early_stop)
    np.testing.assert_allclose(fast, slow)


@given(statistics, offsets)
def test_pvalues(W, offset):
    slow = [min(1, (offset + sum(v <= -w for v in W)) / len(W)) if w > 0 else 1 for w in W]
    np.testing.assert_allclose(kk.intermediate_pvalues(W, offset=offset), slow)


@given(statistics, levels, copy_counts, st.booleans())
def test_knockoff_plus_is_e_bh_on_its_evalues(W, fdr, copies, early_stop):
    evalues = kk.knockoff_evalues(W, float(fdr), copies=copies, early_stop=early_stop)
    T = kk.knockoff_threshold(W, float(fdr), copies=copies)
    assert kk.e_bh(evalues, float(fdr)).tolist() == [w >= T for w in W]


@given(statistics, levels)
def test_knockoff_plus_is_bh_on_its_pvalues(W, fdr):
    T = kk.knockoff_threshold(W, float(fdr))
    assert kk.bh(kk.intermediate_pvalues(W), float(fdr)).tolist() == [w >= T for w in W]


@pytest.mark.parametrize("p", [10, 11, 30, 49, 219])
def test_a_ratio_on_the_level_counts(p):
    W = np.r_[np.arange(1.0, 11), np.zeros(p - 10)]
    assert kk.knockoff_threshold(W, 0.1) == 1
    assert kk.e_bh(kk.knockoff_evalues(W, 0.1), 0.1).sum() == 10
    assert kk.bh(kk.intermediate_pvalues(W), 0.1).sum() == 10
    assert kk.knockoff_threshold(W[1:], 0.1) == inf


@given(st.integers(1, 100), levels)
def test_the_quantile_is_the_inverted_cdf(draws, quantile):
    pvalues = np.arange(draws, 0, -1)[:, None] / 1e4
    expected = ceil(quantile * draws) / 1e4 / float(quantile)
    assert aggregate_pvalues(pvalues, float(quantile))[0] == pytest.approx(expected)


@pytest.mark.parametrize("copies", [1, 3])
@pytest.mark.parametrize("fdr", [0.1, 0.3, 0.6])
def test_null_evalues_sum_to_at_most_p_over_all_sign_patterns(copies, fdr):
    nulls, signals = np.arange(1.0, 11), np.arange(5.5, 17)
    total = 0
    for pattern in range(2 ** len(nulls)):
        wins = (pattern >> np.arange(len(nulls))) % 2 == 1
        chance = np.prod(np.where(wins, 1, copies) / (copies + 1))
        W = np.r_[np.where(wins, nulls, -nulls), signals]
        total += chance * kk.knockoff_evalues(W, fdr, copies=copies)[: len(nulls)].sum()
    assert 0.3 * len(W) < total <= len(W)


@given(st.lists(st.lists(st.integers(0, 3), min_size=3, max_size=3), min_size=2, max_size=5))
def test_contest(scores):
    for W, (original, *copies) in zip(contest(scores), zip(*scores, strict=True), strict=True):
        second, first = sorted([original, *copies])[-2:]
        assert W == (first - second if original > max(copies) else second - first)


@pytest.mark.parametrize("W", [[1, np.nan], [[1, 2]], ["a"], [1, np.inf]])
def test_bad_statistics_are_named(W):
    with pytest.raises(ValueError, match=r"^W "):
        kk.knockoff_threshold(W, 0.1)
