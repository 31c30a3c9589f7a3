"""Derandomized knockoffs that learn from side information which contests to set aside first.

The knockoff filter sets contests aside from the smallest lead up, until few enough losses are
left. Any other order serves, so long as it is chosen without the signs of the contests that are
still in (Ren and Candes 2020; Ren and Barber 2024, Eqs. A.7 and A.8). Here a two-groups model
chooses it. The model is knockkit's own, and need not be true: it moves the power alone.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import expit
from scipy.stats import rankdata

from knockkit.base.arrays import Floats
from knockkit.base.checks import as_vector
from knockkit.methods.side_information import WithSideInformation

KNOTS = 6
BATCHES = 10
STEPS_PER_BATCH = 3
# A weaker penalty chases noise where the side information says nothing.
RIDGE = 3


@dataclass(frozen=True)
class Adaptive(WithSideInformation):
    """The adaptive version of Ren and Barber's (2024) Algorithm A.3.

    Each draw learns for itself where the signals are, so the side information need not say which
    way it points. The search stops early as `Derandomized`'s does, whose other arguments these are.

    Parameters
    ----------
    side_information
        A number, or a row of numbers, for each column of X, fixed without a look at the data.
        Only their order matters; give categories as `pandas.get_dummies` does. `select` matches a
        Series, a dict or a DataFrame's rows by name, and gives a group the mean of its members'
        entries. `decide` sees no names, and takes them in the order given.

    Examples
    --------
    The first twelve variables all win, though the last two of them by less than a later loss.

    >>> W = [*range(20, 10, -1), 2, 1, -3, *[0] * 11]
    >>> method = Adaptive([0] * 12 + [1] * 12, draws=1, inner_fdr=0.1)
    >>> int(method.decide(W, fdr=0.1).mask.sum())
    12
    """

    side_information: Any
    draws: int = 50
    copies: int = 1
    inner_fdr: float | None = None
    offset: float = 1
    _argument = "side_information"

    @cached_property
    def _basis(self) -> Floats:
        return smooth_basis(np.array(self.side_information))

    def _evalues(self, W: Floats, inner_fdr: float) -> Floats:
        W = as_vector("W", W)
        return super()._evalues(np.sign(W) * turns(W, self._basis, self.copies), inner_fdr)


def smooth_basis(side_information: Floats) -> Floats:
    """A constant, and hat functions of each column's ranks: additive, piecewise linear curves."""
    p = len(side_information)
    place = (rankdata(side_information, axis=0) - 0.5) / p * (KNOTS - 1)
    hats = np.maximum(0, 1 - np.abs(place[:, :, None] - np.arange(KNOTS))).reshape(p, -1)
    return np.column_stack([np.ones(p), hats[:, hats.any(axis=0)]])


def turns(W: Floats, basis: Floats, copies: int = 1) -> Floats:
    """When each contest is set aside: 1 for the first, and 0 for a tie, which was never in.

    The likeliest nulls go first, a batch at a time. The model sees a sign only after its turn.
    """
    turn, seen, waiting = np.zeros(W.size), np.zeros(W.size), np.flatnonzero(W)
    lead = np.zeros(W.size)
    lead[waiting] = rankdata(np.abs(W[waiting])) / (waiting.size + 1)
    signal = lead
    theta: Floats = np.zeros(basis.shape[1])
    for size in map(len, np.array_split(waiting, BATCHES)):
        if size == 0:
            break
        for _ in range(STEPS_PER_BATCH):
            theta = _logistic_step(theta, basis, signal)
            odds = basis @ theta + _log_likelihood_ratio(lead, seen, signal, copies)
            signal = expit(odds)
        waiting = waiting[np.argsort(odds[waiting], kind="stable")]
        batch, waiting = waiting[:size], waiting[size:]
        turn[batch] = turn.max() + np.arange(1, size + 1)
        seen[batch] = np.sign(W[batch])
    return turn


def _logistic_step(theta: Floats, basis: Floats, signal: Floats) -> Floats:
    """Towards the ridge logistic regression of the chance of a signal on the side information."""
    chance = expit(basis @ theta)
    hessian = (basis.T * (chance * (1 - chance))) @ basis + RIDGE * np.eye(len(theta))
    step = np.linalg.solve(hessian, basis.T @ (signal - chance) - RIDGE * theta)
    return theta + step / max(1, np.abs(step).max() / 2)


def _log_likelihood_ratio(lead: Floats, seen: Floats, signal: Floats, copies: int) -> Floats:
    """Signal against null, with the laws fitted to the present chances of a signal, as in EM.

    A signal wins, and the rank of its lead is Beta(a, 1). A null may tie; if not, it wins with the
    chance 1 / (copies + 1), and its rank is Beta(1, b). One uniform rank is added to each fit.
    """
    contested = lead > 0
    x, one, null = lead[contested], signal[contested], 1 - signal[contested]
    a = max(1, (one.sum() + 1) / (1 - one @ np.log(x)))
    b = max(1, (null.sum() + 1) / (1 - null @ np.log(1 - x)))
    untied = (null.sum() + 1) / (np.sum(1 - signal) + 1)
    ratio = np.full(lead.size, -np.inf)
    ratio[contested] = np.log(a / (untied * b)) + (a - 1) * np.log(x) - (b - 1) * np.log(1 - x)
    return np.where(seen < 0, -np.inf, ratio + (seen > 0) * np.log(copies + 1))
