"""Gaussian knockoffs for groups of columns.

Replace each group's columns by as many uncorrelated combinations of them, and draw ordinary
knockoffs of those. They are exchangeable under any swap, so also under swaps of whole groups, and
that survives the way back to the columns. Likeness within a group then costs no power.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from knockkit.base.arrays import Floats, Indices
from knockkit.samplers.base import FittedSampler
from knockkit.samplers.gaussian_draws import FittedGaussian


@dataclass(frozen=True, eq=False)
class Rotated(FittedSampler):
    """Knockoffs of the combinations, and for each independent block the way back."""

    inner: FittedGaussian
    backs: tuple[tuple[Indices, sparse.csr_array], ...]
    assumption: str
    caveat: str
    notes: tuple[str, ...]

    def stack(self, rng: np.random.Generator) -> Floats:
        stacked = self.inner.stack(rng)
        for version in stacked:
            for columns, back in self.backs:
                version[columns] = back @ version[columns]
        return stacked


def canonical_variates(
    correlation: Floats, columns: Indices, members: list[Indices]
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """For one block of columns, the matrices that lead to the combinations and back.

    The combinations are uncorrelated within a group, also given all the other columns.
    """
    precision = np.linalg.inv(correlation) if members else correlation
    forth, back = (sparse.lil_array(sparse.eye_array(len(columns))) for _ in range(2))
    for group in members:
        if len(group) > 1 and (here := np.isin(columns, group)).sum() > 1:
            within = np.ix_(here, here)
            root = np.linalg.cholesky(correlation[within])
            back[within] = mixing = root @ np.linalg.eigh(root.T @ precision[within] @ root)[1]
            forth[within] = np.linalg.inv(mixing).T
    return forth.tocsr(), back.tocsr()
