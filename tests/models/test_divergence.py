import numpy as np
import pytest
from scipy.stats import multivariate_normal

import knockkit as kk
from knockkit.models.divergence import empirical_kl
from knockkit.studies import designs

TRUE, USED = designs.ar1(4, 0.5), 1.1 * designs.ar1(4, 0.4)


def test_it_is_the_log_ratio_of_densities():
    X, *draws = np.random.default_rng(0).standard_normal((3, 7, 4))

    def log_ratio(rows):
        P, Q = (multivariate_normal(cov=covariance) for covariance in (TRUE, USED))
        return np.sum(P.logpdf(rows) - Q.logpdf(rows))

    # The other columns' marginal densities cancel, so joint densities serve as conditional ones.
    expected = [
        [log_ratio(X) - log_ratio(np.where(np.arange(4) == j, knockoffs, X)) for j in range(4)]
        for knockoffs in draws
    ]
    np.testing.assert_allclose(empirical_kl(X, draws, TRUE, USED), expected)
    np.testing.assert_allclose(empirical_kl(X, draws[0], TRUE, USED), expected[0])


def test_it_is_the_log_likelihood_ratio_of_a_swap():
    X = designs.ar1_rows(np.random.default_rng(0), 4000, 4, 0.5)
    knockoffs = kk.Gaussian(USED, np.zeros(4)).fit(X).sample(rng=0)[0]
    rows = zip(X[:, None], knockoffs[:, None], strict=True)
    kl = np.array([empirical_kl(*pair, TRUE, USED) for pair in rows])
    ratios, error = np.exp(-kl), np.exp(-kl).std(axis=0) / np.sqrt(len(X))
    assert (np.abs(ratios.mean(axis=0) - 1) < 3.5 * error).all()
    assert np.exp(kl).mean() > 1 + 3.5 * error.max()


def test_shapes_must_fit():
    with pytest.raises(ValueError, match="must be n x p"):
        empirical_kl(np.ones((5, 4)), np.ones((4, 5)), TRUE, USED)
