"""Derandomized knockoffs that learn from side information in which order to drop variables.

The knockoff filter drops variables from the smallest |W| up, until few enough negative statistics
are left. Any other order is valid too, if it is chosen without the signs of the variables that
remain (Ren and Candes 2020; Ren and Barber 2024, Eqs. A.7 and A.8). Here a two-groups model chooses
the order. The model is knockkit's own, and need not be true: it affects the power alone.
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

# The knots of the piecewise linear curve in each column of side information.
KNOTS = 6
# The variables are dropped in so many batches, and the model takes so many EM steps before each.
BATCHES = 10
STEPS_PER_BATCH = 3
# The ridge penalty. A weaker one would fit noise where the side information is useless.
RIDGE = 3


@dataclass(frozen=True)
class Adaptive(WithSideInformation):
    r"""Derandomized knockoffs that learn from side information where the signals are.

    Each draw learns this for itself, so you need not say whether large or small values of the side
    information point to signals.

    Parameters
    ----------
    side_information : array_like, Series, DataFrame or dict
        A number, or a row of numbers, for each column of X, fixed without a look at the data. Only
        their ranks matter, so give categories as `pandas.get_dummies` does. `select` matches a
        Series, a dict or a DataFrame's rows by name, and gives a group the mean of its members'
        entries. `decide` takes them in the order given.
    draws : int, default 50
        The number of independent draws of knockoffs. More draws take longer, and make the selection
        depend less on the seed.
    copies : int, default 1
        The number of knockoff copies of each variable in one draw.
    inner_fdr : float, optional
        The level of each draw's threshold. By default it is half of `fdr`. It affects the power,
        never the guarantee.
    offset : float, default 1
        The constant that is added to the count of negative statistics when each draw's threshold is
        set. It too affects the power alone.

    See Also
    --------
    Weighted : For weights that are known beforehand.
    Derandomized : The same method without side information.

    Notes
    -----
    The knockoff filter drops variables from the smallest :math:`|W_j|` up. This method drops first
    those that a two-groups model finds likeliest to be null. The model sees the side information,
    every :math:`|W_j|`, and the signs of the variables that were dropped already. The search stops
    by the rule of `Derandomized`. If P and N are the positive and the negative statistics that then
    remain, the draw's e-values are

    .. math:: e_j = \mathrm{copies} \cdot p \cdot \frac{\mathbf{1}\{j \in P\}}{1 + |N|},

    and `e_bh` is applied to their mean over the draws. The model is knockkit's own. If it is wrong,
    that costs power and never the guarantee. The lecture `environments_and_side_information`
    explains the method.

    References
    ----------
    - Ren and Barber (2024). Derandomised knockoffs: leveraging e-values for false discovery rate
      control. Eqs. A.7 and A.8, Algorithm A.3 and Theorem A.4.
    - Ren and Candes (2020). Knockoffs with side information.

    Examples
    --------
    The first twelve of thirty variables matter, and the side information is each one's position.

    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((300, 30))
    >>> y = X[:, :12].sum(axis=1) + rng.standard_normal(300)
    >>> method = kk.Adaptive(np.arange(30), draws=10, copies=2)
    >>> kk.select(X, y, fdr=0.1, method=method, rng=0).selected
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]

    With statistics of your own. All of the first twelve are selected, though the last two of them
    are smaller in size than a negative one.

    >>> W = [*range(20, 10, -1), 2, 1, -3, *[0] * 11]
    >>> method = kk.Adaptive([0] * 12 + [1] * 12, draws=1, inner_fdr=0.1)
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
        return super()._evalues(np.sign(W) * dropping_order(W, self._basis, self.copies), inner_fdr)


def smooth_basis(side_information: Floats) -> Floats:
    """A constant, and hat functions of each column's ranks: additive, piecewise linear curves."""
    p = len(side_information)
    place = (rankdata(side_information, axis=0) - 0.5) / p * (KNOTS - 1)
    hats = np.maximum(0, 1 - np.abs(place[:, :, None] - np.arange(KNOTS))).reshape(p, -1)
    return np.column_stack([np.ones(p), hats[:, hats.any(axis=0)]])


def dropping_order(W: Floats, basis: Floats, copies: int = 1) -> Floats:
    """The order in which variables are dropped: 1 for the first, and 0 where W is zero.

    The likeliest nulls go first, a batch at a time. The model sees a variable's sign only after it
    has been dropped.
    """
    order, revealed, remaining = np.zeros(W.size), np.zeros(W.size), np.flatnonzero(W)
    lead = np.zeros(W.size)
    lead[remaining] = rankdata(np.abs(W[remaining])) / (remaining.size + 1)
    signal = lead
    theta: Floats = np.zeros(basis.shape[1])
    for size in map(len, np.array_split(remaining, BATCHES)):
        if size == 0:
            break
        for _ in range(STEPS_PER_BATCH):
            theta = _logistic_step(theta, basis, signal)
            log_odds = basis @ theta + _log_likelihood_ratio(lead, revealed, signal, copies)
            signal = expit(log_odds)
        remaining = remaining[np.argsort(log_odds[remaining], kind="stable")]
        batch, remaining = remaining[:size], remaining[size:]
        order[batch] = order.max() + np.arange(1, size + 1)
        revealed[batch] = np.sign(W[batch])
    return order


def _logistic_step(theta: Floats, basis: Floats, signal: Floats) -> Floats:
    """One Newton step of the ridge logistic regression of `signal` on the basis."""
    chance = expit(basis @ theta)
    hessian = (basis.T * (chance * (1 - chance))) @ basis + RIDGE * np.eye(len(theta))
    step = np.linalg.solve(hessian, basis.T @ (signal - chance) - RIDGE * theta)
    return theta + step / max(1, np.abs(step).max() / 2)


def _log_likelihood_ratio(lead: Floats, revealed: Floats, signal: Floats, copies: int) -> Floats:
    """log P(data | signal) / P(data | null) for each variable, with both laws refitted as in EM.

    `signal` holds the current probabilities of being a signal, and `lead` the ranks of |W|, scaled
    to (0, 1). A signal has W > 0, and its rank is Beta(a, 1). A null may have W = 0. Otherwise it
    has W > 0 with probability 1 / (copies + 1), and its rank is Beta(1, b). One pseudo-observation
    steadies each fit.
    """
    contested = lead > 0
    x, non_null, null = lead[contested], signal[contested], 1 - signal[contested]
    a = max(1, (non_null.sum() + 1) / (1 - non_null @ np.log(x)))
    b = max(1, (null.sum() + 1) / (1 - null @ np.log(1 - x)))
    untied = (null.sum() + 1) / (np.sum(1 - signal) + 1)
    ratio = np.full(lead.size, -np.inf)
    ratio[contested] = np.log(a / (untied * b)) + (a - 1) * np.log(x) - (b - 1) * np.log(1 - x)
    ratio[revealed > 0] += np.log(copies + 1)
    ratio[revealed < 0] = -np.inf
    return ratio
