import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.linear_model import Lasso, LogisticRegression, Ridge

import knockkit as kk
from knockkit.base.arrays import standardize
from knockkit.base.seeds import stream
from knockkit.studies import assert_at_most, designs, replicate
from tests.references import l1_logistic

CRT = kk.ConditionalRandomization
UNITS = np.array([1, 10, 0.1, 3, 1, 2])
SIGMA = designs.ar1(6, 0.6) * np.outer(UNITS, UNITS)


def table(logistic=False):
    rng = np.random.default_rng(0)
    X = designs.ar1_rows(rng, 80, 6, 0.6)
    y = designs.respond(rng, X, np.array([1.2, 0, -0.4, 0, 0, 0.2]), logistic).y
    return X * UNITS, y if logistic else 5 + 3 * y


def run(X, y, method, statistic=None, **options):
    options = {"sampler": kk.Gaussian(SIGMA), "rng": 0} | options
    return kk.select(X, y, method=method, statistic=statistic, **options)


def law(X, j):
    rest = np.arange(6) != j
    slopes = np.linalg.solve(SIGMA[rest][:, rest], SIGMA[rest, j])
    return X[:, rest] @ slopes, np.sqrt(SIGMA[j, j] - slopes @ SIGMA[rest, j])


def correlation(Z, y, rng):
    return np.abs(Z.T @ (y - y.mean()))


@pytest.mark.parametrize(
    ("statistic", "logistic", "K"),
    [(kk.Lasso(0.2), False, 25), (kk.Lasso(0.02), True, 25), (correlation, False, 150)],
)
def test_algorithm_2_as_printed(statistic, logistic, K):
    X, y = table(logistic)
    expected = []
    for j in range(6):
        mean, spread = law(X, j)
        columns = [X[:, j], *(mean + spread * stream(0, 1, j).standard_normal((K, 80)))]
        tables = (np.column_stack([X[:, :j], column, X[:, j + 1 :]]) for column in columns)
        T = np.array([statistic(standardize(new), y, None)[j] for new in tables])
        expected.append((1 + np.sum(T[1:] >= T[0])) / (K + 1))
    assert len(set(expected)) >= 3
    for screen in (True, False):
        result = run(X, y, CRT(K, stop_after=None, screen=screen), statistic)
        np.testing.assert_allclose(result.table["p_value"], expected)


@pytest.mark.parametrize(
    ("ours", "reference", "logistic"),
    [
        (kk.Lasso(0.2), Lasso(0.2, tol=1e-8), False),
        (Ridge(), Ridge(), False),
        (LogisticRegression(tol=1e-8), LogisticRegression(tol=1e-8), True),
        (kk.Lasso(0.02), l1_logistic(1 / 1.6, max_iter=5000), True),
    ],
)
def test_the_distilled_test_against_scikit_learn(ours, reference, logistic):
    X, y = table(logistic)
    z = np.empty(6)
    for j in range(6):
        rest, (mean, spread) = np.delete(standardize(X), j, axis=1), law(X, j)
        reference.fit(rest, y)
        r = y - (reference.predict_proba(rest)[:, 1] if logistic else reference.predict(rest))
        z[j] = r @ (X[:, j] - mean) / (spread * np.linalg.norm(r))
    result = run(X, y, CRT(screen=False), ours)
    np.testing.assert_allclose(result.statistics[0] * result.table["sign"], z, atol=2e-3)
    np.testing.assert_allclose(result.table["p_value"], 2 * stats.norm.sf(abs(z)), rtol=0.01)


@pytest.mark.parametrize(
    ("method", "statistic"),
    [
        (CRT(19, stop_after=None), correlation),
        (CRT(19, stop_after=2), correlation),
        (CRT(19, stop_after=4), kk.Lasso(0.01)),
        (CRT(screen=False), kk.Lasso(0.3)),
    ],
)
def test_null_pvalues_are_valid_and_not_wasteful(method, statistic):
    def experiment(rng):
        X = designs.ar1_rows(rng, 30, 6, 0.6)
        y = X[:, 2] ** 3 + rng.standard_t(2, 30)
        null = run(X * UNITS, y, method, statistic, rng=rng).table["p_value"].drop(2)
        for level in (0.05, 0.2, 0.5):
            yield {"level": level, "excess": np.mean(null <= level) - level}

    excess = replicate(experiment, replicates=40, seed=0).groupby("level")["excess"]
    assert_at_most(excess, 0)
    assert excess.mean()[0.2] > -0.08


@pytest.mark.parametrize(
    ("method", "logistic"), [(CRT(), True), (CRT(step_up="by"), False), (CRT(49, 3), False)]
)
def test_fdr_and_power(method, logistic):
    def experiment(rng):
        size = {"n": 150, "p": 15, "signals": 3, "amplitude": 16 if logistic else 6}
        data = designs.candes(rng, rho=0.5, logistic=logistic, **size)
        options = {"sampler": kk.Gaussian(designs.ar1(15, 0.5)), "fdr": 0.2, "rng": rng}
        statistic = kk.Lasso(0.04 if logistic else 0.1)
        return data.score(run(data.X, data.y, method, statistic, **options).mask)

    scores = replicate(experiment, replicates=20, seed=0)
    assert_at_most(scores["fdp"], 0.2)
    assert scores["power"].mean() > 0.8


@pytest.mark.parametrize("resamples", [None, 40])
def test_workers_units_means_and_screening(resamples):
    X, y = table(logistic=True)
    first, second = (run(X, y, CRT(resamples), n_jobs=n_jobs) for n_jobs in (1, 3))
    pd.testing.assert_frame_equal(first.table, second.table, check_exact=True)
    assert np.array_equal(first.statistics, second.statistics)

    moved = run(2 * X + 7, y, CRT(resamples), sampler=kk.Gaussian(4 * SIGMA, np.zeros(6)))
    pvalues = first.table["p_value"]
    np.testing.assert_allclose(moved.table["p_value"], pvalues, rtol=1e-3)

    unscreened = run(X, y, CRT(resamples, screen=False)).table["p_value"]
    assert (pvalues == 1).any() and ((pvalues == unscreened) | (pvalues == 1)).all()


def test_a_statistic_never_sees_the_tested_column_while_it_is_tuned(monkeypatch):
    zeroed, fit = [], kk.Lasso.fit

    def spy(self, Z, y, rng):
        zeroed.append(np.flatnonzero(~Z.any(axis=0)).tolist())
        return fit(self, Z, y, rng)

    monkeypatch.setattr(kk.Lasso, "fit", spy)
    for resamples in (None, 5):
        run(*table(), CRT(resamples, screen=False))
    assert zeroed == [[j] for j in range(6)] * 2


@pytest.mark.parametrize("resamples", [None, 19])
def test_one_column_and_blocks(resamples):
    X, y = table()
    assert kk.select(X[:, :1], y, method=CRT(resamples), rng=0).selected == [0]
    parts = [SIGMA[:2, :2], SIGMA[2:, 2:]]
    whole = np.block([[parts[0], np.zeros((2, 4))], [np.zeros((4, 2)), parts[1]]])
    one, two = (run(X, y, CRT(resamples), sampler=kk.Gaussian(c)).table for c in (parts, whole))
    pd.testing.assert_frame_equal(one, two)


def test_the_step_up_and_the_guarantee():
    X, y = table()
    for step_up, rule in (("bh", kk.bh), ("by", kk.by)):
        result = run(X, y, CRT(step_up=step_up))
        assert result.mask.any() and np.array_equal(result.mask, rule(result.table["p_value"], 0.1))
        assert ("No bound" in result.guarantee) == (step_up == "bh")
        assert "cross-validated without it" in result.guarantee
    assert "must not have been tuned" in run(X, y, CRT(), kk.Lasso(0.1)).guarantee
    assert "approximate" in run(X, y, CRT(step_up="by"), sampler=None).guarantee


@pytest.mark.parametrize(
    ("method", "penalty", "fdr", "reason"),
    [
        (CRT(5), 0.2, 0.1, "none can pass. With resamples=60 or more"),
        (CRT(9), 0.2, 0.11, "at least 6 variables must pass together"),
        (CRT(), 100, 0.1, "zero for every variable"),
        (CRT(), 0.2, 6e-30, "one variable alone needs 1e-30"),
    ],
)
def test_why_nothing_is_selected(method, penalty, fdr, reason):
    result = run(*table(), method, kk.Lasso(penalty), fdr=fdr)
    assert not result.selected and reason in result.notes[0]


def test_it_prints_and_plots():
    result = run(*table(), CRT())
    assert "p-value" in repr(result) and "draws won" not in repr(result)
    ax = result.plot()
    ax.figure.savefig(io.BytesIO())
    assert ax.get_xlabel() == "|z|, the distilled statistic"
    plt.close(ax.figure)


@pytest.mark.parametrize(
    "bad",
    [{"resamples": 0}, {"resamples": 9.5}, {"stop_after": 0}, {"screen": "no"}, {"step_up": "BH"}],
)
def test_bad_arguments(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        CRT(**bad)


def test_samplers_and_statistics_that_cannot_serve():
    with pytest.raises(TypeError, match="law of each column given the others"):
        run(*table(), CRT(), sampler=lambda X, copies, rng: X)
    with pytest.raises(TypeError, match="resamples=999"):
        run(*table(), CRT(), correlation)
    with pytest.raises(ValueError, match="missing or infinite"):
        run(*table(), CRT(9, screen=False), lambda Z, y, rng: np.full(6, np.nan))
