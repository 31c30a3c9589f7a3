"""A statistic for near-copies: the lasso screens, and a Bayesian regression shares the credit."""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats, standardize
from knockkit.base.seeds import Rng, as_seed, stream
from knockkit.scores.lasso import Lasso
from knockkit.scores.posterior import NOISE_PRIOR, SLAB_PRIOR

# The columns that the second step sees. Its time grows with them, and its memory with their square.
CANDIDATES = 2000
# The lasso only screens, and its memory grows with its folds.
FOLDS = 3
# Several short chains find more of the posterior's modes than one long chain does.
CHAINS, SWEEPS = 4, 80
# The most that the prior may add to the noise's variance, as a share of it.
PRIOR_SHARE = 0.05


@dataclass(frozen=True)
class SingleEffects:
    """Each column's posterior mean effect, in standard errors, in a sum of single effects.

    The lasso gives all the weight of two near-copies to the one that fits a little better, so a
    signal that loses to its knockoff by chance gets a large negative W. Here columns share an
    effect in proportion to their likelihoods, and a close contest gives a W near zero.

    The model is linear, with normal noise, and each effect is either absent or lies on one column
    (Wang, Sarkar, Carbonetto and Stephens 2020). A cross-validated lasso chooses the columns that
    may carry an effect, and bounds the number of effects. The other columns keep their lasso
    coefficients. A wrong model, or chains that have not mixed, cost power and no validity.

    Unlike the lasso's, these scores are never quite zero. A contest between two that are nearly
    zero says nothing about y, and any misfit of the knockoffs decides it. So a score under one
    standard error, summed over a group, counts as zero. That treats originals and knockoffs alike.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> x, other, noise = rng.standard_normal((3, 500))
    >>> SingleEffects()(np.column_stack([x, x, other]), x / 2 + noise, rng).round()
    array([5., 5., 0.])
    """

    negligible = 1.0

    def __call__(self, Z: Floats, y: Floats, rng: Rng = None) -> Floats:
        return np.abs(self.signed_scores(Z, y, rng))

    def signed_scores(self, Z: Floats, y: Floats, rng: Rng = None) -> Floats:
        """Z's columns should have a mean near 0 and a variance near 1."""
        from knockkit.scores.single_effects_gibbs import posterior_means

        seed, y = as_seed(rng), standardize(y)
        lasso = Lasso(folds=FOLDS, model="linear").fit(Z, y, stream(seed, 0))
        b = lasso.coefficients.astype(float)
        if not (effects := np.count_nonzero(b)):
            return b
        # The lasso's own columns, and those that it nearly took, follow its residual most closely.
        slopes = Z.T @ (y - Z @ b.astype(Z.dtype)).astype(Z.dtype) / len(y)
        chosen = np.sort(np.argsort(-np.abs(slopes) - np.abs(b))[:CANDIDATES])
        b[chosen] = 0
        rest, columns = y - Z @ b.astype(Z.dtype), np.asarray(Z[:, chosen], dtype=np.float32)
        products = columns.T @ columns, columns.T @ rest.astype(np.float32), float(rest @ rest)
        # Where a covariate explains nearly all of y, the prior must not outweigh what is left.
        noise_prior = NOISE_PRIOR[0], min(NOISE_PRIOR[1], PRIOR_SHARE * len(y) * lasso.error)
        priors = (SLAB_PRIOR[0], SLAB_PRIOR[1] / len(y)), noise_prior
        counts = len(y), len(b), int(effects)
        for chain in range(CHAINS):
            draws = stream(seed, 1, chain)
            means = posterior_means(*products, *counts, *priors, SWEEPS, draws)
            b[chosen] += means / CHAINS
        # The lasso's held-out loss is half of an estimate of the noise's variance.
        return b / np.sqrt(2 * lasso.error / len(y))
