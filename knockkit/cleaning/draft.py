"""A table on its way to a Design."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask
from knockkit.base.notes import Note, Problems, Refusal, Severity
from knockkit.cells.columns import Column
from knockkit.design.encoding import Encoded
from knockkit.design.hypotheses import Links
from knockkit.design.matrix import Limits
from knockkit.design.response import EncodedResponse, Response
from knockkit.design.roles import Roles


@dataclass
class Draft:
    """What the user gave, and what the steps have made of it. Each step changes it in place.

    `columns` holds the user's columns that are not plain numbers, by position. `response` is None
    if y was refused. `used`, `kept` and `times` mark the user's rows and columns. `encoded` and
    `y` exist once the steps that make them have run. The rest are as in a Design.
    """

    table: pd.DataFrame
    roles: Roles
    groups: Any
    family: str | None
    y_name: Any
    has_units: bool
    limits: Limits
    finds_sets: bool = False
    columns: dict[int, Column] = field(default_factory=dict)
    response: Response | None = None
    notes: list[str] = field(default_factory=list)
    problems: Problems = field(default_factory=Problems)
    caveats: list[str] = field(default_factory=list)
    links: Links = field(default_factory=list)
    near_duplicates: dict[tuple[int, int], str] = field(default_factory=dict)
    missing: dict[int, Mask] = field(default_factory=dict)
    encoded: Encoded = field(init=False)
    y: EncodedResponse = field(init=False)

    def __post_init__(self) -> None:
        self.names = self.table.columns
        self.used, self.kept = np.ones(len(self.table), dtype=bool), ~self.roles.aside
        self.times = np.zeros_like(self.kept)

    def column(self, j: int) -> Column:
        if j in self.columns:
            return self.columns[j]
        cells = self.table.iloc[:, j]
        return Column(cells.to_numpy(dtype=float, na_value=np.nan), stored=cells)

    def numbers(self, among: Mask) -> dict[int, Floats]:
        """The columns among these that are kept and hold numbers."""
        found = {j: self.column(j).numbers for j in np.flatnonzero(among & self.kept).tolist()}
        return {j: numbers for j, numbers in found.items() if numbers is not None}

    def labels(self) -> dict[int, pd.Categorical]:
        found = {j: column.labels for j, column in sorted(self.columns.items()) if self.kept[j]}
        return {j: labels for j, labels in found.items() if labels is not None}

    def quoted(self, positions: Indices | Mask | list[int]) -> list[str]:
        return [repr(name) for name in self.names[positions]]

    def refuse(self, positions: list[int], what: str, way_out: str) -> None:
        self.kept[positions] = False
        for j, name in zip(positions, self.names[positions], strict=True):
            which = "the covariate" if self.roles.adjusted[j] else "column"
            cause = f"X holds {what} in {which} {name!r}."
            self.problems.append(Refusal(cause, f"Leave it out, or {way_out}.", [name]))

    def leave_out(
        self, positions: list[int], what: str, way_out: str, severity: Severity = Severity.INFO
    ) -> None:
        """Leave out these columns with a note, but refuse a covariate, which is needed."""
        self.refuse([j for j in positions if self.roles.adjusted[j]], what, way_out)
        finding, remedy = (
            f"Left out, for holding {what}: {{}}.",
            f"To use such a column, {way_out}.",
        )
        gone = [j for j in positions if self.kept[j]]
        self.notes += Note(finding, remedy, severity).about(self.quoted(gone))
        self.kept[gone] = False
