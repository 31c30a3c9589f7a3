import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import knockkit as kk
from knockkit.cleaning import make_design


def test_duplicates_are_one_column_and_one_hypothesis(X, y):
    twins = X.assign(e=(32 - 1.8 * X["b"]).astype("float32"), f=X["b"])
    design = make_design(twins, y, tidy=True)
    assert_array_equal(design.X, X)
    assert design.tested_as.tolist() == [0, 1, 2, 3, 1, 1] and design.labels[1] == "b + e + f"
    assert len(design.notes) == 1 and "'b' = 'e' = 'f'" in design.notes[0]


def test_one_variable_under_two_sets_of_labels_is_a_duplicate(X, y):
    design = make_design(X.assign(e=list("uvw") * 20, f=list("zyx") * 20), y, tidy=True)
    assert design.groups.tolist() == [0, 1, 2, 3, 4, 4] == design.tested_as.tolist()


def test_duplicates_agree_with_all_the_correlations():
    rng = np.random.default_rng(0)
    X = rng.random((20, 700)) < 0.1
    X = X[:, X.any(axis=0)]
    same = np.abs(np.corrcoef(X.T)) > 1 - 1e-12
    tested_as = make_design(X, rng.random(20), tidy=True).tested_as
    assert same.sum() > 2 * len(same)
    assert_array_equal(tested_as[:, None] == tested_as, same)


def test_a_duplicate_of_a_covariate_is_not_tested(X, y):
    design = make_design(X.assign(e=2 * X["a"]), y, covariates="e", tidy=True)
    assert design.columns.tolist() == list("bcde") and design.groups.tolist() == [0, 1, 2, -1]
    assert design.tested_as.tolist() == [-1, 0, 1, 2, -1] and "'e' = 'a'" in design.notes[0]


def test_duplicates_join_their_groups(X, y):
    groups = {"one": ["a", "b"], "two": ["d", "e"]}
    design = make_design(X.assign(e=X["a"]), y, groups=groups, tidy=True)
    assert design.tested_as.tolist() == [0, 0, 1, 0, 0] and design.labels[0] == "one + two"


def test_near_duplicates_get_a_note_whose_advice_works(X, y):
    X = X.assign(e=np.sin(np.arange(60)) / 8 - X["b"])
    assert "'b' and 'e' (0.99" in (note := make_design(X, y, tidy=True).notes[0])
    assert "groups=0.95" in note
    design = make_design(X, y, groups=0.95, tidy=True)
    assert design.groups.tolist() == [0, 1, 2, 3, 1] and "1 group: 'b + e'" in design.notes[0]
    assert make_design(X, y, groups=0.95, covariates="b").groups.tolist() == [0, -1, 1, 2, 3]


@pytest.mark.parametrize(
    "groups",
    [
        ["a", "pair", "c", "pair"],
        np.array([None, "pair", None, "pair"]),
        {"pair": ["d", "b"]},
        {"pair": (1, 3)},
        {"d": "pair", "b": "pair"},
        pd.Series(["pair", "c", "pair", np.nan], list("dcba")),
    ],
)
def test_every_form_of_groups(X, y, groups):
    design = make_design(X, y, groups=groups)
    assert design.labels.tolist() == ["a", "pair", "c"]
    assert [some.tolist() for some in design.members] == [[0], [1, 3], [2]]


def test_clusters_serve_as_groups(X, y):
    X = X.assign(e=X["a"] + X["c"] / 3)
    for groups in (0.8, kk.cluster_columns(X, 0.8)):
        assert make_design(X, y, groups=groups).groups.tolist() == [0, 1, 2, 3, 0]


@pytest.mark.parametrize("covariates", [["site", "a"], [4, 0], pd.Index(["a", "site"])])
def test_covariates_stay_in_X_and_have_no_hypothesis(X, y, covariates):
    design = make_design(X.assign(site=list("uvw") * 20), y, covariates=covariates, tidy=True)
    assert design.groups.tolist() == [-1, 0, 1, 2, -1, -1] and design.labels.tolist() == list("bcd")
    assert "never tested: 'a'; 'site'" in design.notes[-1]


def test_names_may_be_tuples(X, y):
    X = X.assign(e=list("uvw") * 20).set_axis(pd.MultiIndex.from_product([["x"], range(5)]), axis=1)
    design = make_design(X, y, groups={"pair": [("x", 1), ("x", 2)]}, covariates=("x", 0))
    assert design.tested_as.tolist() == [-1, 0, 0, 1, 2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"covariates": ["wieght"]}, "Did you mean 'weight'"),
        ({"groups": {"size": ["a", "Weight"]}}, "group 'size' names 'Weight'.*mean 'weight'"),
        ({"covariates": [9]}, "position 9"),
        ({"covariates": [True, False]}, "by name or position"),
        ({"covariates": range(6)}, "Every column is a covariate"),
        ({"covariates": "day"}, "dates or times in the covariate 'day'"),
        ({"groups": {"u": ["a", "b"], "v": ["b"]}}, "'b' is in the groups 'u' and 'v'"),
        ({"groups": {"u": ["a", "b"]}, "covariates": "a"}, "'a' is a covariate"),
        ({"groups": {"c": ["a", "b"]}}, "name of a column outside it"),
        ({"groups": [0, 0, 1]}, "3 labels for 6 columns"),
        ({"groups": [["a", "b"], ["c"]]}, "list of lists"),
        *(({"groups": bad}, "groups must be") for bad in (1, 0.0, "auto", True)),
    ],
)
def test_refusals(X, y, options, message):
    X = X.assign(weight=y**2, day=pd.date_range("2020", periods=60, freq="min").time)
    with pytest.raises(ValueError, match=message):
        make_design(X, y, tidy=True, **options)
