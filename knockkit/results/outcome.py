"""The contents of a result, which is all that its text, its plot and its files need."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from knockkit.base.arrays import Floats, Mask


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

    @property
    def mask(self) -> Mask:
        """Whether each of X's columns is selected."""
        return self.table["selected"].to_numpy(copy=True)

    @property
    def selected(self) -> list[Any]:
        """The names of the selected columns, or their positions if X was an array."""
        return self.table.index[self.mask].tolist()
