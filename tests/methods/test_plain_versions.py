"""Each plain formula on the reading path agrees with the code that the package runs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import knockkit as kk
from knockkit.formulas.contest import contest
from knockkit.formulas.evidence import plain_threshold
from knockkit.formulas.stepup import harmonic, plain_bh
from knockkit.methods.draws import line_up, plain_statistics
from knockkit.randomization.resampled import plain_pvalue, sequential_pvalue
from knockkit.samplers.diagonals import plain_diagonal
from knockkit.samplers.gaussian_draws import ROWS_AT_ONCE, plain_knockoffs
from knockkit.scores.lasso import plain_lasso
from knockkit.studies.designs import ar1, ar1_rows

# Whole numbers bring ties and zeros. No ratio of small counts equals one of these levels.
statistics = st.lists(st.integers(-5, 12), min_size=1, max_size=40).map(np.array)
draws = st.lists(st.lists(st.integers(-3, 12), min_size=15, max_size=15), min_size=1, max_size=5)
levels = st.sampled_from([0.1003, 0.2503, 0.5003])


class UnitNoise:
    """A generator whose i-th variate is 1 in row i of the table, and 0 in the other rows.

    A draw is linear in its noise, so this shows the draw's covariance with no Monte Carlo error.
    """

    def __init__(self, n):
        self.unused = np.eye(n)

    def standard_normal(self, size=None, dtype=float, out=None):
        out = np.empty(size, dtype) if out is None else out
        taken, self.unused = np.split(self.unused, [out.size // out.shape[-1]])
        out[:] = taken.reshape(out.shape)
        return out

    def multivariate_normal(self, mean, covariance, size):
        values, vectors = np.linalg.eigh(covariance)
        root = vectors * np.sqrt(values.clip(min=0))
        return mean + (root @ self.standard_normal((len(mean), size))).T


@pytest.mark.parametrize(
    ("p", "diagonal", "copies"), [(8, "sdp", 1), (8, "entropy", 3), (ROWS_AT_ONCE + 9, "equi", 2)]
)
def test_gaussian_knockoffs(p, diagonal, copies):
    n, sigma = (copies + 1) * p, ar1(p, 0.6)
    X = ar1_rows(np.random.default_rng(0), n, p, 0.6)
    fitted = kk.Gaussian(sigma, mean=np.zeros(p), diagonal=diagonal).fit(X, copies)
    silent = UnitNoise(n)
    silent.unused *= 0
    mean = plain_knockoffs(X, sigma, fitted.s, copies, silent)
    plain = np.hstack([*plain_knockoffs(X, sigma, fitted.s, copies, UnitNoise(n)) - mean])
    fast = np.hstack([*fitted.stack(UnitNoise(n))[1:].transpose(0, 2, 1) - mean])
    assert fitted.centres.T == pytest.approx(mean[0], abs=1e-5)
    assert np.abs(fast.T @ fast - plain.T @ plain).max() < 1e-4 < np.abs(plain.T @ plain).max()


@pytest.mark.parametrize("copies", [1, 3])
@pytest.mark.parametrize("method", ["equi", "sdp", "entropy"])
def test_diagonals(method, copies):
    sigma = np.corrcoef(np.random.default_rng(0).standard_normal((6, 20)))
    plain = plain_diagonal(sigma, method, copies)
    assert kk.diagonal(sigma, method, copies) == pytest.approx(plain, abs=1e-3)


@pytest.mark.parametrize("copies", [1, 3])
def test_a_draw(copies):
    def statistic(Z, y, rng):
        return np.abs(np.linalg.lstsq(Z.astype(float), y, rcond=None)[0])

    rng = np.random.default_rng(0)
    X = 5 + 3 * rng.standard_normal((80, 6))
    y = X[:, 0] - X[:, 1] + rng.standard_normal(80)
    fitted = kk.Gaussian().fit(X, copies)
    knockoffs = fitted.stack(np.random.default_rng(1).spawn(1)[0])[1:].transpose(0, 2, 1)
    lineup = line_up(fitted, np.arange(6), np.random.default_rng(1))
    scores = statistic(lineup.Z, y, rng)
    W, _ = lineup.judge(scores, scores, statistic)
    assert W == pytest.approx(plain_statistics(X, knockoffs, y, statistic, rng), abs=1e-4)


def test_lasso():
    rng = np.random.default_rng(0)
    Z = ar1_rows(rng, 100, 12, 0.5)
    Z = (Z - Z.mean(axis=0)) / Z.std(axis=0)
    y = 3 + Z[:, 0] - Z[:, 5] + rng.standard_normal(100)
    plain = plain_lasso(Z, y, 0.1)
    assert 2 <= np.count_nonzero(plain) < 12
    assert kk.Lasso(penalty=0.1).fit(Z, y).coefficients == pytest.approx(plain, abs=1e-3)


@given(statistics)
def test_the_contest_with_one_copy_is_the_difference(scores):
    assert np.array_equal(contest([scores, scores[::-1]]), scores - scores[::-1])


@given(statistics, levels, st.integers(1, 3), st.sampled_from([0, 1]))
def test_threshold_and_filter(W, fdr, copies, offset):
    T = plain_threshold(W, fdr, copies, offset)
    assert kk.knockoff_threshold(W, fdr, copies=copies, offset=offset) == T
    assert np.array_equal(kk.KnockoffFilter(copies, offset).decide(W, fdr).mask, W >= T)


@given(st.lists(st.integers(1, 60), min_size=1, max_size=20), levels)
def test_step_ups(counts, fdr):
    pvalues = (np.array(counts) / 60) ** 2
    assert np.array_equal(kk.bh(pvalues, fdr), plain_bh(pvalues, fdr))
    assert np.array_equal(kk.by(pvalues, fdr), plain_bh(pvalues, fdr / harmonic(len(pvalues))))
    assert np.array_equal(kk.e_bh(1 / pvalues, fdr), plain_bh(pvalues, fdr))


@given(draws, levels)
def test_derandomized(W, fdr):
    evalues = np.mean([kk.knockoff_evalues(draw, fdr / 2) for draw in W], axis=0)
    with np.errstate(divide="ignore"):
        selected = plain_bh(1 / evalues, fdr)
    assert np.array_equal(kk.Derandomized(draws=len(W)).decide(W, fdr).mask, selected)


@given(draws, levels)
def test_quantile_aggregation(W, fdr):
    by_draw = [[(1 + np.sum(w <= -x)) / 15 if x > 0 else 1 for x in w] for w in np.array(W)]
    pvalues = np.minimum(1, np.quantile(by_draw, 0.5, axis=0, method="inverted_cdf") / 0.5)
    method = kk.QuantileAggregation(draws=len(W), quantile=0.5)
    assert np.array_equal(method.decide(W, fdr).mask, plain_bh(pvalues, fdr))


@given(statistics, st.integers(-5, 12))
def test_randomization_pvalue(resampled, observed):
    assert sequential_pvalue(resampled >= observed, None) == plain_pvalue(observed, resampled)
