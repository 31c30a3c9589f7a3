import numpy as np
import pytest
from scipy import stats
from sklearn.linear_model import LogisticRegression, Ridge

import knockkit as kk
from knockkit.studies.rivals.comparisons import marginal_pvalues

P, SIGNALS = 20, 6
KNOWN = kk.Gaussian(np.eye(P))
FAMILIES = ["count", "ordinal", "survival"]


def simulate(family, seed, n=200):
    """The first columns raise y, or its hazard."""
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, P))
    eta = 0.5 * X[:, :SIGNALS].sum(axis=1)
    if family == "count":
        return X, rng.poisson(np.exp(eta))
    if family == "ordinal":
        return X, np.digitize(1.5 * eta + rng.logistic(size=n), [-1, 1, 2])
    time, end = rng.exponential(np.exp(-eta)), rng.exponential(2, n)
    return X, np.rec.fromarrays([time <= end, np.minimum(time, end)])


@pytest.mark.parametrize("family", FAMILIES)
def test_knockoffs_keep_the_level_and_find_the_signals(family):
    options = {"fdr": 0.2, "family": family, "method": kk.KnockoffFilter(), "sampler": KNOWN}
    masks = np.array([kk.select(*simulate(family, s), **options, rng=s).mask for s in range(20)])
    shares = masks[:, SIGNALS:].sum(axis=1) / np.maximum(masks.sum(axis=1), 1)
    assert shares.mean() <= 0.2 + 3 * stats.sem(shares)
    assert masks[:, :SIGNALS].mean() >= 0.9


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("method", "statistic"),
    [
        (kk.ConditionalRandomization(), kk.Lasso()),
        (kk.ConditionalRandomization(), Ridge()),
        (kk.ConditionalRandomization(resamples=39), kk.Lasso(0.05)),
        (kk.KnockoffFilter(), kk.LassoSignedMax()),
        (kk.KnockoffFilter(), kk.Lasso(model="linear")),
    ],
)
def test_each_statistic_finds_the_signals_with_their_sign(family, method, statistic):
    options = {"method": method, "statistic": statistic, "sampler": KNOWN, "family": family}
    table = kk.select(*simulate(family, 0, n=400), **options, fdr=0.2, rng=0).table[:SIGNALS]
    assert table["selected"].all() and (table["sign"] == 1).all()


@pytest.mark.parametrize("family", FAMILIES)
def test_effects_are_those_of_y_whatever_form_the_statistic_needs(family):
    data, options = simulate(family, 0, n=400), {"family": family, "fdr": 0.2, "rng": 0}
    other = {"method": kk.KnockoffFilter(), "statistic": Ridge(), "sampler": KNOWN}
    ours, default = (kk.select(*data, **options, **more).table["effect"] for more in (other, {}))
    np.testing.assert_allclose(ours[:SIGNALS], default[:SIGNALS], equal_nan=False)


def test_a_function_is_given_log_rank_scores():
    X, y = simulate("survival", 0)
    seen = []

    def statistic(Z, scores, rng):
        seen.append(scores)
        return np.abs(scores @ Z)

    kk.select(X, y, method=kk.KnockoffFilter(), statistic=statistic, rng=0)
    event, time = y["f0"], y["f1"]
    at_risk = (time[:, None] <= time).sum(axis=1)
    np.testing.assert_allclose(seen[0], event - (time[:, None] >= time) @ (event / at_risk))


def test_environments_share_a_prior_about_censored_times():
    pairs, method = [simulate("survival", seed) for seed in (0, 1)], kk.KnockoffFilter()
    found = kk.select_across(pairs, prior=True, method=method, sampler=KNOWN, fdr=0.2, rng=0)
    assert found.mask[:SIGNALS].all()


@pytest.mark.parametrize("family", FAMILIES)
def test_fixed_x_refuses(family):
    with pytest.raises(ValueError, match=f"FixedX .*{family}"):
        kk.select(*simulate(family, 0), family=family, sampler=kk.FixedX())


def test_what_cannot_fit_the_family_refuses():
    X, y = simulate("survival", 0)
    with pytest.raises(ValueError, match="classifier cannot fit censored"):
        kk.select(X, y, statistic=LogisticRegression())
    with pytest.raises(ValueError, match="cannot fit censored"):
        marginal_pvalues(X, y)
    with pytest.raises(ValueError, match='is for family="survival"'):
        kk.select(X, y["f1"], statistic=kk.Lasso(model="cox"))
