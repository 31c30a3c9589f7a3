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
    """Cluster correlated columns by single linkage.

    Parameters
    ----------
    X : array_like or DataFrame of shape (n, p)
        A table of numbers, with no missing values.
    cutoff : float, default 0.5
        The absolute correlation at which two columns are joined, above 0 and at most 1.
    blocks : array_like or Series of shape (p,), optional
        A label for each column, such as its chromosome. A Series is matched by name. No cluster
        crosses a block, and only one block's correlations are held in memory at a time.
    covariance : estimator, optional
        An estimator, as for `Gaussian`, whose correlations replace those of the sample.

    Returns
    -------
    Series of int
        Each column's cluster, indexed by X's columns. The clusters are numbered from 0, in the
        order of their first columns. `select` takes this as its `groups`.

    See Also
    --------
    select : Tests each cluster as one hypothesis, if it is given them as `groups`.
    Recycled : For an analysis of one representative from each cluster.

    Notes
    -----
    Two columns share a cluster if a chain of absolute correlations of at least `cutoff` joins them.
    So two columns of one block that lie in different clusters are less correlated than that. The
    lecture `genome_wide_study` clusters SNPs in this way.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Section 7.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> a, b, noise = np.random.default_rng(0).standard_normal((3, 100))
    >>> kk.cluster_columns(np.column_stack([a, b, noise / 3 - a])).tolist()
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
