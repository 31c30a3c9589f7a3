"""The diagonal of minimum variance-based reconstructability (Spector and Janson 2022)."""

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.linalg import cholesky, flush_tiny, inverse_from
from knockkit.samplers.newton import MOST_STEPS, feasible_start, longest_step, newton_step


def mvr(correlation: Floats, copies: int) -> Floats:
    """Minimise the trace of the inverse covariance of all versions, by Newton's method.

    With k copies and A = ((k + 1)/k Sigma - diag(s))^-1, that trace is k sum(1 / s) + tr(A) / k.
    The gradient of tr(A) is diag(A^2), and its Hessian is 2 A times A^2, entry by entry.
    """
    bound = (copies + 1) / copies * correlation

    def trace(s: Floats, A: Floats) -> float:
        return copies * np.sum(1 / s) + np.trace(A) / copies

    s, factor = feasible_start(bound)
    A = flush_tiny(inverse_from(factor))
    for _ in range(MOST_STEPS):
        squared = flush_tiny(A @ A)
        descent = copies / s**2 - np.diag(squared) / copies
        step = newton_step(2 * A * squared / copies, 2 * copies / s**3, descent)
        if step is None:
            break
        gain, value = descent @ step, trace(s, A)
        for size in min(1.0, 0.9 * longest_step(s, step)) * 0.5 ** np.arange(30):
            if (trial := cholesky(bound - np.diag(s + size * step))) is not None:
                inverse = flush_tiny(inverse_from(trial))
                # Near the optimum the gain would be lost in rounding.
                close = gain < 1e-6 * value
                if close or trace(s + size * step, inverse) <= value - 0.1 * size * gain:
                    s, A = s + size * step, inverse
                    break
        if np.abs(step / s).max() < 1e-4:
            return s
    raise ValueError("The MVR diagonal did not converge. Shrink the covariance a little.")
