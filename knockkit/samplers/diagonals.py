"""The vector s, which says how far each knockoff is from its original.

With k copies, any s >= 0 is valid for which R = (k + 1)/k Sigma - diag(s) is positive semidefinite
(Gimenez and Zou 2019, Section 3.2). `plain_diagonal` states the papers' three choices as they are
printed, and takes seconds at p = 60. `diagonal` solves the same problems by Newton's method, and
takes less time than that at p = 500.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import eigh

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import check_choice, check_count, listing
from knockkit.base.linalg import flush_tiny
from knockkit.models.covariance import as_correlation, as_square
from knockkit.parallel import one_thread
from knockkit.samplers.mvr import mvr
from knockkit.samplers.newton import maximise_entropy, maximise_sum

ASDP_BLOCK = 500


def plain_diagonal(Sigma: Floats, method: str, copies: int) -> Floats:
    """The "equi", "sdp" or "entropy" diagonal of a small correlation matrix, by cvxpy."""
    import cvxpy as cp

    bound, p = (copies + 1) / copies * Sigma, len(Sigma)
    if method == "equi":  # Candes et al. 2018, Section 3.4.2
        return np.full(p, min(1, np.linalg.eigvalsh(bound)[0]))
    s = cp.Variable(p, nonneg=True)
    R = bound - cp.diag(s)
    if method == "sdp":  # Candes et al. 2018, Eq. 3.13
        problem = cp.Problem(cp.Maximize(cp.sum(s)), [R >> 0, s <= 1])
    else:  # Gimenez and Zou 2019, Section 3.2
        problem = cp.Problem(cp.Maximize(cp.log_det(R) + copies * cp.sum(cp.log(s))))
    problem.solve(solver=cp.CLARABEL)
    return np.asarray(s.value)


def diagonal(correlation: ArrayLike, method: str = "entropy", copies: int = 1) -> Floats:
    r"""Compute the vector s, which sets how far each Gaussian knockoff is from its original.

    Variable j has the correlation 1 - s_j with each of its knockoffs. A larger s_j makes the two
    easier to tell apart. The choice affects the power, never the guarantee.

    Parameters
    ----------
    correlation : array_like of shape (p, p)
        A positive definite correlation matrix, Sigma.
    method : {"entropy", "sdp", "asdp", "equi", "mvr"}, default "entropy"
        What s optimizes. See the Notes.
    copies : int, default 1
        The number of knockoff copies of each variable in one draw.

    Returns
    -------
    ndarray of shape (p,)
        The vector s, which `Gaussian` and `FixedX` take as their `diagonal`.

    See Also
    --------
    Gaussian : Draws the knockoffs.

    Notes
    -----
    With k copies, s must be at least 0 and satisfy

    .. math:: R = \frac{k + 1}{k} \Sigma - \operatorname{diag}(s) \succeq 0.

    Under that constraint,

    - "entropy" maximises :math:`\log\det R + k \sum_j \log s_j`;
    - "sdp" maximises :math:`\sum_j s_j`, with :math:`s_j \le 1`;
    - "asdp" solves that problem within clusters of at most 500 variables, and then scales s down
      until the constraint holds;
    - "equi" takes the greatest :math:`s \le 1` that is equal for all variables;
    - "mvr" minimises :math:`\operatorname{tr}(R^{-1}) / k + k \sum_j 1 / s_j`.

    The lecture `entropy_vs_sdp` draws the constraint and compares the choices.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Section 3.4.2, Eqs. 3.13 to 3.15.
    - Gimenez and Zou (2019). Improving the stability of the knockoff procedure: multiple
      simultaneous knockoffs and entropy maximization. Section 3.2.
    - Spector and Janson (2022). Powerful knockoffs via minimizing reconstructability.

    Examples
    --------
    >>> import knockkit as kk
    >>> correlation = [[1, 0.8], [0.8, 1]]
    >>> kk.diagonal(correlation, "equi").round(3)
    array([0.4, 0.4])
    >>> kk.diagonal(correlation, "entropy", copies=3).round(3)
    array([0.228, 0.228])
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
        return DIAGONALS[method](flush_tiny(matrix), copies)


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
    # Compute all eigenvalues. LAPACK's search for just one can fail if many are equal, as they are
    # in a shrinkage estimate.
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
