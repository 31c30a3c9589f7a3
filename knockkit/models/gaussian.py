"""The Gaussian law of X's rows, known or estimated, as independent blocks of columns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Indices, column_chunks
from knockkit.base.checks import check_count, for_each_column
from knockkit.base.linalg import flush_tiny
from knockkit.models.covariance import (
    as_correlation,
    as_square,
    estimate_block,
    labelled_blocks,
    named_places,
)


@dataclass(frozen=True)
class GaussianModel:
    """The law of some columns, which are independent of all the others."""

    columns: Indices
    mean: Floats
    spread: Floats
    correlation: Floats
    estimate: str | None

    def standardized(self, X: Floats) -> Floats:
        return (X[:, self.columns] - self.mean) / self.spread


class GaussianRows:
    """The law of X for knockoffs and for randomization tests. `Gaussian` documents the fields."""

    covariance: Any
    mean: ArrayLike | None
    blocks: ArrayLike | None
    factors: int | str | None = None

    def __post_init__(self) -> None:
        if isinstance(self.covariance, str | type):
            raise TypeError(
                "covariance must be a matrix, or an estimator object such as "
                f"sklearn.covariance.LedoitWolf(); got {self.covariance!r}."
            )
        if self.blocks is not None and self._is_known:
            raise ValueError(
                "blocks is for an estimated covariance. "
                "Give a known one in blocks as covariance=[first, second, ...]."
            )
        if self.factors is not None:
            if self.factors != "auto":
                check_count('factors, unless it is "auto",', self.factors)
            if any(part is not None for part in (self.covariance, self.mean, self.blocks)):
                raise ValueError(
                    "factors estimates the whole law of X. Leave out covariance, mean and blocks."
                )

    def refuse_factors(self) -> None:
        if self.factors is not None:
            raise ValueError(
                "factors is for knockoff methods such as Derandomized(). Leave it out of a "
                "randomization test, or leave method out."
            )

    def models(self, X: Floats, names: pd.Index) -> Iterator[GaussianModel]:
        """The law of each independent block of a checked table, one block at a time."""
        self.refuse_factors()
        mean = X.mean(axis=0, dtype=float)
        if self.mean is not None:
            mean = for_each_column("mean", self.mean, names)
        if self._is_known:
            for columns, covariance in self._known_blocks(names):
                correlation, spread = as_correlation("covariance", covariance)
                yield GaussianModel(columns, mean[columns], spread, flush_tiny(correlation), None)
            return
        units = np.concatenate([X[:, part].std(axis=0, dtype=float) for part in column_chunks(X)])
        for columns in labelled_blocks(self.blocks, names):
            covariance, name = estimate_block(X, names, columns, self.covariance)
            correlation, spread = as_correlation("The estimated covariance", covariance)
            spread *= units[columns]
            yield GaussianModel(columns, mean[columns], spread, flush_tiny(correlation), name)

    def describe(self, estimates: set[str | None]) -> tuple[str, str]:
        """The assumption that this model makes of X, and the caveat if it was estimated."""
        assumption = "the rows of X are independent and Gaussian with the "
        if self._is_known:
            return assumption + "covariance given", ""
        used = " and ".join(sorted(filter(None, estimates)))
        within = "" if self.blocks is None else " within blocks"
        return assumption + "covariance used", (
            f"That covariance was estimated from X ({used}{within}), "
            "so the bound is approximate here: nothing is proved for an estimate."
        )

    @property
    def _is_known(self) -> bool:
        return self.covariance is not None and not hasattr(self.covariance, "fit")

    def _known_blocks(self, names: pd.Index) -> Iterator[tuple[Indices, Floats]]:
        given, p = self.covariance, len(names)
        in_blocks = isinstance(given, list | tuple) and len(given) and np.ndim(given[0]) == 2
        parts, places = named_places("covariance", list(given) if in_blocks else [given], names)
        matrices = [as_square("covariance", part) for part in parts]
        sizes = [len(matrix) for matrix in matrices]
        if sum(sizes) != p:
            raise ValueError(
                f"covariance must be {p} x {p}, as X has {p} columns; "
                f"it covers {sum(sizes)} x {sum(sizes)}."
            )
        owned = np.split(np.arange(p) if places is None else places, np.cumsum(sizes)[:-1])
        for matrix, columns in zip(matrices, owned, strict=True):
            if (np.diff(columns) < 0).any():
                matrix, columns = matrix[np.ix_(*[np.argsort(columns)] * 2)], np.sort(columns)
            # A diagonal covariance is cut into small blocks, which saves time and changes no s.
            width = 64 if np.count_nonzero(matrix) == len(matrix) else len(matrix)
            for first in range(0, len(matrix), width):
                part = matrix[first : first + width, first : first + width]
                yield columns[first : first + width], part
