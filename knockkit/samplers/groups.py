"""Gaussian knockoffs for groups of columns.

Replace each group's columns by as many uncorrelated combinations of them, and draw ordinary
knockoffs of those. They are exchangeable under any swap, so also under swaps of whole groups, and
that still holds after they are mapped back to the columns. Correlation within a group then costs no
power.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from knockkit.base.arrays import Floats, Indices
from knockkit.samplers.base import FittedSampler
from knockkit.samplers.gaussian_draws import FittedGaussian


@dataclass(frozen=True, eq=False)
class Rotated(FittedSampler):
    """Knockoffs of the combinations, and for each block the matrix that restores its columns."""

    inner: FittedGaussian
    inverses: tuple[tuple[Indices, sparse.csr_array], ...]
    assumption: str
    caveat: str
    notes: tuple[str, ...]

    def stack(self, rng: np.random.Generator) -> Floats:
        stacked = self.inner.stack(rng)
        for version in stacked:
            for columns, to_columns in self.inverses:
                version[columns] = to_columns @ version[columns]
        return stacked


def canonical_variates(
    correlation: Floats, columns: Indices, members: list[Indices]
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """For one block, the matrices with variates = X @ to_variates and X' = to_columns @ variates'.

    The variates of a group are uncorrelated, both marginally and given all the other columns.
    """
    precision = np.linalg.inv(correlation) if members else correlation
    to_variates, to_columns = (sparse.lil_array(sparse.eye_array(len(columns))) for _ in range(2))
    for group in members:
        if len(group) > 1 and (here := np.isin(columns, group)).sum() > 1:
            within = np.ix_(here, here)
            root = np.linalg.cholesky(correlation[within])
            mixing = root @ np.linalg.eigh(root.T @ precision[within] @ root)[1]
            to_columns[within] = mixing
            to_variates[within] = np.linalg.inv(mixing).T
    return to_variates.tocsr(), to_columns.tocsr()
