"""The cross-validated graphical lasso of Candes et al. (2018, Appendix E)."""

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, correlations
from knockkit.base.linalg import inverse_from
from knockkit.base.seeds import Rng
from knockkit.design import check_table
from knockkit.models.graphical_lasso import sparse_inverse_path

PENALTIES = 0.75 ** np.arange(1, 17)
# The search ends once the score is this far below its best, for each variable.
CLEAR_FALL = 0.005


def graphical_lasso(X: ArrayLike, rng: Rng = None) -> tuple[Floats, float]:
    """An estimate of X's correlation matrix that has a sparse inverse, and its penalty.

    The inverse maximises log det T - trace(S T) - penalty x sum(|T_ij|, i != j), where S is the
    sample correlation. The penalty falls by a quarter at a time, until the log-likelihood in
    2-fold cross-validation is clearly past its greatest.

    >>> from knockkit.studies.designs import ar1, ar1_rows
    >>> estimate, _ = graphical_lasso(ar1_rows(np.random.default_rng(0), 2000, 5, 0.5), rng=0)
    >>> bool(np.abs(estimate - ar1(5, 0.5)).max() < 0.1)
    True
    """
    table, _ = check_table(X)
    halves = np.array_split(np.random.default_rng(rng).permutation(table), 2)
    if len(table) < 6 or not all(np.ptp(half, axis=0).all() for half in halves):
        raise ValueError(
            "Cross-validation needs at least 6 rows, and every column must vary in each half of "
            "them. Add rows, or drop the columns that are nearly constant."
        )
    first, second = map(correlations, halves)
    best, chosen = -np.inf, float(PENALTIES[0])
    paths = sparse_inverse_path(first, PENALTIES), sparse_inverse_path(second, PENALTIES)
    for penalty, from_first, from_second in zip(PENALTIES, *paths, strict=True):
        score = _log_likelihood(from_first, second) + _log_likelihood(from_second, first)
        if score > best:
            best, chosen = score, penalty
        # The first few entries to come in may be noise, so a slight dip does not end the search.
        elif score < best - CLEAR_FALL * len(first):
            break
    return next(sparse_inverse_path(correlations(table), [chosen])), float(chosen)


def _log_likelihood(estimate: Floats, held_out: Floats) -> float:
    """Twice the mean Gaussian log-likelihood of the held-out rows, up to a constant."""
    factor = np.linalg.cholesky(estimate)
    return -2 * np.log(np.diag(factor)).sum() - np.vdot(inverse_from(factor), held_out)
