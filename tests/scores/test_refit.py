import numpy as np
import pytest

import knockkit as kk
from knockkit.base.arrays import standardize
from knockkit.scores.refit import ColumnRefits
from knockkit.studies import designs


@pytest.mark.parametrize("logistic", [False, True])
def test_refits_equal_cold_fits_and_leave_no_trace(logistic):
    rng = np.random.default_rng(0)
    data = designs.candes(rng, n=100, p=150, signals=8, amplitude=12, rho=0.5, logistic=logistic)
    Z, lasso = standardize(data.X), kk.Lasso(0.02 if logistic else 0.08)
    Z[:, 3] = 0
    refits = ColumnRefits(lasso, Z.copy(), data.y, 3, rng)
    columns = rng.standard_normal((100, 12)) + np.outer(data.y, np.linspace(-1, 1, 12) ** 7)
    columns = standardize(columns).T.astype(np.float32)

    warm = [refits.score(column)[1] for column in columns]
    assert warm == [refits.score(column)[1] for column in columns[::-1]][::-1]
    cold = []
    for column in columns:
        Z[:, 3] = column
        cold.append(lasso.fit(Z, data.y).coefficients[3])
    assert 0 in cold and min(cold) < 0 < max(cold)
    np.testing.assert_allclose(warm, cold, atol=0.002 * np.abs(cold).max())
