import numpy as np
import pytest

from knockkit.studies import designs


def test_ar1_rows_have_the_ar1_covariance():
    X = designs.ar1_rows(np.random.default_rng(0), 50_000, 5, -0.6)
    np.testing.assert_allclose(np.cov(X.T), designs.ar1(5, -0.6), atol=0.03)


def test_nguyens_signal_to_noise_ratio_is_exact():
    data = designs.nguyen(np.random.default_rng(0), n=50, p=100, snr=4)
    signal = data.X @ data.beta
    assert np.linalg.norm(signal) / np.linalg.norm(data.y - signal) == pytest.approx(4)
    assert data.beta[data.signals].tolist() == [1] * 6


def test_ren_and_barbers_signals_alternate_at_even_steps():
    data = designs.ren_barber(np.random.default_rng(0), amplitude=8, n=20, p=40, signals=4)
    assert np.flatnonzero(data.signals).tolist() == [9, 19, 29, 39]
    assert np.sign(data.beta[data.signals]).tolist() == [1, -1, 1, -1]
    assert data.score(np.arange(40) < 10) == {"fdp": 0.9, "power": 0.25, "discoveries": 10}
