"""The law of each Gaussian column given all the others."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from knockkit.base.arrays import Floats, Indices, column_chunks, standardize
from knockkit.base.linalg import flush_tiny, inverse_from
from knockkit.design import Design
from knockkit.models.gaussian import GaussianRows


@dataclass(frozen=True, eq=False)
class ConditionalLaws:
    """Given the others, column j is `centres[:, j]` plus independent noise of size `spreads[j]`.

    `noise` holds the table's own residuals from `centres`, divided by `spreads`. `Z` is the
    standardized table. `correlation` is that of the residuals, if the law is known.
    """

    Z: Floats
    centres: Floats
    spreads: Floats
    noise: Floats
    correlation: sparse.csc_array | None
    assumption: str
    caveat: str

    def resample(self, j: int, count: int, rng: np.random.Generator) -> Floats:
        """New versions of column j, one in each row, standardized as the original is."""
        columns = self.centres[:, j] + self.spreads[j] * rng.standard_normal((count, len(self.Z)))
        return standardize(columns.T).T.astype(np.float32)

    def with_column(self, j: int | Indices, column: Floats | float) -> Floats:
        """A copy of Z in which column j is replaced."""
        Z = self.Z.copy(order="F")
        Z[:, j] = column
        return Z


def conditional_laws(law: GaussianRows, design: Design) -> ConditionalLaws:
    """With the precision matrix Q, X_j given the others is N(X_j - X Q_j / Q_jj, 1 / Q_jj)."""
    X = design.X
    Z = np.empty(X.shape, dtype=np.float32, order="F")
    for part in column_chunks(X):
        Z[:, part] = standardize(X[:, part])
    centres, noise = np.empty(X.shape, order="F"), np.empty(X.shape, order="F")
    spreads, estimates, known = np.empty(X.shape[1]), set(), []
    for model in law.models(X, design.columns):
        precision = flush_tiny(inverse_from(np.linalg.cholesky(model.correlation)))
        block, spread = model.standardized(X), 1 / np.sqrt(np.diag(precision))
        residuals = block @ precision * spread**2
        centres[:, model.columns], noise[:, model.columns] = block - residuals, residuals / spread
        spreads[model.columns] = spread
        estimates.add(model.estimate)
        if model.estimate is None:
            known.append(sparse.csc_array(precision * spread * spread[:, None]))
    correlation = sparse.csc_array(sparse.block_diag(known)) if known else None
    return ConditionalLaws(Z, centres, spreads, noise, correlation, *law.describe(estimates))
