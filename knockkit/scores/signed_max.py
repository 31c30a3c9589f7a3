"""The penalty at which a column enters the lasso (Candes et al. 2018, Section 5.2.1)."""

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.checks import check_choice, check_count
from knockkit.base.seeds import Rng
from knockkit.lasso.fit import as_problem, scaled_response, solver
from knockkit.scores.lasso import Lasso

if TYPE_CHECKING:
    from knockkit.lasso.path import Path

# The penalties, as fractions of the least penalty that selects nothing, down to 1e-4.
GRID = 0.97 ** np.arange(303)
TOLERANCE = 1e-3


@dataclass(frozen=True)
class LassoSignedMax:
    r"""The largest penalty at which each column is in the lasso (Barber and Candes 2015).

    It uses no cross-validation and no random numbers, and is the default statistic of `FixedX`.

    Parameters
    ----------
    model : {"auto", "linear", "logistic"}, default "auto"
        The model. By default it is logistic if y takes two values, and otherwise linear.
    entries : int, optional
        The path ends once so many columns have entered, and the others score 0. By default it is
        500 or a quarter of the columns, whichever is more, and less than the number of rows. It
        affects the time and the power, never the guarantee. Keep it well above the number of
        discoveries that you hope for.

    See Also
    --------
    Lasso : The size of the coefficient at one penalty, which is the default elsewhere.
    FixedX : The sampler that needs a statistic such as this.

    Notes
    -----
    With the lasso's coefficients :math:`\hat b(\lambda)`, the score of column j is

    .. math:: T_j = \sup \{ \lambda : \hat b_j(\lambda) \ne 0 \}.

    In `select` the size of W is the highest score among a variable and its knockoffs, so that with
    one copy

    .. math:: W_j = \operatorname{sign}(T_j - \tilde T_j) \max(T_j, \tilde T_j).

    Penalties are on the scale of `Lasso`. They fall in steps of 3%, and each entry is interpolated
    within its step. The path also ends at 1e-4 of its first penalty, or where a logistic fit nearly
    separates the classes. The lecture `choosing_a_statistic` compares it with other statistics.

    References
    ----------
    - Barber and Candes (2015). Controlling the false discovery rate via knockoffs.
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Section 5.2.1.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((300, 30))
    >>> y = X[:, :12].sum(axis=1) + rng.standard_normal(300)
    >>> statistic = kk.LassoSignedMax()
    >>> kk.select(X, y, method=kk.KnockoffFilter(), statistic=statistic, rng=0).selected
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]

    An orthogonal column enters when the penalty falls to the size of its coefficient:

    >>> Z = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
    >>> statistic(Z, Z @ [3, -1, 0]).round(3)
    array([3., 1., 0.])
    """

    model: str = "auto"
    entries: int | None = None
    signed_max = True

    def __post_init__(self) -> None:
        check_choice("model", self.model, ("auto", "linear", "logistic"))
        if self.entries is not None:
            check_count("entries", self.entries)

    def __call__(self, Z: Floats, y: Floats, rng: Rng = None) -> Floats:
        """Score each column by the penalty at which it enters the lasso.

        Parameters
        ----------
        Z : ndarray of shape (n, m)
            The columns to score, with means near 0 and variances near 1. In `select` these are the
            variables and their knockoffs.
        y : ndarray of shape (n,)
            The response.
        rng : int or numpy.random.Generator, optional
            Not used. Every statistic takes it.

        Returns
        -------
        ndarray of shape (m,)
            The scores, which are 0 for the columns that never enter.
        """
        return np.abs(self.signed_scores(Z, y))

    def signed_scores(self, Z: Floats, y: Floats) -> Floats:
        """Compute each column's score, with the sign that its coefficient has as it enters.

        Parameters
        ----------
        Z : ndarray of shape (n, m)
            The columns to score, with means near 0 and variances near 1. In `select` these are the
            variables and their knockoffs.
        y : ndarray of shape (n,)
            The response.

        Returns
        -------
        ndarray of shape (m,)
            The signed scores.
        """
        Z, y = as_problem(Z, y)
        n, width = Z.shape
        model = Lasso(model=self.model).model_for(y)
        response, _, unit, _ = scaled_response(y, model)
        tall = width < n and width <= 500
        path = solver(model, tall)(Z, response, [np.arange(n)])
        entries = self.entries or min(max(500, width // 4), n - 1)
        return unit * _entry_penalties(path, min(entries, width))


def _entry_penalties(path: "Path", entries: int) -> Floats:
    """Follow the path down the grid. A column enters where its `_excess` crosses zero."""
    penalties = max(np.abs(path.slopes[0, :-1]).max(), 1e-12) * GRID
    scores = np.zeros(path.slopes.shape[1] - 1)
    earlier, before = path.state(), _excess(path, penalties[0])
    for high, low in pairwise(penalties):
        current = path.state()
        path.extrapolate(earlier, GRID[1])
        path.solve(low, TOLERANCE)
        b, after = path.coefficients[0, :-1], _excess(path, low)
        new = (scores == 0) & (b != 0) & (after > 0)
        share = after[new] / (after[new] - np.minimum(before[new], 0))
        scores[new] = np.sign(b[new]) * (low + share * (high - low))
        if np.count_nonzero(scores) >= entries or path.nearly_separated():
            break
        earlier, before = current, after
    return scores


def _excess(path: "Path", penalty: float) -> Floats:
    """|gradient| - penalty for each column, with its own coefficient set to zero."""
    index = path.members.index
    curvatures = path.scales[0] * np.diagonal(path.members.grams[0])[: len(index)]
    gradient = path.slopes[0].copy()
    gradient[index] += curvatures * path.coefficients[0, index]
    return np.abs(gradient[:-1]) - penalty
