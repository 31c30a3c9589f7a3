"""The lasso of originals and knockoffs from inner products alone (Chen et al. 2024).

The z-scores z and the coefficients b have one row for the originals and one for each knockoff copy.
The Gram matrix G has the blocks `correlation` on its diagonal, and `correlation` - D elsewhere. So

    row v of G b = (correlation - D) (the sum of b's rows) + D b_v,

and G is never formed.
"""

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.compiled import compiled

MAX_SWEEPS = 1000
# A small ridge penalty keeps the problem strictly convex where G is singular.
RIDGE = 0.01
# The path stops after this many penalties in a row that do not lower the estimated risk.
PATIENCE = 3
# In units of the z-scores' standard deviation, `noise`.
PENALTIES = 4 * 0.8 ** np.arange(10)


def tuned_lasso(z: Floats, correlation: Floats, D: Floats, noise: float) -> Floats:
    """The lasso at the penalty that minimises Stein's unbiased risk estimate (SURE).

    There are no rows to cross-validate on. Up to a constant, the estimate is

        b'G b - 2 b'z + 2 noise^2 (the number of nonzero coefficients).

    G b is not needed for it, since a solution has b'(G + ridge I) b = b'z - penalty x |b|_1.
    """
    b, least, since = np.zeros_like(z), np.inf, 0
    for penalty in noise * PENALTIES:
        descend(z, correlation, D, b, penalty, RIDGE, 1e-3)
        fit = np.sum(b * z + penalty * np.abs(b) + RIDGE * b**2)
        risk, since = 2 * noise**2 * np.count_nonzero(b) - fit, since + 1
        if risk <= least:
            least, best, since = risk, b.copy(), 0
        elif since == PATIENCE:
            break
    return best


@compiled
def descend(
    z: Floats,
    correlation: Floats,
    D: Floats,
    b: Floats,
    penalty: float,
    ridge: float,
    tolerance: float,
) -> None:
    """Move b to the minimum of b'(G + ridge I) b / 2 - b'z + penalty x |b|_1, by coordinates."""
    versions, p = z.shape
    # `shared` + `own` is G @ counted, in the two terms above. The first sweep sets counted = b.
    counted, own, shared = np.zeros((versions, p)), np.zeros((versions, p)), np.zeros(p)
    for sweep in range(MAX_SWEEPS):
        largest = 0.0
        for j in range(p):
            for v in range(versions):
                if sweep:
                    partial_score = z[v, j] - shared[j] - own[v, j] + correlation[j, j] * b[v, j]
                    size = max(abs(partial_score) - penalty, 0.0) / (correlation[j, j] + ridge)
                    b[v, j] = size if partial_score > 0 else -size
                change = b[v, j] - counted[v, j]
                if change != 0:
                    counted[v, j], largest = b[v, j], max(largest, abs(change))
                    for k in range(p):
                        shared[k] += change * (correlation[j, k] - D[j, k])
                    for k in range(p):
                        own[v, k] += change * D[j, k]
        if sweep and largest < tolerance * penalty:
            break
