"""Newton's method for the entropy and SDP diagonals, under R = bound - diag(s) >= 0.

Both rest on one fact: log det R has the gradient -diag(R^-1), and minus its Hessian is R^-1
squared entry by entry. So a step costs a few p x p factorizations, and every s is feasible.
"""

import numpy as np
from scipy.linalg import cho_solve

from knockkit.base.arrays import Floats
from knockkit.base.linalg import cholesky, flush_tiny, inverse_from

MOST_STEPS = 500
# The SDP's mean s is certified to be this close to its optimum: the aim, and the least accepted.
GAP, WIDEST_GAP = 1e-9, 1e-5


def maximise_entropy(bound: Floats, copies: int) -> Floats:
    """Maximise log det R + copies x sum(log s), whose optimum has s_j (R^-1)_jj = copies.

    The weight of log s grows from 1 in stages. At its full size from the start, it would drive s
    to the boundary, where Newton's method takes very short steps.
    """
    s, factor = feasible_start(bound)
    weight = 1

    def objective(s: Floats, factor: Floats) -> float:
        return 2 * np.log(np.diag(factor)).sum() + weight * np.log(s).sum()

    for _ in range(MOST_STEPS):
        inverse = flush_tiny(inverse_from(factor))
        gradient = weight / s - np.diag(inverse)
        step = newton_step(inverse**2, weight / s**2, gradient)
        if step is None:
            break
        gain, value = gradient @ step, objective(s, factor)
        for size in min(1.0, 0.9 * longest_step(s, step)) * 0.5 ** np.arange(30):
            trial = cholesky(bound - np.diag(s + size * step))
            # Near the optimum a full step is safe, and its gain would be lost in rounding.
            if trial is not None and (
                gain < 0.01 or objective(s + size * step, trial) >= value + 0.1 * size * gain
            ):
                s, factor = s + size * step, trial
                break
        if gain < 1e-6 and weight == copies:
            return s
        if gain < 5:
            weight = min(2 * weight, copies)
    raise ValueError("The entropy diagonal did not converge. Shrink the covariance a little.")


def maximise_sum(bound: Floats) -> Floats:
    """Maximise sum(s) over 0 <= s <= 1, by a primal-dual interior-point method.

    Y, low and high are the multipliers of R >= 0, s >= 0 and s <= 1. They always satisfy
    diag(Y) + high - low = 1, so the gap bounds the distance to the optimum. Each step aims at
    the point where Y R, low s and high (1 - s) all equal `target`.
    """
    p = len(bound)
    s, factor = feasible_start(bound)
    Y: Floats = np.eye(p)
    low, high, size = np.ones(p), np.ones(p), 0.0
    for _ in range(MOST_STEPS):
        R = bound - np.diag(s)
        gap = (np.vdot(Y, R) + low @ s + high @ (1 - s)) / p
        target = gap / 3 * max(0.05, 1 - size)
        inverse = flush_tiny(inverse_from(factor))
        right = 1 - target * (np.diag(inverse) + 1 / (1 - s) - 1 / s)
        step = newton_step(Y * inverse, low / s + high / (1 - s), right)
        if gap < GAP or step is None:
            break
        pushed = (Y * step) @ inverse
        step_Y = target * inverse - Y + (pushed + pushed.T) / 2
        step_low = (target - low * step) / s - low
        step_high = (target + high * step) / (1 - s) - high

        primal = _step_size(
            R, -np.diag(step), min(longest_step(s, step), longest_step(1 - s, -step))
        )
        dual = _step_size(
            Y, step_Y, min(longest_step(low, step_low), longest_step(high, step_high))
        )
        trial, size = cholesky(bound - np.diag(s + primal * step)), min(primal, dual)
        if trial is None or size == 0:
            break
        s, factor = s + primal * step, trial
        Y, low, high = (
            flush_tiny(Y + dual * step_Y),
            low + dual * step_low,
            high + dual * step_high,
        )
    if gap > WIDEST_GAP:
        raise ValueError("The SDP diagonal did not converge. Shrink the covariance a little.")
    return s


def feasible_start(bound: Floats) -> tuple[Floats, Floats]:
    """A strictly feasible s, in proportion to each variable's variance given the others."""
    s = 0.4 / np.diag(inverse_from(np.linalg.cholesky(bound)))
    while cholesky(bound - np.diag(1.2 * s)) is None:
        s /= 2
    return s, np.linalg.cholesky(bound - np.diag(s))


def newton_step(matrix: Floats, added_diagonal: Floats, right: Floats) -> Floats | None:
    """Newton's step, or None once rounding has made its equations singular."""
    matrix[np.diag_indices_from(matrix)] += added_diagonal
    factor = cholesky(matrix)
    return None if factor is None else cho_solve((factor, True), right, check_finite=False)


def longest_step(positive: Floats, step: Floats) -> float:
    """How far a positive vector can go along the step before an entry reaches zero."""
    return float(np.min(-positive[step < 0] / step[step < 0], initial=np.inf))


def _step_size(matrix: Floats, step: Floats, longest: float) -> float:
    """A step size of at most 1 that keeps well within `longest` and the positive definite cone."""
    sizes = min(1 / 0.9, longest) * 0.7 ** np.arange(100)
    return next((0.9 * size for size in sizes if cholesky(matrix + size * step) is not None), 0.0)
