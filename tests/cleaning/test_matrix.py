import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from knockkit.cleaning import make_design, steps
from knockkit.design import check_table, matrix


@pytest.mark.parametrize("tidy", [False, True])
@pytest.mark.parametrize(
    "wrap", [np.asarray, lambda X: pd.DataFrame(X, columns=map(str, range(1000)), copy=False)]
)
def test_clean_floats_are_not_copied(wrap, tidy):
    X = np.random.default_rng(0).standard_normal((4000, 1000), dtype=np.float32)
    given, y = wrap(X), X[:, :2].sum(axis=1)
    tracemalloc.start()
    design = make_design(given, y, tidy=tidy)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.shares_memory(design.X, X) and peak < X.nbytes / 2
    assert_array_equal(design.X, X)
    assert design.is_plain and not design.notes and not design.X.flags.writeable


def test_precision_is_single_only_where_that_is_exact(X):
    assert check_table((X > 0).astype("int8"))[0].dtype == np.float32
    assert check_table((1e9 * X).astype("int64"))[0].dtype == np.float64


def test_the_table_is_never_changed(X, y):
    X = X.assign(b=X["b"].mask(X["c"] > 0.5), twin=X["a"], site=list("uvw") * 20)
    before = X.copy(deep=True)
    make_design(X, y, tidy=True)
    pd.testing.assert_frame_equal(X, before)
    array = X[["a", "b"]].to_numpy(copy=True)
    make_design(array, y, tidy=True)
    assert np.isnan(array).any() and array.flags.writeable


@pytest.mark.parametrize(
    ("shape", "tidy", "message"),
    [
        ((10_000_001, 2), False, "10,000,001 rows.*sample of the rows"),
        (
            (10, 1_000_001),
            True,
            r"1,000,001 columns.*1,000,000.*cluster_columns.*Gaussian\(blocks=",
        ),
        ((1_000_000, 1000), True, "8.0 GB.*limit is 4 GB"),
        ((1_000_000, 5000), False, "40.0 GB.*limit is 32 GB"),
    ],
)
@pytest.mark.parametrize("dtype", [np.int8, np.float32])
def test_limits_are_checked_before_any_work(shape, tidy, message, dtype):
    with pytest.raises(ValueError, match=message):
        make_design(np.broadcast_to(dtype(0), shape), [], tidy=tidy)


def test_a_genome_fits_with_a_sampler_of_the_users():
    matrix.check_size(4913, 71145, matrix.OWN_SAMPLER_LIMITS)
    X = np.random.default_rng(0).standard_normal((10, 71145), dtype=np.float32)
    assert make_design(X, np.arange(10)).is_plain


def test_a_table_too_wide_for_all_pairs_is_tidied_but_gets_no_knockoffs():
    rng = np.random.default_rng(0)
    X, y = rng.standard_normal((40, 21_000)), rng.standard_normal(40)
    X[:, 20_500], X[:, 9] = 3 - X[:, 5], X[:, 7] + X[:, 8]
    design = make_design(X, y, tidy=True)
    assert design.X.shape[1] == 20_998 and list(design.labels[[5, 7]]) == ["5 + 20500", "7 + 8 + 9"]
    with pytest.raises(ValueError, match=r"knockoffs from the default sampler take 20,000"):
        matrix.check_squared(20_998)


def test_limits_count_the_encoded_columns(X, y, monkeypatch):
    limits = matrix.DEFAULT_LIMITS._replace(columns=6)
    monkeypatch.setattr(steps, "BY_DEFAULT", steps.BY_DEFAULT._replace(limits=limits))
    with pytest.raises(ValueError, match="7 columns once its text is encoded"):
        make_design(X.assign(site=list("uvwx") * 15), y, tidy=True)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (1, "constant in column 'e'"),
        ("same", "constant in column 'e'"),
        ([np.nan, *range(59)], "missing or infinite values in column 'e' .* row 0"),
        ([None, *"uv" * 29, "u"], "missing or infinite values in column 'e'"),
        (pd.date_range("2020", periods=60), "dates or times in column 'e'"),
        ([f"p{k}" for k in range(60)], "identifiers or free text in column 'e'"),
    ],
)
def test_with_a_sampler_nothing_is_left_out_or_filled(X, y, column, message):
    with pytest.raises(ValueError, match=message):
        make_design(X.assign(e=column), y)


def test_with_a_sampler_numbers_keep_their_places(X, y):
    X = X.assign(twin=X["a"], id=range(60))
    design = make_design(X, y)
    assert_array_equal(design.X, X)
    assert design.is_plain and not design.notes
