"""What a sampler can do. Those that do not derive from these classes go through `adapter`."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Indices, column_chunks

SamplerFunction = Callable[[Floats, int, np.random.Generator], ArrayLike]


class FittedSampler(ABC):
    """Knockoffs for one table.

    `assumption` must be true for them to be valid, and is worded to follow "provided that".
    `caveat` says why it holds only roughly, if so. `notes` are for the user. With `fixed_x` the
    guarantee cites the theorems for a fixed design.
    """

    assumption: str
    caveat: str
    notes: tuple[str, ...]
    fixed_x = False

    @abstractmethod
    def stack(self, rng: np.random.Generator) -> Floats:
        """A new float32 array, (copies + 1) x p x n: the originals, then each copy.

        All versions of a variable share one origin and unit, which suit single precision.
        """


class Sampler(ABC):
    """Only `fit` is needed. A `default_statistic` takes the place of `Lasso()`."""

    default_statistic: Any = None

    @abstractmethod
    def fit(self, X: Any, copies: int = 1) -> FittedSampler:
        """Do once all that the draws have in common."""

    def fit_groups(self, X: Any, members: list[Indices], copies: int) -> FittedSampler:
        """Knockoffs of single columns are valid for groups too, though harder to tell apart."""
        return self.fit(X, copies)

    def fill_gaps(self, X: Any) -> tuple[Any, "Sampler"]:
        """The user's table with what this sampler can fill in, and the sampler to go on with."""
        return X, self

    def most_copies(self, n: int, p: int) -> int:
        """A cap on the default method's copies."""
        return sys.maxsize

    def check_analysis(self, statistic: object, y: Floats) -> None:  # noqa: B027
        """Raise an error if this statistic or this y would void the guarantee."""

    @property
    def suits_any_analysis(self) -> bool:
        return type(self).check_analysis is Sampler.check_analysis

    @property
    def title(self) -> str:
        """How a message names it."""
        return f"a {type(self).__name__}"


def stack_versions(X: Floats, knockoffs: Floats) -> Floats:
    """`FittedSampler.stack` from X and its copies x n x p knockoffs, in X's own units."""
    stacked = np.empty((len(knockoffs) + 1, *X.shape[::-1]), dtype=np.float32)
    for columns in column_chunks(X):
        versions = np.concatenate([X[None, :, columns], knockoffs[:, :, columns]], dtype=float)
        versions -= versions.mean(axis=(0, 1))
        versions /= versions.std(axis=(0, 1))
        stacked[:, columns] = versions.transpose(0, 2, 1)
    return stacked
