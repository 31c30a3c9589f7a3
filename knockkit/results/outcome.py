"""The contents of a result, which is all that its text, its plot and its files need."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd

from knockkit.base.arrays import Floats, Mask
from knockkit.base.notes import as_note
from knockkit.families import FAMILIES

EFFECTS = ["variable", "contrast", "effect", "effect_low", "effect_high"]


def false_coverage_rate(error_rate: str, level: float) -> float:
    """The share of the effects' intervals that may miss: the FDR's level, up to 0.5.

    A bound on the number of false discoveries implies no such share, so 0.1 is used then.
    """
    return min(level, 0.5) if error_rate == "fdr" else 0.1


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    table: pd.DataFrame
    statistics: Floats
    error_rate: str
    level: float
    method: Any
    guarantee: str
    notes: tuple[str, ...]
    seed: int
    family: str = "numeric"
    effects: pd.DataFrame = field(default_factory=partial(pd.DataFrame, columns=EFFECTS))
    effects_given: str = "the other variables"

    def __post_init__(self) -> None:
        object.__setattr__(self, "notes", tuple(map(as_note, self.notes)))

    @property
    def effect_name(self) -> str:
        """What an effect is for this family: a slope, or an odds, rate or hazard ratio."""
        return FAMILIES[self.family].effect_name

    @property
    def mask(self) -> Mask:
        """Whether each of X's columns is selected."""
        return self.table["selected"].to_numpy(copy=True)

    @property
    def selected(self) -> list[Any]:
        """The names of the selected columns, or their positions if X was an array."""
        return self.table.index[self.mask].tolist()

    @property
    def sets(self) -> list[list[Any]]:
        """Lists of columns, of which each holds at least one variable that matters.

        The data cannot say which, since the members stand in for each other. The sets are disjoint,
        hold no selected column, and come smallest first. The largest that there can be is the whole
        table. Only the default looks for them, and `guarantee` says what is promised about any that
        it finds. docs/sets.md has the method.
        """
        if "set" not in self.table:
            return []
        numbers = self.table["set"].to_numpy(dtype=int, na_value=0)
        return [self.table.index[numbers == k].tolist() for k in range(1, numbers.max() + 1)]
