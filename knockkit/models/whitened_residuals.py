"""The residuals of each hypothesis's columns, given all the others, scaled to be uncorrelated."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import null_space

from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.base.linalg import SINGULAR
from knockkit.design import Design


@dataclass(frozen=True, eq=False)
class WhitenedResiduals:
    """Residuals of variance 1 that are uncorrelated within each hypothesis.

    `owners` gives the hypothesis of each column of `values`. `correlation` is the correlation
    matrix of all those columns if the law of X is known. If it is None, the sample's is used.
    """

    values: Floats
    owners: Indices
    hypotheses: int
    correlation: sparse.csc_array | None = None

    @cached_property
    def sizes(self) -> Indices:
        """Each hypothesis's degrees of freedom. With 0 it cannot be tested."""
        return np.bincount(self.owners, minlength=self.hypotheses)

    def of(self, j: int) -> Floats:
        return self.values[:, self.owners == j]

    def lengths(self, z: Floats) -> Floats:
        """The Euclidean length of each hypothesis's entries of z."""
        return np.sqrt(np.bincount(self.owners, z**2, minlength=self.hypotheses))

    def coupling(self, j: int) -> Floats:
        """The correlation of every column with those of hypothesis j."""
        own = np.flatnonzero(self.owners == j)
        if self.correlation is None:
            return self.values.T @ self.values[:, own] / len(self.values)
        return self.correlation[:, own].toarray()


def whitened_residuals(
    noise: Floats,
    members: list[Indices],
    correlation: sparse.csc_array | None = None,
    dependencies: Floats | None = None,
) -> WhitenedResiduals:
    """Whiten each hypothesis's residuals, `noise`, so that their covariance is the identity.

    Each column of `dependencies` is a vector c with Xc = 0. A hypothesis keeps only the directions
    that are orthogonal to every such c.
    """
    blocks = []
    for columns in members:
        basis = np.eye(len(columns))
        if dependencies is not None and np.abs(dependencies[columns]).max(initial=0) > 1e-5:
            basis = null_space(dependencies[columns].T, rcond=1e-5)
        if correlation is None:
            own = noise[:, columns].T @ noise[:, columns] / len(noise)
        else:
            own = correlation[:, columns][columns].toarray() if len(columns) > 1 else basis
        values, vectors = np.linalg.eigh(basis.T @ own @ basis)
        kept = values > 1e-12 * values.max(initial=0)
        blocks.append(basis @ vectors[:, kept] / np.sqrt(values[kept]))
    # One sparse block tells scipy to return an array; with dense ones alone, 1.18 warns.
    whitening = sparse.block_diag([sparse.coo_array(blocks[0]), *blocks[1:]], format="csc")
    tested = np.concatenate(members)
    if correlation is not None:
        correlation = sparse.csc_array(whitening.T @ correlation[:, tested][tested] @ whitening)
    owners = np.repeat(np.arange(len(members)), [block.shape[1] for block in blocks])
    values = np.asfortranarray(noise[:, tested] @ whitening)
    return WhitenedResiduals(values, owners, len(members), correlation)


def least_squares(design: Design) -> tuple[Floats, Floats, Floats, WhitenedResiduals, int]:
    """The standardized X, its correlation and precision, the residuals, and their df."""
    Z = standardize(design.X)
    correlation = Z.T @ Z / len(Z)
    values, vectors = np.linalg.eigh(correlation)
    kept = values > SINGULAR
    precision = vectors[:, kept] / values[kept] @ vectors[:, kept].T
    found = whitened_residuals(Z @ precision, design.members, dependencies=vectors[:, ~kept])
    return Z, correlation, precision, found, len(Z) - kept.sum() - 1
