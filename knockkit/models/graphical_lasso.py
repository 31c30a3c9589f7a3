"""The graphical lasso: a correlation matrix near the sample's, with a sparse inverse.

The objective is scikit-learn's, whose `graphical_lasso` is the tests' reference. That solver
copies a (p - 1) x (p - 1) matrix for every column; this one reads only the few rows whose
coefficients move, which makes thousands of columns affordable.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.compiled import compiled
from knockkit.base.linalg import flush_tiny

TOLERANCE = 1e-4
MOST_SWEEPS = 1000


def sparse_inverse_path(S: Floats, penalties: Iterable[float]) -> Iterator[Floats]:
    """The estimate at each of some falling penalties (Friedman, Hastie and Tibshirani 2008).

    A sweep keeps the estimate positive definite if it starts so, within the penalty of S in every
    entry. Moving the last solution straight toward S gives such a start.
    """
    estimate: Floats = np.eye(len(S))
    coefficients = np.zeros_like(S)
    for penalty in penalties:
        estimate = S + (estimate - S) * penalty / max(np.abs(estimate - S).max(), penalty)
        for _ in range(MOST_SWEEPS):
            if _sweep(S, estimate, coefficients, penalty) < TOLERANCE:
                break
        else:
            raise ValueError("The graphical lasso did not converge. Drop nearly equal columns.")
        yield flush_tiny(estimate)


@compiled
def _sweep(S: Floats, estimate: Floats, coefficients: Floats, penalty: float) -> float:
    """Refit each column by a lasso on the others, in place. Returns the greatest change."""
    p, moved = len(S), 0.0
    for j in range(p):
        b, fitted = coefficients[j], np.zeros(p)
        for row in np.flatnonzero(b):
            _add(fitted, b[row], estimate[row])
        for _ in range(MOST_SWEEPS):
            largest = 0.0
            for k in range(p):
                unpenalized = S[j, k] - fitted[k] + b[k]
                if k != j and (b[k] != 0 or abs(unpenalized) > penalty):
                    change = np.sign(unpenalized) * max(abs(unpenalized) - penalty, 0.0) - b[k]
                    b[k] += change
                    _add(fitted, change, estimate[k])
                    largest = max(largest, abs(change))
            if largest < TOLERANCE / 10:
                break
        fitted[j] = 1.0
        for k in range(p):
            moved = max(moved, abs(fitted[k] - estimate[j, k]))
            estimate[j, k] = estimate[k, j] = fitted[k]
    return moved


@compiled
def _add(total: Floats, weight: float, row: Floats) -> None:
    for k in range(len(total)):
        total[k] += weight * row[k]
