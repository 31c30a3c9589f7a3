"""What the later steps know of the user's table."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask


@dataclass(frozen=True)
class Design:
    """Read-only numbers, ready for a sampler and a statistic, and what each column stands for.

    A hypothesis is about one of the user's columns, or about a group of them. It covers one or
    more columns of X.

    Attributes
    ----------
    y, classes
        Numbers or counts, and 0; or the codes 0, 1, ... of classes, ordered or not, and how many
        there are. A survival y is the dense rank of the time, from 1, and negated if censored.
    family, response_levels
        "numeric", "classes", "count", "ordinal" or "survival"; and the classes' names, by code.
    units
        Each row's unit, as 0, 1, ..., if rows may depend on each other. Otherwise None.
    comparisons
        For each column of X, the label that it marks and the baseline; or None for a number.
    columns, groups
        For each column of X, its name and the number of its hypothesis. A covariate has -1.
    origin
        For each column of X, the position of the user's column that it comes from.
    labels
        The name of each hypothesis.
    names, tested_as
        For each of the user's columns, its name and the number of its hypothesis, or -1.
    used
        Which of the user's rows are in X.
    caveats
        What the encoding did that no method's proof covers.
    missing
        For each column of X in which cells were filled in, those rows.
    times
        The columns of X that are covariates and tell the time.
    repeats
        If rows repeat one another and the user named no units, a code that each shares with its
        repeats. Otherwise None.
    for_own_sampler
        Whether the user gave a sampler, so that every row and column has kept its place.
    """

    X: Floats
    y: Floats
    classes: int
    columns: pd.Index
    groups: Indices
    origin: Indices
    labels: pd.Index
    names: pd.Index
    tested_as: Indices
    used: Mask
    notes: tuple[str, ...]
    caveats: tuple[str, ...] = ()
    family: str = "numeric"
    response_levels: tuple[str, ...] = ()
    units: Indices | None = None
    comparisons: tuple[tuple[str, str] | None, ...] = ()
    missing: dict[int, Mask] = field(default_factory=dict)
    times: tuple[int, ...] = ()
    repeats: Indices | None = None
    for_own_sampler: bool = True

    @property
    def members(self) -> list[Indices]:
        """The columns of X that each hypothesis covers."""
        order = np.argsort(self.groups, kind="stable")
        return np.split(order, np.searchsorted(self.groups[order], range(len(self.labels))))[1:]

    @cached_property
    def contrasts(self) -> tuple[str, ...]:
        """What each column's coefficient compares: "fibre vs dsl", or "" for a number."""
        return tuple(" vs ".join(pair or ()) for pair in self.comparisons)

    @property
    def is_covariate(self) -> Mask:
        """Whether each of the user's columns is adjusted for."""
        return np.isin(np.arange(len(self.names)), self.origin[self.groups < 0])

    @property
    def is_plain(self) -> bool:
        """Whether hypothesis j is about column j of X and no other, for every column."""
        return np.array_equal(self.groups, np.arange(self.X.shape[1]))
