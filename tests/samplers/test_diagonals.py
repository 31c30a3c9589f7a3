import cvxpy as cp
import numpy as np
import pytest

import knockkit as kk
from knockkit.samplers.diagonals import asdp
from knockkit.studies.designs import ar1

METHODS = ["equi", "sdp", "asdp", "entropy", "mvr"]


def random_correlation(p, seed=0):
    return np.corrcoef(np.random.default_rng(seed).standard_normal((p, 2 * p)))


def least_eigenvalue(sigma, s, copies):
    return np.linalg.eigvalsh((copies + 1) / copies * sigma - np.diag(s))[0]


@pytest.mark.parametrize("copies", [1, 3])
@pytest.mark.parametrize("sigma", [ar1(10, 0.7), random_correlation(12)])
def test_against_cvxpy(sigma, copies):
    s = cp.Variable(len(sigma))
    R = (copies + 1) / copies * sigma - cp.diag(s)

    def solve(objective, *constraints):
        cp.Problem(cp.Maximize(objective), constraints).solve(cp.CLARABEL)
        return s.value

    entropy = solve(cp.log_det(R) + copies * cp.sum(cp.log(s)))
    np.testing.assert_allclose(kk.diagonal(sigma, "entropy", copies), entropy, atol=2e-4)
    sdp = solve(cp.sum(s), R >> 0, s >= 0, s <= 1)
    assert kk.diagonal(sigma, "sdp", copies).sum() == pytest.approx(sdp.sum(), abs=1e-5)
    equi = solve(s[0], R >> 0, s <= 1, s == s[0])
    np.testing.assert_allclose(kk.diagonal(sigma, "equi", copies), equi, atol=1e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("copies", [1, 20])
@pytest.mark.parametrize(
    "sigma", [ar1(60, 0.999), np.full((10, 10), 1 - 1e-7) + 1e-7 * np.eye(10), np.eye(1)]
)
def test_hard_matrices_get_a_feasible_diagonal(sigma, copies, method):
    s = kk.diagonal(sigma, method, copies)
    assert (s > 0).all() and (s <= 1 + 1e-6).all()
    assert least_eigenvalue(sigma, s, copies) > -1e-10


@pytest.mark.parametrize("method", METHODS)
def test_independent_variables_get_independent_knockoffs(method):
    np.testing.assert_allclose(kk.diagonal(np.eye(5), method), 1, atol=1e-5)


def test_asdp_in_small_blocks_is_feasible_and_tight():
    sigma = ar1(40, 0.6)
    s = asdp(sigma, 1, largest_block=10)
    assert least_eigenvalue(sigma, s, 1) == pytest.approx(0, abs=1e-9)
    assert 0.5 * kk.diagonal(sigma, "sdp").sum() < s.sum() < kk.diagonal(sigma, "sdp").sum()


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (np.ones((2, 2)), "not positive definite"),
        (2 * np.eye(2), "ones on its diagonal"),
        (np.ones((2, 3)), "square"),
        ([[1, 0.5], [0, 1]], "not symmetric"),
    ],
)
def test_bad_correlations(matrix, message):
    with pytest.raises(ValueError, match=f"correlation .*{message}"):
        kk.diagonal(matrix)


def test_equi_where_the_least_eigenvalue_is_repeated_many_times():
    for seed in range(300):
        sample = np.corrcoef(np.random.default_rng(seed).standard_normal((60, 20)))
        s = kk.diagonal(0.7 * sample + 0.3 * np.eye(60), "equi")
        np.testing.assert_allclose(s, 0.6)
