import itertools

import numpy as np
import pandas as pd
import pytest

import knockkit as kk
from knockkit.formulas.consistency import RULES, combine_environments
from knockkit.studies import designs
from knockkit.studies.lecture.estimates import Estimate, assert_at_most

P = 30
QUICK = {"sampler": designs.ar1_sampler(P, 0), "statistic": kk.Lasso(0.05)}


def simulate(rng, betas, n=100):
    data = [designs.respond(rng, rng.standard_normal((n, len(b))), b) for b in betas]
    return [(one.X, one.y) for one in data]


def effects(*ranges, size=0.7, p=P):
    return np.array([size * np.isin(np.arange(p), columns) for columns in ranges])


@pytest.fixture(scope="module")
def named():
    betas = effects(range(14), range(4, 18))
    betas[1, 4:7] *= -1
    betas[:, 7] *= -1
    columns = [f"x{j}" for j in range(P)]
    pairs = simulate(np.random.default_rng(0), betas, n=200)
    return {k: (pd.DataFrame(X, columns=columns), y) for k, (X, y) in zip("ab", pairs, strict=True)}


@pytest.mark.parametrize("rule", RULES)
def test_all_environments_give_eq_a4(rule):
    W = np.random.default_rng(0).integers(-3, 6, (3, 200))
    expected = np.sign(W).min(axis=0) * np.abs(W).prod(axis=0)
    for copies in (1, 3):
        assert np.array_equal(combine_environments(W, 3, rule=rule, copies=copies), expected)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("copies", [1, 3])
def test_a_null_wins_no_more_often_than_chance(rule, copies):
    """The hardest null wins wherever it matters, which is in one environment too few."""
    rng, trials, fair = np.random.default_rng(0), 20_000, 1 / (copies + 1)
    for r, leads in itertools.product((1, 2, 3), ([4, 3, 2, 1], [1, 2, 3, 3], [4, 3, 2, 0])):
        won = rng.random((4, trials)) < fair
        won[: r - 1] = True
        W = np.where(won, 1, -1) * np.array(leads)[:, None]
        combined = combine_environments(W, r, rule=rule, copies=copies, rng=rng)
        assert (np.abs(combined) == np.prod(sorted(leads)[-r:])).all()
        assert_at_most([Estimate.of(combined > 0)] * 9, fair)
        if leads[0] == 4:
            assert np.mean(combined > 0) == pytest.approx(fair, abs=0.015)


@pytest.mark.parametrize(
    ("ranges", "options"),
    [
        ([range(20), range(8, 28)], {}),
        ([range(20), range(8, 28)], {"method": kk.KnockoffFilter(copies=2)}),
        ([range(20), range(8, 28)], {"sampler": kk.FixedX()}),
        ([range(18), range(24), [*range(12), *range(24, 30)]], {"at_least": 2}),
        ([range(18), range(6, 22), [*range(6), 28, 29]], {"at_least": 2, "rule": "strongest"}),
    ],
)
def test_error_rate_and_power(ranges, options):
    rng, betas = np.random.default_rng(0), effects(*ranges)
    true = np.count_nonzero(betas, axis=0) >= options.get("at_least", len(ranges))
    options = QUICK | {"method": kk.Derandomized(2), "fdr": 0.25, "rng": rng} | options
    masks = np.array([kk.select_across(simulate(rng, betas), **options).mask for _ in range(16)])
    assert_at_most(masks[:, ~true].sum(axis=1) / masks.sum(axis=1).clip(1), 0.25)
    assert masks[:, true].mean() > 0.6


def test_the_prior_helps_a_small_environment_and_leaves_its_nulls_fair():
    """Variables 8 to 15 matter in the large environment alone, so the prior favours them."""
    rng, betas = np.random.default_rng(0), effects(range(16), range(8), size=0.5, p=60)
    options = {"sampler": designs.ar1_sampler(60, 0), "method": kk.KnockoffFilter()}
    signs = []
    for seed in range(10):
        pairs = simulate(rng, betas[:1], n=400) + simulate(rng, betas[1:], n=50)
        runs = [kk.select_across(pairs, prior=b, rng=seed, **options) for b in (False, True)]
        signs.append([np.sign(run.statistics[0]) for run in runs])
    without, shared = np.swapaxes(signs, 0, 1)
    assert np.mean(shared[:, :8] > 0) > np.mean(without[:, :8] > 0) + 0.1
    assert_at_most(shared[:, 8:16].mean(axis=1), 0)


def test_names_signs_and_the_guarantee(named):
    result = kk.select_across(named, fdr=0.25, method=kk.Derandomized(5), rng=0, **QUICK)
    assert {f"x{j}" for j in range(4, 14)} <= set(result.selected)
    assert result.table["sign"].iloc[4:9].tolist() == [0, 0, 0, -1, 1]
    assert result.statistics.shape == (5, P)
    assert "independent samples" in result.guarantee and "every environment" in result.guarantee


def test_a_list_a_dict_and_any_number_of_workers_agree(named):
    options = {"method": kk.Derandomized(3), "at_least": 1, "prior": True, "rng": 0}
    first = kk.select_across(named, sampler=QUICK["sampler"], **options)
    second = kk.select_across(
        [*named.values()], sampler=[QUICK["sampler"]] * 2, n_jobs=2, **options
    )
    assert np.array_equal(first.statistics, second.statistics)
    assert "at least 1 of the 2" in first.guarantee and "strongest" in first.notes[-1]


def test_each_environment_has_its_own_sampler_and_response(named):
    (X, y), samplers = named["b"], {"b": kk.Gaussian(), "a": QUICK["sampler"]}
    method = kk.Weighted(pd.Series(1, index=X.columns).mask(X.columns == "x9", 0), draws=2)
    pairs = named | {"b": (X, y > 0)}
    result = kk.select_across(pairs, fdr=0.3, method=method, sampler=samplers, rng=0)
    assert "x10" in result.selected and "x9" not in result.selected
    assert "in environment 'b' the rows" in result.guarantee and "estimated" in result.guarantee
    assert any(note.endswith("(Environment 'b'.)") and "binary" in note for note in result.notes)


def test_groups_covariates_and_categories_whose_levels_differ(named):
    pairs = {
        name: (X.assign(site=np.resize([*levels], len(X))), y)
        for (name, (X, y)), levels in zip(named.items(), ("uvw", "uv"), strict=True)
    }
    options = {"groups": {"pair": ["x3", "x17"]}, "covariates": ["x8"], "fdr": 0.3, "rng": 0}
    method = kk.Adaptive(np.arange(P + 1), draws=2)
    result = kk.select_across(pairs, method=method, **options)
    assert {"x3", "x17", "x9"} <= set(result.selected) and "x8" not in result.selected
    assert "A group has the mean of its members' side_information." in result.notes
    with pytest.raises(ValueError, match="do not both have 'site"):
        kk.select_across(pairs, prior=True, **options)


def test_bad_input(named):
    X, y = named["b"]
    for environments, options, message in [
        ((X, y), {}, r"\(X, y\) pairs"),
        ([], {}, r"\(X, y\) pairs"),
        (named, {"at_least": 3}, "more than the 2 environments"),
        (named, {"at_least": 0}, "at_least must be"),
        (named, {"rule": "vote"}, "rule must be"),
        (named | {"b": (X, y[1:])}, {}, "Environment 'b': X has 200 rows"),
        (named | {"b": (X.drop(columns="x3"), y)}, {}, "do not both have 'x3'"),
        (named | {"b": (X.iloc[:, ::-1], y)}, {}, "order their columns"),
        (named | {"a": (X, -y)}, {}, "same rows"),
        (named, {"sampler": [kk.Gaussian()]}, "one for each"),
        (named, {"sampler": kk.Gaussian(np.eye(2))}, "Environment 'a': covariance"),
        (named, {"sampler": kk.FixedX(), "statistic": kk.Lasso()}, "FixedX keeps"),
        (named, {"sampler": kk.FixedX(), "prior": True}, "cross-validated"),
    ]:
        with pytest.raises(ValueError, match=message):
            kk.select_across(environments, **options)
    with pytest.raises(TypeError, match="carry over"):
        kk.select_across(named, method=kk.ConditionalRandomization())


@pytest.mark.parametrize(
    ("options", "ours"),
    [
        ({}, False),
        ({"at_least": 1}, False),
        ({"at_least": 1, "rule": "strongest"}, True),
        ({"method": kk.Derandomized(1, copies=2)}, True),
        ({"method": kk.PerFamily(draws=1)}, True),
        ({"method": kk.Weighted(np.ones(P), draws=1)}, True),
        ({"sampler": kk.FixedX(), "statistic": None}, True),
    ],
)
def test_the_paper_is_credited_only_with_what_it_proves(named, options, ours):
    result = kk.select_across(named, **QUICK | {"method": kk.Derandomized(1), "rng": 0} | options)
    assert ("knockkit.formulas.consistency" in result.guarantee) == ours


def test_an_empty_result_under_the_papers_rule_points_to_the_other(named):
    result = kk.select_across(named, at_least=1, fdr=0.01, method=kk.Derandomized(1), **QUICK)
    assert not result.selected and 'rule="strongest"' in str(result)


def test_duplicates_and_constants_are_refused_by_name(named):
    options = {"method": kk.Derandomized(1), "statistic": kk.Lasso(0.05), "fdr": 0.3, "rng": 0}
    twins = {name: (X.assign(twin=-2 * X["x8"]), y) for name, (X, y) in named.items()}
    for roles in ({}, {"covariates": ["x8"]}, {"groups": {"both": ["x8", "twin"]}}):
        with pytest.raises(ValueError, match=r"Environment 'a'.*'x8'.*'twin' are duplicates"):
            kk.select_across(twins, **roles, **options)
    X, y = named["b"]
    with pytest.raises(ValueError, match="Environment 'b': X is constant in column 'x3'"):
        kk.select_across(named | {"b": (X.assign(x3=1), y)}, **options)
