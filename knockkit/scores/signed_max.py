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

# Shares of the least penalty that selects nothing, down to 1e-4.
GRID = 0.97 ** np.arange(303)
TOLERANCE = 1e-3


@dataclass(frozen=True)
class LassoSignedMax:
    """The largest penalty at which each column is in the lasso (Barber and Candes 2015).

    In `select` the winner of each contest keeps its whole score, so that with one copy
    W = sign(Z - Z~) max(Z, Z~). Penalties are on the scale of `Lasso`. They fall in steps of 3%,
    and each entry is interpolated within its step. Nothing is random.

    Parameters
    ----------
    model
        "linear" or "logistic" overrides the choice by y.
    entries
        The path ends once so many columns have entered, at 1e-4 of its first penalty, or where a
        logistic fit nearly separates the classes. The other columns score 0. By default it is 500
        or a quarter of the columns, whichever is more, and less than the number of rows. It moves
        the time and the power, never the guarantee: keep it well above the number of discoveries
        that you hope for.

    Examples
    --------
    >>> Z = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
    >>> LassoSignedMax()(Z, Z @ [3, -1, 0]).round(3)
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
        return np.abs(self.signed_scores(Z, y))

    def signed_scores(self, Z: Floats, y: Floats) -> Floats:
        """Each column's score, with the sign of its coefficient as it enters.

        Z is used as it is. Its columns should have a mean near 0 and a variance near 1.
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
    """Go down the grid, and place each entry where the column's excess crosses zero."""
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
    """By how much each column's slope would pass the penalty, were its coefficient set to zero."""
    index = path.members.index
    curvatures = path.scales[0] * np.diagonal(path.members.grams[0])[: len(index)]
    pull = path.slopes[0].copy()
    pull[index] += curvatures * path.coefficients[0, index]
    return np.abs(pull[:-1]) - penalty
