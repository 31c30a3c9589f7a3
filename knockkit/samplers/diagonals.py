"""The vector s, which says how far each knockoff is from its original.

With k copies any s will do that keeps R = (k + 1)/k Sigma - diag(s) positive semidefinite
(Gimenez and Zou 2019, Section 3.2). cvxpy states these problems in a line each and is the
tests' reference, but needs seconds at p = 60; Newton's method needs less at p = 500.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import eigh

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import check_choice, check_count, listing
from knockkit.base.linalg import without_dust
from knockkit.models.covariance import as_correlation, as_square
from knockkit.parallel import one_thread
from knockkit.samplers.mvr import mvr
from knockkit.samplers.newton import maximise_entropy, maximise_sum

ASDP_BLOCK = 500


def diagonal(correlation: ArrayLike, method: str = "entropy", copies: int = 1) -> Floats:
    """The vector s for a correlation matrix: 1 - s_j is variable j's correlation with a copy.

    `method` is one of

    - "entropy": maximise log det R + copies x sum(log s) (Gimenez and Zou 2019, Section 3.2)
    - "sdp": maximise sum(s) with s <= 1 (Candes et al. 2018, Eq. 3.13)
    - "asdp": the SDP on clusters of at most 500 variables, scaled to fit (Eqs. 3.14 and 3.15)
    - "equi": the greatest equal s, at most 1 (Section 3.4.2)
    - "mvr": minimise tr(R^-1) / copies + copies x sum(1 / s) (Spector and Janson 2022)

    >>> diagonal([[1, 0.8], [0.8, 1]], "equi").round(3)
    array([0.4, 0.4])
    """
    check_choice("method", method, DIAGONALS)
    check_count("copies", copies)
    with one_thread():
        matrix, spread = as_correlation("correlation", as_square("correlation", correlation))
        if not np.allclose(spread, 1, atol=1e-6):
            raise ValueError(
                "correlation must have ones on its diagonal. Divide a covariance by the "
                "standard deviations first, or hand it to Gaussian(covariance=...)."
            )
        return DIAGONALS[method](without_dust(matrix), copies)


def equi(correlation: Floats, copies: int) -> Floats:
    ones = np.ones(len(correlation))
    return ones * _largest_scale(correlation, copies, ones)


def entropy(correlation: Floats, copies: int) -> Floats:
    return maximise_entropy((copies + 1) / copies * correlation, copies)


def sdp(correlation: Floats, copies: int) -> Floats:
    return maximise_sum((copies + 1) / copies * correlation)


def asdp(correlation: Floats, copies: int, largest_block: int = ASDP_BLOCK) -> Floats:
    s = np.empty(len(correlation))
    for block in _clusters(correlation, largest_block):
        s[block] = sdp(correlation[np.ix_(block, block)], copies)
    return s * _largest_scale(correlation, copies, s)


DIAGONALS = {"entropy": entropy, "sdp": sdp, "asdp": asdp, "equi": equi, "mvr": mvr}


def too_close(names: pd.Index) -> tuple[str, ...]:
    """A note on the variables whose s is under 0.01, if there are any."""
    if names.empty:
        return ()
    return (
        f"Hard to select, whatever their effect: {listing(names)}. Each is over 99% correlated "
        "with its knockoffs. That happens to a column that the others nearly determine, and to "
        "more columns under any diagonal but entropy.",
    )


def _largest_scale(correlation: Floats, copies: int, s: Floats) -> float:
    """The greatest gamma <= 1 for which gamma s is feasible (Candes et al. 2018, Eq. 3.15)."""
    # LAPACK's search for one eigenvalue can fail where many are equal, as after shrinking.
    greatest = eigh(np.diag(s), correlation, eigvals_only=True)[-1]
    return min(1.0, (copies + 1) / copies / greatest)


def _clusters(correlation: Floats, largest: int) -> list[Indices]:
    """Single linkage on |correlation|, skipping each merge that would make a block too large."""
    from scipy.cluster.hierarchy import DisjointSet
    from scipy.sparse.csgraph import minimum_spanning_tree

    tree = minimum_spanning_tree(np.triu(2 - np.abs(correlation), k=1)).tocoo()
    blocks = DisjointSet(range(len(correlation)))
    for edge in np.argsort(tree.data, kind="stable"):
        i, j = tree.row[edge], tree.col[edge]
        if blocks.subset_size(i) + blocks.subset_size(j) <= largest:
            blocks.merge(i, j)
    return [np.array(sorted(block)) for block in blocks.subsets()]
