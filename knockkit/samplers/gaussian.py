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
    r"""Gaussian model-X knockoffs, with any number of copies.

    They are exact for Gaussian rows with a known covariance. For other rows they match the first
    two moments only, and with an estimated covariance nothing is proved. A Series or a DataFrame
    among the arguments is matched to X's columns by name, and anything else by position.

    Parameters
    ----------
    covariance : array_like, list of array_like or estimator, optional
        A known p x p matrix, in X's units; a list of known matrices, for consecutive blocks of
        columns that are independent of each other; or a scikit-learn covariance estimator, which is
        fitted to the standardized columns (`WenStephens` to the genotypes themselves). The default
        is the sample covariance if n > 2p, and the graphical lasso otherwise.
    mean : array_like of shape (p,), optional
        The known means. By default they are X's own. `select` centres every column, so its result
        does not depend on them.
    diagonal : str or array_like of shape (p,), default "entropy"
        A method of `knockkit.diagonal`, which is applied to each block, or the vector s that it
        returned.
    blocks : array_like of shape (p,), optional
        A label for each column, such as its chromosome. The covariance is then estimated within
        each label and taken as zero between labels, and no p x p matrix is formed.
    factors : int or "auto", optional
        A number k of factors, or "auto" to count them in X. The covariance is then estimated as a
        matrix of rank k plus a diagonal, and the fit and each draw cost about n p k. This serves
        the knockoff methods only, and cannot be combined with the other arguments. docs/methods.md
        describes its limits.

    See Also
    --------
    diagonal : Chooses how far the knockoffs are from their originals.
    FixedX : Assumes a linear model for y in place of a law for X.
    check_knockoffs : Tests a sampler on your own table.

    Notes
    -----
    For standardized columns with the correlation :math:`\Sigma`, and
    :math:`D = \operatorname{diag}(s)`, each row of one copy is drawn from

    .. math:: \tilde X \mid X \sim N(X - X \Sigma^{-1} D, \; 2D - D \Sigma^{-1} D).

    Several copies are drawn jointly, so that any two versions of the table have the covariance
    :math:`\Sigma - D`. The lecture `constructing_knockoffs` derives this, and the
    lecture `estimated_covariance` shows what an estimate of :math:`\Sigma` does to the error rate.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Sections 3.1.1 and 3.4.2.
    - Gimenez and Zou (2019). Improving the stability of the knockoff procedure: multiple
      simultaneous knockoffs and entropy maximization. Section 3.2.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((300, 30))
    >>> y = X[:, :12].sum(axis=1) + rng.standard_normal(300)
    >>> sampler = kk.Gaussian(covariance=np.eye(30))
    >>> kk.select(X, y, method=kk.KnockoffFilter(), sampler=sampler, rng=0).selected
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]

    To draw the knockoffs yourself:

    >>> sampler.fit(X, copies=3).sample(rng=0).shape
    (3, 300, 30)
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
        """Estimate the covariance if it is not known, and compute the diagonal for this table.

        Parameters
        ----------
        X : array_like or DataFrame of shape (n, p)
            The table of numbers to make knockoffs of, with no missing values.
        copies : int, default 1
            The number of knockoff copies of each variable in one draw.

        Returns
        -------
        FittedGaussian
            An object whose `sample` draws knockoffs.
        """
        check_count("copies", copies)
        X, names = check_table(X)
        if self.factors is not None:
            return factor_knockoffs(self, X, names, copies)
        return self._fit(X, names, self.models(X, names), copies)

    def fit_groups(self, X: Any, members: list[Indices], copies: int) -> FittedGaussian | Rotated:
        """Fit knockoffs that are exchangeable by whole groups only, and so further from X."""
        if self.factors is not None or not isinstance(self.diagonal, str):
            return self.fit(X, copies)
        X, names = check_table(X)
        variates, models, inverses = np.empty(X.shape), [], []
        with one_thread():
            for model in self.models(X, names):
                to_variates, to_columns = canonical_variates(
                    model.correlation, model.columns, members
                )
                variates[:, model.columns] = model.standardized(X) @ to_variates
                zeros, rotated = np.zeros(len(model.columns)), model.correlation @ to_variates
                models.append(
                    replace(
                        model, mean=zeros, spread=zeros + 1, correlation=to_variates.T @ rotated
                    )
                )
                inverses.append((model.columns, to_columns))
        inner = self._fit(variates, names, models, copies)
        return Rotated(inner, tuple(inverses), inner.assumption, inner.caveat, inner.notes)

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
