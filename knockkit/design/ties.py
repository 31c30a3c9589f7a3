"""Linear ties, such as a total beside its parts. Given the rest, no member adds anything."""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats, Indices

# Shares of a column's variance that the other members leave: in an exact tie; in a rounded tie of
# two; and in a rounded tie of more, where to drop any member must multiply the share by CLIFF.
EXACT, PAIR, ROUNDED, CLIFF = 1e-9, 1e-3, 1e-2, 20
MOST_MEMBERS = 30


@dataclass(frozen=True)
class Tie:
    """Column `first` is, exactly or nearly, the `others` times `weights`, all standardized."""

    first: int
    others: Indices
    weights: Floats

    @property
    def members(self) -> Indices:
        return np.append(self.first, self.others)

    def among(self, columns: Indices) -> "Tie":
        return Tie(int(columns[self.first]), columns[self.others], self.weights)


def exact_ties(correlation: Floats) -> list[Tie]:
    """A tie for each column that is a combination of earlier ones, by Cholesky's factorization.

    >>> a, b, c = np.random.default_rng(0).standard_normal((3, 50))
    >>> [tie.members for tie in exact_ties(np.corrcoef([a, b, c, a + c]))]
    [array([3, 0, 2])]
    """
    factor, free = np.zeros_like(correlation), np.ones(len(correlation), dtype=bool)
    for j in range(len(correlation)):
        left = correlation[j:, j] - factor[j:, :j] @ factor[j, :j]
        free[j] = left[0] > EXACT
        if free[j]:
            factor[j:, j] = left / np.sqrt(left[0])
    if free.all():
        return []
    basis, inverse = np.flatnonzero(free), np.linalg.inv(factor[np.ix_(free, free)])
    weights = factor[np.ix_(~free, free)] @ inverse
    needed = weights**2 / np.sum(inverse**2, axis=0) > EXACT
    rows = zip(np.flatnonzero(~free).tolist(), weights, needed, strict=True)
    return [Tie(j, basis[some], row[some]) for j, row, some in rows if some.any()]


def rounded_ties(correlation: Floats, targets: Indices, most: float) -> list[Tie]:
    """For each target that has one, a tie that leaves no more than `most` of its variance."""
    ridge = EXACT * np.eye(len(correlation))
    left = 1 / np.diag(np.linalg.inv(correlation + ridge))
    ties = (_stepwise(correlation + ridge, j, most) for j in targets[left[targets] <= most])
    return [tie for tie in ties if tie is not None]


def _stepwise(correlation: Floats, j: int, most: float) -> Tie | None:
    """Add the columns that explain most of column j, then drop those that the tie can spare."""
    p = len(correlation)
    factor, own, shared = np.zeros((p, MOST_MEMBERS)), np.ones(p), correlation[j].copy()
    members: list[int] = []
    for step in range(min(MOST_MEMBERS, p - 1)):
        gain = shared**2 / np.maximum(own, EXACT)
        gain[[j, *members]] = -1
        k = int(gain.argmax())
        if own[j] <= most and gain[k] < own[j] / 4:
            break
        factor[:, step] = (correlation[k] - factor @ factor[k]) / np.sqrt(max(own[k], EXACT))
        own, shared = own - factor[:, step] ** 2, shared - factor[:, step] * factor[j, step]
        members.append(k)
    while members:
        inverse = np.linalg.inv(correlation[np.ix_(members, members)])
        weights = inverse @ correlation[members, j]
        left, loss = 1 - weights @ correlation[members, j], weights**2 / np.diag(inverse)
        if left > (most if len(members) > 1 else min(most, PAIR)):
            break
        if loss.min() >= (CLIFF - 1) * left:
            return Tie(int(j), np.array(members), weights)
        del members[loss.argmin()]
    return None
