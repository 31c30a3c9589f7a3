"""One column given the others, by a lasso of its own (Meinshausen and Buhlmann 2006).

Only the columns that are tested need this, so time and memory grow in proportion to p.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betaincc

from knockkit.base.arrays import Floats, Indices
from knockkit.lasso.warm import lasso_at


@dataclass(frozen=True, eq=False)
class Nodewise:
    """Z has centred columns, of variance 1 at most, and is worth so many independent `rows`."""

    Z: Floats
    rows: int

    def unexplained(self, column: int, without: Indices) -> tuple[Floats, Indices]:
        """What the columns other than `without` leave of one, and those used, strongest first.

        The penalty is the size of the largest chance correlations.
        Least squares takes over if it predicts far better, as it does from many weak links.
        """
        n, p = max(self.rows, 1), self.Z.shape[1]
        target = self.Z[:, column].astype(float)
        b, residual = lasso_at(self.Z, target, np.sqrt(np.log(max(p, 2)) / n), without)
        used = np.flatnonzero(b)
        used = used[np.argsort(-np.abs(b[used]), kind="stable")]
        if (freedom := self.rows - p + len(without)) >= 10:
            own = self._precision[:, without]
            combination = own @ np.linalg.inv(own[without])[:, list(without).index(column)]
            exact = self.Z @ combination.astype(np.float32)
            explained = np.clip(1 - exact @ exact / (residual @ residual + 1e-300), 0, 1)
            if betaincc(max(self.rows - freedom, 1) / 2, freedom / 2, explained) < 0.01 / p:
                return exact.astype(float), used
        return residual, used

    @cached_property
    def _precision(self) -> Floats:
        """Only for more rows than columns, where it is smaller than the table."""
        Z = self.Z.astype(float)
        return np.linalg.inv(Z.T @ Z / len(Z) + 1e-6 * np.eye(Z.shape[1]))
