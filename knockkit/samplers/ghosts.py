"""Knockoffs of z-scores (He et al. 2022).

Given X and y, Gaussian knockoffs' scores X~'y / |y| have the law of the knockoffs of one more
row, whose values are z = X'y / |y|. So the ordinary formula draws them.

If the correlations are the rows' own, there is a better draw. Fixed-X knockoffs (`fixed_design`)
replace the normal noise by k p random orthonormal directions that are orthogonal to X. Their inner
products with y depend only on y's residual, whose length the summaries give. So the same formula
holds, with the noise scaled to that residual in place of y.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from knockkit.base.arrays import Floats, Indices
from knockkit.samplers.diagonals import DIAGONALS
from knockkit.samplers.gaussian_draws import condition_on
from knockkit.samplers.groups import canonical_variates


@dataclass(frozen=True)
class Ghosts:
    """Knockoffs of one block's z-scores. Two versions have the covariance `correlation - D`.

    If the correlations come from the same rows as z, `residual` holds the residual sum of squares
    and its degrees of freedom. `noise` is the factor of `panel_noise`.
    """

    z: Floats
    correlation: Floats
    D: Floats
    copies: int
    centre: Floats
    factor: Floats
    s: Floats
    to_columns: sparse.csr_array
    residual: tuple[float, int] | None
    noise: float = 1.0

    def draw(self, rng: np.random.Generator) -> tuple[Floats, float]:
        """The (copies + 1) x p z-scores, with the originals first, and an estimate of their noise.

        Swapping versions does not change that estimate. `gaussian_draws` has the draw's formula.
        """
        own = rng.standard_normal((self.copies, len(self.s)))
        own -= own.mean(axis=0)
        shared, scale, size = rng.standard_normal(len(self.s)), self.noise, self.noise
        if self.residual is not None:
            squares, dimensions = self.residual
            spare = rng.chisquare(dimensions - own.size)
            scale = float(np.sqrt(squares / (np.sum(own**2) + shared @ shared + spare)))
            size = scale * (spare / (dimensions - own.size)) ** 0.5
        knockoffs = self.centre + scale * (self.factor @ shared + np.sqrt(self.s) * own)
        return np.vstack([self.z, (self.to_columns @ knockoffs.T).T]), size


def fit_ghosts(
    z: Floats,
    correlation: Floats,
    groups: Indices,
    diagonal: str,
    copies: int,
    rows: int | None = None,
) -> Ghosts:
    """Variables with the same number in `groups` need only be exchangeable together.

    `rows` is n if the correlations come from the same rows as z.
    """
    residual = None
    if rows is not None:
        residual = rows - float(z @ np.linalg.solve(correlation, z)), rows - 1 - len(z)
        if residual[1] <= copies * len(z):
            raise ValueError(
                f"in_sample needs n > (copies + 1) p + 1 in each block; got n={rows}, "
                f"copies={copies} and p={len(z)}. Use fewer copies, or leave in_sample out."
            )
        if residual[0] <= 0:
            raise ValueError(
                "These z-scores would explain more than all of y, so they and the correlations "
                "are not of the same n rows. Check n and the signs, or leave in_sample out."
            )
    numbers, sizes = np.unique(groups, return_counts=True)
    members = [np.flatnonzero(groups == number) for number in numbers[sizes > 1]]
    to_variates, to_columns = canonical_variates(correlation, np.arange(len(z)), members)
    rotated = to_variates.T @ (correlation @ to_variates)
    s = DIAGONALS[diagonal](rotated, copies)
    centre, factor = condition_on((z @ to_variates)[:, None], rotated, s, copies)
    D = np.ascontiguousarray((to_columns @ sparse.diags_array(s) @ to_columns.T).toarray())
    return Ghosts(
        z,
        np.ascontiguousarray(correlation),
        D,
        copies,
        centre[:, 0],
        factor.astype(float),
        s,
        to_columns,
        residual,
    )


def panel_noise(z: Floats, correlation: Floats, rows: int) -> float:
    """The factor by which a panel's sampling error inflates a null z-score's residual.

    That is the prediction error of a regression fitted to the panel's rows, over the standard
    deviation of its residuals there.
    """
    if rows <= len(z) + 1:
        raise ValueError(
            f"A panel of {rows} rows cannot give the correlations of a block of {len(z)} "
            "variables. Use smaller blocks, fewer variables or a larger panel."
        )
    return float(np.sqrt((rows + z @ np.linalg.solve(correlation, z)) / (rows - len(z))))
