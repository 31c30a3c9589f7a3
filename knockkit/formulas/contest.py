"""The statistic W: each variable competes with its own knockoffs.

The variable and its copies each have a score. The highest wins, and its *lead* is its margin over
the second highest. W is that lead if the original won (a *win*), and minus the lead if a knockoff
did (a *loss*).
"""

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats


def contest(scores: ArrayLike, *, signed_max: bool = False) -> Floats:
    """W, the winner's lead over the runner-up (Gimenez and Zou 2019, Algorithm 1).

    `scores` is (copies + 1) x p, with the originals in row 0. W is positive where the original
    wins, negative where a knockoff does, and zero for a tie. With one copy it is the plain
    difference of Candes et al. (2018, Eq. 3.7).

    With `signed_max` the size of W is the winner's own score, which must not be negative (their
    Section 5.2.1). Like the lead, it does not show who won, so it serves any number of copies.

    >>> contest([[5, 1, 2], [3, 4, 2], [0, 3, 1]])
    array([ 2., -1.,  0.])
    >>> contest([[5, 1, 2], [3, 4, 2], [0, 3, 1]], signed_max=True)
    array([ 5., -4.,  0.])
    """
    scores = np.asarray(scores, dtype=float)
    runner_up, winner = np.sort(scores, axis=0)[-2:]
    if signed_max:
        if (winner < 0).any():
            raise ValueError("signed_max needs scores of at least 0. Take their absolute values.")
        # Measure the lead from zero, except that a tie must still give W = 0.
        runner_up = np.where(runner_up == winner, winner, 0)
    original_wins = scores[0] == winner
    return np.where(original_wins, winner - runner_up, runner_up - winner)
