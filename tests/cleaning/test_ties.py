import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_diabetes

import knockkit as kk
from knockkit.cleaning import make_design

a, b, c, e = np.random.default_rng(0).normal(size=(4, 100))
FIRST = np.arange(100) < 30


def groups(X, **options):
    design = make_design(
        X, e[: len(X)] if len(X) <= 100 else np.sin(range(len(X))), tidy=True, **options
    )
    return [label for label in design.labels if " + " in str(label)]


@pytest.mark.parametrize("digits", [15, 1])
@pytest.mark.parametrize("others", [0, 600])
def test_a_total_and_its_parts_are_one_group(digits, others):
    X = pd.DataFrame(np.random.default_rng(1).normal(size=(100, others))).add_prefix("x")
    X.insert(0, "a", a)
    X.insert(others // 2 + 1, "b", b)
    X = X.assign(total=a + b, c=c).round(digits)
    assert groups(X) == ["a + b + total"]
    assert {"a", "b", "total"} <= set(kk.select(X, a + b + e, rng=0).selected)


def test_other_ties():
    shares = pd.DataFrame(np.random.default_rng(1).dirichlet(np.ones(12), 100))
    assert groups(shares.round(3).assign(c=c)) == ["0 + 1 + 2 + 9 more"]
    X = pd.DataFrame({"c": c, "state": np.arange(100) % 10})
    assert groups(pd.get_dummies(X, columns=["state"])) == ["state_0 + state_1 + state_2 + 7 more"]
    assert groups(X.assign(region=X["state"] // 4), categorical=["state", "region"]) == [
        "state + region"
    ]
    assert groups(X.assign(F=(18 * c + 32).round())) == ["c + F"]


def test_columns_that_are_only_much_alike_stay_single():
    rng = np.random.default_rng(0)
    walks = rng.normal(size=(100, 300)).cumsum(axis=1)[:, 100:]
    for X in (load_diabetes().data, walks, walks[:, :40], rng.normal(size=(12, 3000))):
        assert not groups(X)


def test_groups_of_the_users_leave_only_exact_ties():
    X = pd.DataFrame({"a": a, "b": b, "total": a + b})
    assert groups(X, groups={}) and not groups(X.round(1), groups={})


def test_what_follows_from_the_covariates_is_not_tested():
    site = np.arange(100) % 5
    X = pd.DataFrame({"site": site, "altitude": np.sqrt(site), "a": a})
    design = make_design(X, e, covariates="site", tidy=True)
    assert design.labels.tolist() == ["a"] and "the covariates: 'altitude'" in str(design.notes)


@pytest.mark.parametrize("order", [["net", "tv"], ["tv", "net"]])
@pytest.mark.parametrize("without", [FIRST, ~FIRST])
def test_a_shared_label_counts_once(order, without):
    net = np.where(without, "none", np.where(a > 0, "dsl", "fibre"))
    tv = np.where(without, "no net", np.where(b > 0, "yes", "no"))
    X = pd.DataFrame({"net": net, "tv": tv})[order]
    for name, effect in (("net", net == "dsl"), ("net", without), ("tv", tv == "yes")):
        assert kk.select(X, 3 * effect + e, fdr=0.05, rng=0).selected == [name]


def test_a_label_that_repeats_a_whole_column_does_not_fuse_the_two():
    X = pd.DataFrame({"tv": np.where(FIRST, "no net", np.where(b > 0, "yes", "no")), "net": ~FIRST})
    assert make_design(X, e, tidy=True).groups.tolist() == [0, 1]
