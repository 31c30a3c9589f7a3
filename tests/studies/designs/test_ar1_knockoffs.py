import numpy as np
import pytest

import knockkit as kk
from knockkit.studies import designs
from knockkit.studies.designs.ar1_knockoffs import AR1Knockoffs


@pytest.mark.parametrize("rho", [0, 0.25, 0.75, -0.5])
@pytest.mark.parametrize("p", [1, 2, 9])
def test_a_draw_is_that_of_the_dense_gaussian_sampler(p, rho):
    X, banded = designs.ar1_rows(np.random.default_rng(0), 20, p, rho), AR1Knockoffs(rho)
    dense = kk.Gaussian(designs.ar1(p, rho), np.zeros(p), np.full(p, banded.s))
    ours, expected = (sampler.fit(X).stack(np.random.default_rng(1)) for sampler in (banded, dense))
    assert ours.dtype == np.float32
    np.testing.assert_allclose(ours, expected, atol=1e-4)


def test_s_is_just_under_the_equicorrelated_diagonal():
    gap = kk.diagonal(designs.ar1(200, 0.6), "equi")[0] - AR1Knockoffs(0.6).s
    assert 0 < gap < 1e-4


def test_bad_input_is_refused():
    with pytest.raises(ValueError, match="between -1 and 1"):
        AR1Knockoffs(1)
    with pytest.raises(ValueError, match="one copy"):
        AR1Knockoffs(0.5).fit(np.eye(10), copies=2)
