"""Lassos in several environments that share a prior on which variables matter.

This is the empirical prior of Li, Sesia, Romano, Candes and Sabatti (arXiv 2106.04118), as the
code of Ren and Barber (2024) computes it, with a coarser grid. Like any statistic here, it is given
columns among which the originals are already hidden, so it cannot favour them.
"""

from collections.abc import Sequence
from copy import deepcopy

import numpy as np

from knockkit.base.arrays import Floats, standardize
from knockkit.scores.lasso import Lasso

STRENGTHS = (0.1, 1)
RIDGES = np.logspace(-1.5, 1.5, 5)


def pooled_importance(
    Zs: Sequence[Floats], ys: Sequence[Floats], versions: int, rng: np.random.Generator
) -> Floats:
    """a_j for each column of Z: the summed sizes of its variable's ridge coefficients.

    The environments are pooled, after each cell is shuffled with its knockoffs.
    """
    from sklearn.linear_model import RidgeCV

    Z, y = np.vstack(Zs), np.concatenate([standardize(y[:, None])[:, 0] for y in ys])
    shuffled = rng.permuted(Z.reshape(len(Z), versions, -1), axis=1).reshape(Z.shape)
    ridge = RidgeCV(len(Z) * RIDGES).fit(shuffled, y.astype(Z.dtype))
    return np.tile(np.abs(ridge.coef_).reshape(versions, -1).sum(axis=0), versions)


def score_with_prior(
    lasso: Lasso, Z: Floats, y: Floats, rng: np.random.Generator, importance: Floats
) -> tuple[Floats, Floats]:
    """Scores and effects, with the penalty weights (1 - g) + g / (0.05 + a_j).

    The strength g is cross-validated, on one set of folds. It stays 0 unless the error falls by
    a share sqrt(2 / n), about its own standard error: the prior has seen the held-out rows.
    """
    plain = lasso.fit(Z, y, deepcopy(rng))
    best, to_beat = plain.coefficients, plain.error / (1 + np.sqrt(2 / len(y)))
    for g in STRENGTHS:
        weights = (1 - g) + g / (0.05 + importance)
        # Multiplying a column's penalty by w is the same as dividing the column by w.
        scale = (weights.min() / weights).astype(Z.dtype)
        fit = lasso.fit(Z * scale, y, deepcopy(rng))
        if fit.error < to_beat:
            best, to_beat = fit.coefficients * scale, fit.error
    return np.abs(best), best
