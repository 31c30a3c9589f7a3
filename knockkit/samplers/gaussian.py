"""The Gaussian sampler: a diagonal and a factor for each independent block of X's law."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import check_choice, check_count, for_each_column
from knockkit.design import check_table
from knockkit.models.gaussian import GaussianModel, GaussianRows
from knockkit.parallel import one_thread
from knockkit.samplers.base import Sampler
from knockkit.samplers.diagonals import DIAGONALS, too_close
from knockkit.samplers.factors import factor_knockoffs
from knockkit.samplers.gaussian_draws import Block, FittedGaussian, condition_on
from knockkit.samplers.groups import Rotated, canonical_variates


@dataclass(frozen=True, eq=False)
class Gaussian(GaussianRows, Sampler):
    """Gaussian knockoffs (Candes et al. 2018, Section 3.1.1; Gimenez and Zou 2019, Section 3.2).

    They are exact for Gaussian rows with a known covariance. For other rows they match the first
    two moments only (Candes et al. 2018, Section 3.4.2). A Series or a DataFrame among the
    arguments is matched to X's columns by name, and anything else by position.

    Parameters
    ----------
    covariance
        A known p x p matrix, in X's units; a list of known matrices, for consecutive blocks of
        columns that are independent of each other; or a scikit-learn covariance estimator, which
        is fitted to the standardized columns (`WenStephens` to the genotypes themselves). The
        default is the sample covariance if n > 2p, and the graphical lasso otherwise.
    mean
        The known means, or by default X's own. `select` centres every column, so its result does
        not depend on them.
    diagonal
        A method of `knockkit.diagonal`, applied to each block, or the vector s that it returned.
    blocks
        A label for each column, such as its chromosome. The covariance is then estimated within
        each label and taken as zero between them, and no p x p matrix is formed.
    factors
        A number k, or "auto" to count them in X. The covariance is then estimated as rank k plus
        a diagonal, and the fit and each draw cost about n p k. It serves the knockoff methods
        only, and takes no other argument. docs/methods.md says where it holds the level.

    Examples
    --------
    >>> X = np.random.default_rng(0).standard_normal((100, 4))
    >>> Gaussian(np.eye(4)).fit(X, copies=3).sample(rng=0).shape
    (3, 100, 4)
    """

    covariance: Any = None
    mean: ArrayLike | None = None
    diagonal: str | ArrayLike = "entropy"
    blocks: ArrayLike | None = None
    factors: int | str | None = None

    def __post_init__(self) -> None:
        if isinstance(self.diagonal, str):
            check_choice("diagonal", self.diagonal, DIAGONALS)
        if self.factors is not None and str(self.diagonal) != "entropy":
            raise ValueError("With factors the diagonal is that of entropy. Leave diagonal out.")
        super().__post_init__()

    def fit(self, X: Any, copies: int = 1) -> FittedGaussian:
        """Do once all that the draws have in common."""
        check_count("copies", copies)
        X, names = check_table(X)
        if self.factors is not None:
            return factor_knockoffs(self, X, names, copies)
        return self._fit(X, names, self.models(X, names), copies)

    def fit_groups(self, X: Any, members: list[Indices], copies: int) -> FittedGaussian | Rotated:
        """Knockoffs that need only be exchangeable by whole groups, and so can differ more."""
        if self.factors is not None or not isinstance(self.diagonal, str):
            return self.fit(X, copies)
        X, names = check_table(X)
        variates, models, backs = np.empty(X.shape), [], []
        with one_thread():
            for model in self.models(X, names):
                forth, back = canonical_variates(model.correlation, model.columns, members)
                variates[:, model.columns] = model.standardized(X) @ forth
                zeros, rotated = np.zeros(len(model.columns)), model.correlation @ forth
                models.append(
                    replace(model, mean=zeros, spread=zeros + 1, correlation=forth.T @ rotated)
                )
                backs.append((model.columns, back))
        inner = self._fit(variates, names, models, copies)
        return Rotated(inner, tuple(backs), inner.assumption, inner.caveat, inner.notes)

    def _fit(
        self, X: Floats, names: pd.Index, models: Iterable[GaussianModel], copies: int
    ) -> FittedGaussian:
        n, p = X.shape
        named = isinstance(self.diagonal, str)
        s = np.empty(p) if named else for_each_column("diagonal", self.diagonal, names, low=0)
        originals, centres = np.empty((2, p, n), dtype=np.float32)
        mean, spread = np.empty((2, p))
        blocks: list[Block] = []
        estimates = set()
        with one_thread():
            for model in models:
                columns = model.columns
                if isinstance(self.diagonal, str):
                    s[columns] = DIAGONALS[self.diagonal](model.correlation, copies)
                standardized = model.standardized(X).T
                centre, factor = condition_on(standardized, model.correlation, s[columns], copies)
                originals[columns], centres[columns] = standardized, centre
                mean[columns], spread[columns] = model.mean, model.spread
                blocks.append(Block(columns, factor))
                estimates.add(model.estimate)
        assumption, caveat = self.describe(estimates)
        notes = too_close(names[s < 0.01])
        return FittedGaussian(
            originals, centres, tuple(blocks), s, mean, spread, copies, assumption, caveat, notes
        )
