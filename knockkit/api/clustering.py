"""Clusters of correlated columns, for tables whose columns are too alike to tell apart."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Indices, correlations
from knockkit.base.checks import is_number
from knockkit.design import check_table
from knockkit.design.hypotheses import single_linkage
from knockkit.models.covariance import estimate_block, labelled_blocks
from knockkit.parallel import one_thread
from knockkit.parallel.progress import waiting


def cluster_columns(
    X: Any, cutoff: float = 0.5, *, blocks: ArrayLike | None = None, covariance: Any = None
) -> pd.Series:
    """Each column's single-linkage cluster (Candes et al. 2018, Section 7).

    Two columns share a cluster if a chain of absolute correlations of at least `cutoff` joins
    them. So columns of one block in different clusters are less correlated than that. The result
    is indexed by X's columns, and numbers the clusters from 0 in the order of their first columns.

    Parameters
    ----------
    blocks
        A label for each column, such as its chromosome. A Series is matched by name.
        No cluster crosses a block, and only one
        block's correlations are held at a time.
    covariance
        An estimator, as for `Gaussian`, whose correlations replace the sample's.

    Examples
    --------
    >>> a, b, noise = np.random.default_rng(0).standard_normal((3, 100))
    >>> cluster_columns(np.column_stack([a, b, noise / 3 - a])).tolist()
    [0, 1, 0]
    """
    if not (is_number(cutoff) and 0 < cutoff <= 1):
        raise ValueError(f"cutoff must be a correlation above 0 and at most 1; got {cutoff!r}.")
    if covariance is not None and (isinstance(covariance, type) or not hasattr(covariance, "fit")):
        raise TypeError(
            "covariance must be an estimator object such as WenStephens(positions), or None for "
            f"the sample correlations; got {type(covariance).__name__}."
        )
    X, names = check_table(X)
    clusters = np.zeros(len(names), dtype=int)
    with one_thread(), waiting("Clustering"):
        for columns in labelled_blocks(blocks, names):
            correlation = _correlation(X, names, columns, covariance)
            clusters[columns] = clusters.max() + single_linkage(correlation, cutoff)
    return pd.Series(pd.factorize(clusters)[0], index=names, name="cluster")


def _correlation(X: Floats, names: pd.Index, columns: Indices, estimator: Any) -> Floats:
    if estimator is None:
        return correlations(X[:, columns])
    covariance, _ = estimate_block(X, names, columns, estimator)
    spread = np.sqrt(np.diag(covariance))
    return covariance / np.outer(spread, spread)
