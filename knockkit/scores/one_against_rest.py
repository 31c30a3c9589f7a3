"""A statistic for two classes, made to serve more."""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.scores.statistic import Statistic, score


@dataclass(frozen=True)
class OneAgainstRest:
    """The sum, over y's classes, of each column's importance for that class against the rest."""

    statistic: Statistic

    @property
    def negligible(self) -> float:
        return getattr(self.statistic, "negligible", 0)

    def __call__(self, Z: Floats, y: Floats, rng: np.random.Generator) -> Floats:
        return np.sum([score(self.statistic, Z, one, rng)[0] for one in indicators(y)], axis=0)


def indicators(y: Floats) -> Floats:
    """A row of zeros and ones for each class."""
    return (np.unique(y)[:, None] == y).astype(float)
