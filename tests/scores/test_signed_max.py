import numpy as np
import pytest
from scipy.special import expit
from sklearn.linear_model import lars_path

import knockkit as kk
from knockkit.formulas.contest import contest


def problem(n, width, binary=False):
    rng = np.random.default_rng(0)
    Z = rng.standard_normal((n, width)) + 0.5 * rng.standard_normal((n, 1))
    Z = (Z - Z.mean(axis=0)) / Z.std(axis=0)
    signal = Z[:, :4] @ [1, -1, 0.6, -0.4]
    if binary:
        return Z, (rng.random(n) < expit(signal + 0.5)).astype(float)
    return Z, 50 + 7 * (signal + rng.standard_normal(n))


@pytest.mark.parametrize(("n", "width"), [(200, 30), (80, 160)])
def test_entries_match_the_exact_path_of_lars(n, width):
    Z, y = problem(n, width)
    knots, _, path = lars_path(Z, y - y.mean(), method="lasso")
    first = np.argmax(path != 0, axis=1)
    exact = np.sign(path[np.arange(width), first]) * knots[first - 1]
    early = np.argsort(-np.abs(exact))[:30]
    errors = np.abs(kk.LassoSignedMax().signed_scores(Z, y)[early] / exact[early] - 1)
    assert errors.max() < 0.03
    assert np.median(errors) < 0.003


def test_a_logistic_column_is_out_just_above_its_score_and_in_just_below():
    Z, y = problem(300, 10, binary=True)
    scores = kk.LassoSignedMax()(Z, y)
    for j, score in enumerate(scores):
        assert kk.Lasso(penalty=1.04 * score)(Z, y)[j] == 0
        assert kk.Lasso(penalty=0.96 * score)(Z, y)[j] > 0
    assert not np.allclose(scores, kk.LassoSignedMax(model="linear")(Z, y), rtol=0.04)


def test_scores_follow_the_columns_and_the_inner_products_alone():
    Z, y = problem(100, 20)
    statistic, order = kk.LassoSignedMax(), np.random.default_rng(1).permutation(20)
    scores = statistic(Z, y)
    assert len(np.unique(scores)) == 20
    np.testing.assert_allclose(statistic(Z[:, order], y), scores[order], rtol=0.01)
    projected = Z @ np.linalg.lstsq(Z, y)[0]
    np.testing.assert_allclose(statistic(Z, projected), scores, rtol=0.01)


def test_a_shorter_path_keeps_the_first_entries():
    Z, y = problem(100, 20)
    whole, short = kk.LassoSignedMax()(Z, y), kk.LassoSignedMax(entries=5)(Z, y)
    assert 5 <= np.count_nonzero(short) < 20
    np.testing.assert_array_equal(short, np.where(whole >= short[short > 0].min(), whole, 0))


def test_select_gives_the_signed_max():
    Z, y = problem(200, 20)
    result = kk.select(
        Z[:, :10],
        y,
        method=kk.KnockoffFilter(),
        sampler=lambda X, copies, rng: Z[:, 10:],
        statistic=kk.LassoSignedMax(),
        rng=0,
    )
    original, knockoff = kk.LassoSignedMax()(Z, y).reshape(2, 10)
    W = np.sign(original - knockoff) * np.maximum(original, knockoff)
    np.testing.assert_allclose(result.statistics[0], W, rtol=0.01)


def test_bad_input_is_refused():
    Z, y = problem(20, 4)
    with pytest.raises(ValueError, match="model must be one of"):
        kk.LassoSignedMax(model="probit")
    with pytest.raises(ValueError, match="entries must be a whole number"):
        kk.LassoSignedMax(entries=0)
    with pytest.raises(ValueError, match="exactly two values"):
        kk.LassoSignedMax(model="logistic")(Z, y)
    with pytest.raises(ValueError, match="a row for each"):
        kk.LassoSignedMax()(Z[1:], y)
    with pytest.raises(ValueError, match="missing or infinite"):
        kk.LassoSignedMax()(Z * np.nan, y)
    with pytest.raises(ValueError, match="at least 0"):
        contest([[-1], [-2]], signed_max=True)


def test_a_logistic_path_ends_before_it_separates_the_classes():
    Z, _ = problem(200, 30)
    scores = kk.LassoSignedMax()(Z, Z[:, 0] > 0)
    assert scores.argmax() == 0
    assert scores[scores > 0].min() > 1e-3 * scores.max()
    assert np.count_nonzero(scores) < 30
