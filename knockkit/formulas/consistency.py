"""One contest for each variable, from its contests in several environments.

Why the result serves as knockoff statistics. The environments are independent, and the originals
are hidden in each. So given all the leads, and the signs of variables where they do matter, the
other signs are independent, and each is a win with the chance 1 / (copies + 1). A variable that
matters in fewer than r of E environments is null in at least E - r + 1 of them. Under either rule
below it therefore wins with a chance of at most 1 / (copies + 1), independently of the others.

A chance that is too small can be had in two steps: toss a coin to decide whether the variable is
sure to lose, and if not, hold an ordinary null's contest. Given those coins, the sure losers are
never selected and count as signals do, so the proofs for one environment apply as they stand. We
may fix the combined signs of the true signals too, since those come from other variables' contests.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import binom

from knockkit.base.arrays import Floats, Mask
from knockkit.base.seeds import Rng


def combine_environments(
    W: ArrayLike, at_least: int, *, rule: str = "binomial", copies: int = 1, rng: Rng = None
) -> Floats:
    """Ren and Barber (2024, Eq. A.5), for W with a row for each environment and r = `at_least`.

    The size is the product of the r largest leads, where the printed indices give the r smallest.
    With r = E both rules are their Eq. A.4: a win in every environment, or else a loss.

    >>> W = [[2, 2, 2, 2], [3, -3, 3, -3], [1, -1, 0, 0]]
    >>> combine_environments(W, at_least=3)
    array([ 6., -6.,  0.,  0.])
    >>> combine_environments(W, at_least=2)
    array([ 6., -6.,  6., -6.])
    """
    W = np.asarray(W, dtype=float)
    size = np.abs(strongest(W, at_least)).prod(axis=0)
    return np.where(RULES[rule](W, at_least, copies, rng) | (size == 0), size, -size)


def strongest(values: Floats, count: int) -> Floats:
    """The `count` entries of each column that are largest in absolute value."""
    return np.take_along_axis(values, np.argsort(-np.abs(values), 0, "stable")[:count], axis=0)


def _few_losses(W: Floats, r: int, copies: int, rng: Rng) -> Mask:
    """Whether a variable wins by Eq. A.5, a randomized binomial test of its number of losses.

    A variable that matters in fewer than r environments is null in at least `trials` of those
    without a tie. Its losses are then stochastically no fewer than a binomial count, so the p-value
    is valid.
    """
    losses, ties = np.sum(W < 0, axis=0), np.sum(W == 0, axis=0)
    trials, chance = np.maximum(len(W) - r + 1 - ties, 0), copies / (copies + 1)
    U = np.random.default_rng(rng).random(W.shape[1])
    pvalues = binom.cdf(losses - 1, trials, chance) + U * binom.pmf(losses, trials, chance)
    return pvalues < 1 - chance


def _strongest_all_win(W: Floats, r: int, copies: int, rng: Rng) -> Mask:
    """Whether a variable wins in all the r environments with its largest leads.

    This rule is not in the paper. It is valid because a variable that matters in fewer than r
    environments is null in at least one of any r.
    """
    return np.all(strongest(W, r) > 0, axis=0)


RULES = {"binomial": _few_losses, "strongest": _strongest_all_win}
