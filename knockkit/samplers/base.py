"""The interface of a sampler. `adapter` wraps functions and other objects in it."""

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
    """The base of all samplers. A subclass needs only `fit`.

    Its `default_statistic`, if it has one, takes the place of `Lasso()`. So does a statistic that
    shares the credit between very similar columns, if the sampler `needs_shared_credit`.
    """

    default_statistic: Any = None

    @property
    def needs_shared_credit(self) -> bool:
        return False

    @abstractmethod
    def fit(self, X: Any, copies: int = 1) -> FittedSampler:
        """Compute what all draws for this table share, and return the object that draws."""

    def fit_groups(self, X: Any, members: list[Indices], copies: int) -> FittedSampler:
        """Fit for groups of columns. Ordinary knockoffs are valid for groups, with less power."""
        return self.fit(X, copies)

    def fill_gaps(self, X: Any) -> tuple[Any, "Sampler"]:
        """Fill in missing values, if this sampler can. Returns the table and the sampler to use."""
        return X, self

    def most_copies(self, n: int, p: int) -> int:
        """The most copies that the default method may ask for, on an n x p table."""
        return sys.maxsize

    def check_analysis(self, statistic: object, y: Floats) -> None:  # noqa: B027
        """Raise an error if this statistic or this y would void the guarantee."""

    @property
    def suits_any_analysis(self) -> bool:
        """Whether the knockoffs are valid for any statistic and any y, as model-X ones are."""
        return type(self).check_analysis is Sampler.check_analysis

    @property
    def title(self) -> str:
        """The sampler's name in an error message."""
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
