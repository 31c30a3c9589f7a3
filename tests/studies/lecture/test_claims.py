import numpy as np
import pandas as pd
import pytest
from scipy import stats

from knockkit.studies import Claims, Estimate, assert_at_most, must_fail


def verdict(rule, *arguments, **options):
    claims = Claims("candes-2018")
    getattr(claims, rule)("Figure 1", "a claim", *arguments, **options)
    return claims.table["verdict"].item()


@pytest.mark.parametrize(
    ("rule", "value", "margin", "expected"),
    [
        ("at_most", 0.07, 0, "holds"),
        ("at_most", 0.09, 0, "unresolved"),
        ("at_most", 0.11, 0, "unresolved"),
        ("at_most", 0.13, 0, "differs"),
        ("at_most", 0.09, 0.02, "holds"),
        ("at_most", 0.115, 0.05, "holds"),
        ("at_most", 0.125, 0.05, "within margin"),
        ("at_most", 0.14, 0.05, "unresolved"),
        ("at_least", 0.075, 0.05, "within margin"),
        ("agrees", 0.125, 0.05, "within margin"),
        ("at_least", 0.13, 0, "holds"),
        ("at_least", 0.07, 0, "differs"),
        ("agrees", 0.115, 0.05, "holds"),
        ("agrees", 0.10, 0.01, "unresolved"),
        ("agrees", 0.02, 0.05, "differs"),
    ],
)
def test_the_interval_decides(rule, value, margin, expected):
    assert verdict(rule, Estimate(value, 0.01, 100), 0.1, margin=margin) == expected


def test_few_or_equal_replicates_settle_nothing():
    assert verdict("at_most", [0, 0.01, 0, 0.01], 0.1) == "unresolved"
    assert verdict("at_most", [0.0] * 10, 0.1) == "unresolved"
    assert verdict("at_most", [False] * 10, 0.1) == "unresolved"
    assert verdict("at_most", [False] * 40, 0.1) == verdict("at_most", [0.0] * 40, 0.1) == "holds"


def test_the_interval_is_students():
    values = np.random.default_rng(0).random(12)
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert Estimate.of(values).interval() == pytest.approx(tuple(expected))


def test_a_claim_about_groups_is_as_good_as_the_worst():
    table = pd.DataFrame({"a": [1] * 20 + [2] * 20, "fdp": [0, 0.02] * 10 + [0.3, 0.32] * 10})
    claims = Claims("candes-2018")
    claims.at_most("Figure 5", "FDR", table.groupby("a")["fdp"], 0.1)
    assert claims.table[["ours", "verdict"]].values.tolist() == [["0.31", "differs"]]


def test_theorems_assert_and_observations_do_not():
    with pytest.raises(AssertionError, match="does not hold"):
        verdict("exact", [True, False], ours="1 of 2")
    with pytest.raises(AssertionError, match="over the bound"):
        verdict("at_most", Estimate(0.14, 0.01, 1000), 0.1, margin=0.1, proved=True)
    with pytest.raises(TypeError, match="outcome of its check"):
        verdict("exact", [], ours="nothing was checked")
    assert verdict("observed", False, ours=1, published=2) == "differs"


def test_a_counter_example_that_passes_stops_the_notebook():
    with pytest.raises(AssertionError, match="shows nothing"), must_fail():
        assert_at_most(Estimate(0.12, 0.01, 1000), 0.1)


def test_a_stand_in_is_not_comparable_whichever_way_it_falls():
    claims = Claims("candes-2018")
    for true in (True, False):
        claims.of("stand-in").observed("Table 3", f"{true}", true, ours=1, published=2)
    claims.of("stand-in", comparable=True).observed("Table 3", "any", True, ours=1, published=2)
    claims.of("ours").at_least("Table 3", "own", [1, 2] * 5, 3)
    assert claims.table[["origin", "verdict", "replicates"]].values.tolist() == [
        *[["stand-in", "not comparable", ""]] * 2,
        ["stand-in", "holds", ""],
        ["ours", "differs", "10"],
    ]
