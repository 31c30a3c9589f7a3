import numpy as np
import pytest
from scipy.optimize import minimize

import knockkit as kk
from knockkit.studies.designs import ar1


@pytest.mark.parametrize("copies", [1, 3])
def test_against_direct_minimization_of_the_joint_trace(copies):
    sigma = np.corrcoef(np.random.default_rng(0).standard_normal((4, 9)))

    def trace(s):
        shared = np.kron(np.ones((copies + 1, copies + 1)), sigma - np.diag(s))
        eigenvalues = np.linalg.eigvalsh(shared + np.diag(np.tile(s, copies + 1)))
        return np.sum(1 / eigenvalues) if eigenvalues[0] > 0 else 1e9

    options = {"xatol": 1e-8, "fatol": 1e-12, "maxfev": 5000, "maxiter": 5000}
    direct = minimize(trace, np.full(4, 0.1), method="Nelder-Mead", options=options).x
    np.testing.assert_allclose(kk.diagonal(sigma, "mvr", copies), direct, atol=1e-6)


@pytest.mark.parametrize("copies", [1, 20])
def test_optimal_where_some_columns_are_all_but_duplicates(copies):
    X = np.random.default_rng(0).standard_normal((100, 20))
    sigma = 0.99999 * np.corrcoef(np.hstack([X, X[:, :3]]).T) + 1e-5 * np.eye(23)
    s = kk.diagonal(sigma, "mvr", copies)
    A = np.linalg.inv((copies + 1) / copies * sigma - np.diag(s))
    np.testing.assert_allclose(np.linalg.norm(A, axis=0) * s, copies, rtol=1e-4)


def test_the_sampler_takes_it():
    X = np.random.default_rng(0).standard_normal((20, 5))
    s = kk.Gaussian(ar1(5, 0.5), diagonal="mvr").fit(X).s
    np.testing.assert_allclose(s, [0.59446, 0.43081, 0.43841, 0.43081, 0.59446], atol=1e-5)
