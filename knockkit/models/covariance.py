"""Covariance matrices for the Gaussian sampler: checked when given, estimated when not."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.base.checks import as_floats, in_order_of, is_numbered, listing
from knockkit.base.linalg import SINGULAR, cholesky

# Added to the sample correlation so that duplicated columns leave it invertible.
RIDGE = 1e-5


def as_square(name: str, matrix: ArrayLike) -> Floats:
    square = as_floats(name, matrix)
    if square.ndim != 2 or square.shape[0] != square.shape[1] or square.size == 0:
        raise ValueError(f"{name} must be a square matrix; got the shape {square.shape}.")
    if not np.isfinite(square).all():
        raise ValueError(f"{name} holds missing or infinite values; it must not.")
    return square


def named_places(name: str, matrices: list, names: pd.Index) -> tuple[list, Indices | None]:
    """The matrices, with their rows in their columns' order; and each column's place in `names`.

    The places are None if the matrices have no names, or none of these.
    """
    matrices = [
        one.loc[one.columns]
        if isinstance(one, pd.DataFrame) and one.index.is_unique and set(one) == set(one.index)
        else one
        for one in matrices
    ]
    if not all(isinstance(one, pd.DataFrame) for one in matrices):
        return matrices, None
    own = pd.Index([column for one in matrices for column in one.columns], tupleize_cols=False)
    is_plain = is_numbered(names) or all(is_numbered(one.columns) for one in matrices)
    if set(own) != set(names) and (is_plain or not names.isin(own).any()):
        return matrices, None
    if len(absent := names[~names.isin(own)]):
        raise ValueError(
            f"{name} has no column for {listing(absent)}. Spell the names alike, or pass arrays to "
            "match by position."
        )
    return matrices, names.to_flat_index().get_indexer(own)


def as_correlation(name: str, covariance: Floats) -> tuple[Floats, Floats]:
    """Split a positive definite matrix into its correlations and its standard deviations."""
    if (np.diag(covariance) > 0).all():
        spread = np.sqrt(np.diag(covariance))
        correlation = covariance / np.outer(spread, spread)
        if np.abs(correlation - correlation.T).max() > 1e-6:
            raise ValueError(f"{name} is not symmetric. Pass (S + S.T) / 2 if that is rounding.")
        correlation = (correlation + correlation.T) / 2
        if cholesky(correlation - SINGULAR * np.eye(len(spread))) is not None:
            return correlation, spread
    raise ValueError(
        f"{name} is not positive definite. Drop columns that are combinations of others, or "
        "shrink the matrix toward its diagonal, as sklearn.covariance.LedoitWolf() does."
    )


class SparseInverse:
    """The graphical lasso at the penalty sqrt(log(p) / n), the size of a chance correlation.

    It keeps strong correlations that Ledoit and Wolf's estimate would shrink, and so keeps the
    level where that one does not (see the notebook which_method).
    """

    def fit(self, standardized: Floats) -> Floats:
        from knockkit.models.graphical_lasso import sparse_inverse_path

        n, p = standardized.shape
        correlation = np.ascontiguousarray(standardized.T @ standardized / n)
        return next(sparse_inverse_path(correlation, [np.sqrt(np.log(max(p, 2)) / n)]))


def estimate_covariance(X: Floats, estimator: Any) -> tuple[Floats, str]:
    """The covariance of the standardized columns, and the estimate's name.

    Shrinking pretends that collinear columns differ more than they do, which makes their
    knockoffs too easy to beat. So the default shrinks only where rows are few, n <= 2p.
    """
    n, p = X.shape
    X = standardize(X)
    if estimator is None and n > 2 * p:
        return (1 - RIDGE) * (X.T @ X) / n + RIDGE * np.eye(p), "the sample covariance"
    if estimator is None or isinstance(estimator, SparseInverse):
        return SparseInverse().fit(X), "the graphical lasso"

    from sklearn.base import clone

    fitted = clone(estimator)
    fitted.fit(X)
    name = type(fitted).__name__
    if np.shape(getattr(fitted, "covariance_", ())) != (p, p):
        raise ValueError(
            f"covariance={name}() gives no {p} x {p} covariance_ when fitted. "
            "Use an estimator from sklearn.covariance."
        )
    return as_square("The estimated covariance", fitted.covariance_), name


def estimate_block(
    X: Floats, names: pd.Index, columns: Indices, estimator: Any
) -> tuple[Floats, str]:
    """`estimate_covariance` for some columns of a checked table.

    An estimator that knows something about each column, such as its place on a map, has a method
    `for_block(names, columns)`. That returns a new estimator for those columns alone, which is
    fitted to them in their own units.
    """
    block = X[:, columns]
    if not hasattr(estimator, "for_block"):
        return estimate_covariance(block, estimator)
    fitted = estimator.for_block(names, columns)
    fitted.fit(block)
    units = block.std(axis=0, dtype=float)
    covariance = as_square("The estimated covariance", fitted.covariance_)
    return covariance / np.outer(units, units), type(fitted).__name__


def labelled_blocks(blocks: ArrayLike | None, names: pd.Index) -> list[Indices]:
    """The columns that have each label, in order; or all columns, if there are no labels."""
    blocks, p = in_order_of(names, "blocks", blocks), len(names)
    if blocks is None:
        return [np.arange(p)]
    if np.shape(blocks) != (p,):
        raise ValueError(
            f"blocks must hold a label for each of X's {p} columns; "
            f"got the shape {np.shape(blocks)}."
        )
    codes, _ = pd.factorize(np.asarray(blocks), use_na_sentinel=False)
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
