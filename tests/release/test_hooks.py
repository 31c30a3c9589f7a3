"""Users' own parts, which inherit nothing of ours, with the hooks that d42a268 documents."""

from types import SimpleNamespace

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.linear_model import Ridge

import knockkit as kk

rng = np.random.default_rng(0)
X = rng.standard_normal((200, 12))
y = X[:, :4].sum(axis=1) + 0.3 * rng.standard_normal(200)
ONCE = kk.KnockoffFilter()


def fresh_noise(X, copies, rng):
    return rng.standard_normal((copies, *X.shape))


def correlation(Z, y, rng):
    return np.abs(Z.T @ (y - y.mean()))


def fitted(X, copies, **more):
    def stack(rng):
        versions = np.concatenate([[X], fresh_noise(X, copies, rng)])
        return np.ascontiguousarray(versions.transpose(0, 2, 1), dtype=np.float32)

    said = {"assumption": "my law is right", "caveat": "My caveat.", "notes": ("My note.",)}
    return SimpleNamespace(stack=stack, **said, **more)


def sampler(**hooks):
    return SimpleNamespace(**{"fit": fitted, **hooks})


def select(**options):
    return kk.select(X, y, **{"fdr": 0.25, "method": ONCE, "rng": 0, **options})


@pytest.mark.parametrize("own", [fresh_noise, sampler(), kk.Recycled(sampler(), rows=range(20))])
def test_a_sampler_needs_no_hook(own):
    assert select(sampler=own).mask[:4].all()


def test_a_fit_gets_named_columns_and_words_the_guarantee():
    seen = []
    result = select(sampler=sampler(fit=lambda X, k: seen.append([*X.columns]) or fitted(X, k)))
    assert seen == [[*range(12)]]
    assert "provided that my law is right. My caveat." in result.guarantee
    assert "My note." in result.notes


def test_fixed_x_changes_the_theorem():
    fixed = sampler(fit=lambda X, copies: fitted(X, copies, fixed_x=True))
    assert "2015" in select(sampler=fixed).guarantee
    assert "2015" not in select(sampler=sampler()).guarantee


def test_default_statistic_serves_unless_one_is_given():
    def W(**options):
        return select(**options).statistics.tolist()

    own = sampler(default_statistic=correlation)
    assert W(sampler=own) == W(sampler=sampler(), statistic=correlation) != W(sampler=sampler())
    assert W(sampler=own, statistic=kk.Lasso()) == W(sampler=sampler())


def test_fit_groups_is_called_for_groups_alone():
    seen = []

    def fit_groups(X, members, copies):
        seen.append(([list(columns) for columns in members], copies))
        return fitted(X, copies)

    select(sampler=sampler(fit_groups=fit_groups))
    select(sampler=sampler(fit_groups=fit_groups), groups=np.arange(12) // 2)
    assert seen == [([[j, j + 1] for j in range(0, 12, 2)], 1)]


def test_most_copies_caps_the_default_method():
    def copies(own):
        return select(sampler=own, statistic=correlation, method=None).method.copies

    assert copies(sampler(most_copies=lambda n, p: {(200, 12): 2}[n, p])) == 2 < copies(sampler())


def test_check_analysis_can_refuse():
    def check_analysis(statistic, response):
        assert statistic is correlation and len(response) == len(y)
        raise ValueError("Not with my knockoffs.")

    own = sampler(check_analysis=check_analysis)
    with pytest.raises(ValueError, match="Not with my knockoffs"):
        select(sampler=own, statistic=correlation)
    with pytest.raises(ValueError, match="Not with my knockoffs"):
        kk.select_across({"a": (X, y), "b": (-X, -y)}, sampler=own, statistic=correlation, rng=0)
    with pytest.raises(ValueError, match="Recycled is for model-X"):
        kk.Recycled(own, rows=range(20))


def test_signed_max_makes_w_the_winners_whole_score():
    def one_or_three(Z, y, rng):
        return np.repeat([1.0, 3.0], 12)

    assert set(np.abs(select(statistic=one_or_three).statistics).flat) == {2}
    one_or_three.signed_max = True
    assert set(np.abs(select(statistic=one_or_three).statistics).flat) == {3}


@pytest.mark.parametrize("estimator", [Ridge(), ExtraTreesRegressor(30)])
def test_an_estimator_is_a_statistic(estimator):
    assert select(statistic=estimator).mask[:4].all()


def test_for_block_makes_a_covariance_estimator_for_each_block():
    seen = []

    def for_block(names, columns):
        def fit(block):
            seen.append((len(names), [*columns], np.allclose(block, X[:, columns])))

        return SimpleNamespace(fit=fit, covariance_=np.eye(len(columns)))

    estimator = SimpleNamespace(fit=None, for_block=for_block)
    kk.Gaussian(covariance=estimator, blocks=np.arange(12) // 6).fit(X)
    assert seen == [(12, [*range(6)], True), (12, [*range(6, 12)], True)]
