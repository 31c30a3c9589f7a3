import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_diabetes
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import Ridge

import knockkit as kk

X, y = load_diabetes(return_X_y=True, as_frame=True)
FEW = kk.Derandomized(draws=4, copies=10)


def test_the_default_finds_the_diabetes_variables():
    result = kk.select(X, y, rng=1)
    known = ["sex", "bmi", "bp", "s5"]
    assert set(known) <= set(result.selected) and "age" not in result.selected
    assert result.table.loc[known, "sign"].tolist() == [-1, 1, 1, 1]
    assert (result.table["selected"] == (result.table["q_value"] <= 0.1)).all()
    by_position = kk.select(X.to_numpy(), y.to_numpy(), rng=1).selected
    assert X.columns[by_position].tolist() == result.selected


def test_one_seed_gives_one_answer():
    first, other = (kk.select(X, y, method=FEW) for _ in range(2))
    again = kk.select(X, y, method=FEW, rng=first.seed)
    np.testing.assert_array_equal(first.statistics, again.statistics)
    assert not np.array_equal(first.statistics, other.statistics)
    more = kk.select(X, y, method=kk.Derandomized(6, 10), rng=first.seed)
    np.testing.assert_array_equal(more.statistics[:4], first.statistics)


@pytest.mark.parametrize("rows", [442, 15])
def test_units_and_origins_change_nothing(rows):
    units, origins = 10.0 ** np.arange(-5, 5), 1e4 * 10.0 ** np.arange(-5, 5)
    plain = kk.select(X[:rows], y[:rows], method=FEW, rng=0)
    moved = kk.select(X[:rows] * units + origins, 1000 * y[:rows] - 1e7, method=FEW, rng=0)
    assert plain.selected == moved.selected
    scale = np.abs(plain.statistics).max()
    np.testing.assert_allclose(moved.statistics / 1000, plain.statistics, atol=2e-3 * scale)


def test_inputs_are_never_changed():
    def vandal(Z, y, rng):
        Z[:], y[:] = 0, 0
        return rng.random(Z.shape[1])

    table, response = X.to_numpy(dtype=np.float32, copy=True), y.to_numpy(copy=True)
    for statistic in (vandal, kk.Lasso()):
        kk.select(table, response, method=FEW, statistic=statistic)
    np.testing.assert_array_equal(table, X.to_numpy(dtype=np.float32))
    np.testing.assert_array_equal(response, y)
    assert table.flags.writeable and response.flags.writeable


@pytest.mark.parametrize(
    "statistic",
    [
        Ridge(100),
        RandomForestRegressor(10, max_depth=4),
        lambda Z, y, rng: np.abs(Z.T @ y),
        kk.Lasso(penalty=2),
        kk.Lasso(penalty=[1, 2, 4]),
    ],
)
def test_other_statistics(statistic):
    method = kk.KnockoffFilter(copies=10)
    first, again = (kk.select(X, y, method=method, statistic=statistic, rng=0) for _ in range(2))
    assert {"bmi", "bp"} <= set(first.selected) and "age" not in first.selected
    np.testing.assert_array_equal(first.statistics, again.statistics)


def test_two_labels_make_a_binary_response():
    result = kk.select(X, np.where(y > 140, "worse", "better"), method=FEW, rng=0)
    assert result.table.loc["bmi", ["selected", "sign"]].tolist() == [True, 1]
    assert "'worse' rather than 'better'" in result.notes[-1]


def test_three_labels_make_three_classes():
    """Column 1 marks the middle label, so it has no trend along the labels' codes."""
    rng = np.random.default_rng(0)
    Z = rng.standard_normal((400, 10))
    labels = np.array(list("abc"))[np.argmax(2 * Z[:, :3] + rng.gumbel(size=(400, 3)), axis=1)]
    result = kk.select(Z, labels, method=FEW, rng=0)
    assert {0, 1, 2} <= set(result.selected) and len(result.selected) <= 5


def test_an_untidy_table_gets_a_verdict_for_each_of_its_columns():
    untidy = X.assign(
        bp=pd.qcut(X["bp"], 3, labels=["low", "normal", "high"]).astype(str),
        s6=X["s6"].mask(X.index < 3),
        weight=2 * X["bmi"] + 1,
        patient=[f"P{row}" for row in X.index],
    )
    result = kk.select(untidy, y, covariates="s5", rng=0)
    assert result.table.index.tolist() == untidy.columns.tolist()
    assert {"bmi", "weight", "bp"} <= set(result.selected)
    assert result.table.loc[["bmi", "weight"], "group"].tolist() == ["bmi + weight"] * 2
    assert result.table.index[result.table["q_value"].isna()].tolist() == ["s5", "patient"]
    assert all(repr(name) in " ".join(result.notes) for name in ("bp", "s6", "weight", "patient"))


def test_guarantees_say_what_is_not_proved():
    def guarantee(method, sampler=None):
        return kk.select(X, y, method=method, sampler=sampler, rng=0).guarantee

    assert "nothing is proved for an estimate" in guarantee(FEW)
    assert "estimate" not in guarantee(FEW, kk.Gaussian(X.cov()))
    assert guarantee(kk.QuantileAggregation(2)).startswith("No bound")
    assert "at most 0.1 (Nguyen" in guarantee(kk.QuantileAggregation(2, step_up="by"))
    assert "no bound on the false discovery rate" in guarantee(kk.KnockoffFilter(offset=0))


def test_an_empty_result_says_why_and_what_would_help():
    note = kk.select(X.iloc[:, :9], y, method=kk.KnockoffFilter(), rng=0).notes[0]
    assert "at least 10 variables or none, and the table has 9" in note
    assert "Derandomized(copies=10)" in note


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"y": y.to_numpy()[:-1]}, "X has 442 rows but y has 441"),
        ({"y": y[::-1]}, "different indexes"),
        ({"y": y * 0}, "y is constant"),
        ({"y": y.where(y.index != 3), "sampler": kk.Gaussian()}, "y has 1 missing .* row 3"),
        ({"X": X.assign(bp=X["bp"].where(X.index != 5, np.inf))}, "column 'bp' .* row 5"),
        ({"X": X.assign(one=1), "sampler": kk.Gaussian()}, "constant in column 'one'"),
        ({"X": X.join(y)}, "copy of y.* column 'target'"),
        ({"X": X[["bp", "bp"]]}, "more than one column named 'bp'"),
        ({"X": X["bp"]}, "X must be a table"),
        *(({"fdr": fdr}, "fdr must lie") for fdr in (0, 1, 10, np.nan, "0.1", True)),
        ({"statistic": lambda Z, y, rng: np.ones(10)}, "statistic must return .* 110 columns"),
        ({"statistic": lambda Z, y, rng: Z[0] * np.nan}, "statistic returned missing"),
        ({"statistic": "lasso"}, "statistic must be"),
        ({"sampler": lambda X, copies, rng: X}, "sampler must return"),
        ({"sampler": kk.Gaussian}, "sampler must be"),
        ({"method": kk.Derandomized}, "method must be"),
        ({"rng": -1}, "rng"),
        ({"n_jobs": 0}, "n_jobs"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        kk.select(**{"X": X, "y": y, "method": FEW} | changes)


def test_memory_does_not_grow_with_the_draws():
    def peak(draws):
        tracemalloc.start()
        kk.select(X, y, method=kk.Derandomized(draws, 10), rng=0)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)
    one_draw = 442 * 110 * 4
    assert peak(40) < peak(4) + one_draw


def test_import_is_light():
    code = "import sys; from knockkit import select; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "knockkit.api.pipeline" in loaded
    assert not loaded & {"cvxpy", "matplotlib", "IPython", "nbformat", "numba", "sklearn", "dask"}


def test_a_pipeline_that_mixes_columns_is_refused_and_an_empty_fit_is_named():
    from sklearn.decomposition import PCA
    from sklearn.linear_model import Ridge
    from sklearn.pipeline import make_pipeline

    X = np.random.default_rng(0).standard_normal((50, 4))
    y, once = X[:, 0], kk.KnockoffFilter()
    with pytest.raises(ValueError, match="step PCA mixes"):
        kk.select(X[:, 1:], y, method=once, statistic=make_pipeline(PCA(), Ridge()))
    why = kk.select(X[:, 1:], y, method=once, statistic=kk.Lasso(penalty=[2, 3]), rng=0).notes[0]
    assert "penalty, it may be too large" in why and "More rows" not in why
