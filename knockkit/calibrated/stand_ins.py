"""The candidates for a set: a variable and those that best stand in for it. Nothing here sees y."""

from collections.abc import Iterator
from functools import reduce
from itertools import islice

import numpy as np

from knockkit.calibrated.columns import Columns
from knockkit.calibrated.constants import SET_GAIN, SET_SIZES

# A hypothesis, and j's 1 - R^2 on the others once it and the earlier ones are left out.
Step = tuple[int, float]


def nested_sets(table: Columns, j: int) -> list[tuple[int, ...]]:
    """Nested sets that start with j. Each leaves j more residual variance, given those outside.

    A set omits its last members if they add little to that variance. No set is the whole table.
    """
    steps = _by_correlation(table, j) if table.inverse is None else _by_regression(table, j)
    most = min(SET_SIZES[-1], len(table.design.labels) - 1)
    order, free = zip(*islice(steps, max(most, 1)), strict=True)
    sizes = [1]
    for limit in SET_SIZES:
        reached = max(free[:limit])
        if reached >= SET_GAIN * free[sizes[-1] - 1]:
            sizes.append(1 + int(np.argmax(np.array(free) > reached / np.sqrt(SET_GAIN))))
    return [order[:size] for size in sizes[1:]]


def _by_regression(table: Columns, j: int) -> Iterator[Step]:
    """Drop the predictors from the regression of j on all others, the most useful one first.

    With P the inverse of the Gram matrix, j's residual sum of squares is 1 / P_jj. Dropping column
    k subtracts P_jk^2 / P_kk from P_jj. P is stored as the table's inverse minus F'F.
    """
    assert table.inverse is not None
    groups, own = table.design.groups, table.of(j)
    rows, diagonal = table.inverse[own], table.inverse.diagonal().copy()
    F, available, k = np.empty((0, table.p)), (groups >= 0) & (groups != j), j
    while True:
        free = float(np.mean(1 / np.abs(np.linalg.eigvalsh(rows[:, own])))) / table.n
        yield k, free
        if free * SET_GAIN > 1 or not available.any():
            return
        if diagonal[available].min() < 1 / table.n / 2:  # P_kk >= 1 / n, but for rounding errors.
            return
        use = np.sum(rows**2, axis=0) / np.where(available, diagonal, 1)
        k = int(groups[np.argmax(np.where(available, use, -1))])
        for column in np.flatnonzero(groups == k):
            row = table.inverse[column] - F[:, column] @ F
            row /= np.sqrt(max(row[column], 1 / table.n))
            F, available[column] = np.vstack([F, row]), False
            rows, diagonal = rows - np.outer(row[own], row), diagonal - row**2


def _by_correlation(table: Columns, j: int) -> Iterator[Step]:
    """Order the hypotheses by their correlation r with j, if the rows are too few to regress.

    Each comes with 1 - r^2 of the next one, which approximates j's residual variance.
    """
    groups, m = table.design.groups, len(table.design.labels)
    largest = reduce(np.maximum, (np.abs(table.Z[:, own] @ table.Z) for own in table.of(j)))
    closeness = np.zeros(m + 1)  # The last place takes the covariates, whose hypothesis is -1.
    np.maximum.at(closeness, groups, (largest.astype(float) / table.n) ** 2)
    closeness[j] = np.inf
    order = np.argsort(-closeness[:m], kind="stable")[: SET_SIZES[-1] + 1]
    free = np.maximum(1 - np.append(closeness[order[1:]], 0), 1e-6)
    return zip(order.tolist(), free.tolist(), strict=True)
