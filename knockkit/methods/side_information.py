"""Side information: what is known about each variable beforehand, matched to the hypotheses."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats
from knockkit.base.checks import as_floats, counted, listing
from knockkit.design import Design
from knockkit.methods.base import Decision, Findings
from knockkit.methods.derandomized import AveragedEvalues
from knockkit.methods.draws import Problem


@dataclass(frozen=True, repr=False)
class SideInformation:
    """An immutable row of numbers for each variable, and the variables' names if any were given."""

    rows: tuple[tuple[float, ...], ...]
    names: tuple[Any, ...] | None

    @classmethod
    def of(cls, name: str, given: Any) -> "SideInformation":
        if isinstance(given, cls):
            return given
        given = pd.Series(given) if isinstance(given, dict) else given
        values = as_floats(name, given)
        if values.ndim not in (1, 2) or values.size == 0:
            raise ValueError(
                f"{name} must have an entry for each column of X; got the shape {values.shape}."
            )
        values = values.reshape(len(values), -1)
        named = isinstance(given, pd.Series | pd.DataFrame)
        names = given.index if named else pd.RangeIndex(len(values))
        if (not_finite := ~np.isfinite(values).all(axis=1)).any():
            raise ValueError(
                f"{name} is missing or infinite for {listing(names[not_finite])}. Fill those in."
            )
        if names.has_duplicates:
            repeated = listing(names[names.duplicated()].unique())
            raise ValueError(f"{name} has more than one entry for {repeated}. Keep one.")
        return cls(tuple(map(tuple, values.tolist())), tuple(names) if named else None)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Floats:
        return np.array(self.rows, dtype=dtype)

    def __repr__(self) -> str:
        length, width = len(self.rows), len(self.rows[0])
        return f"<{length} x {width} values>" if width > 1 else f"<{length} values>"

    def for_hypotheses(self, name: str, design: Design) -> Floats:
        """A row for each hypothesis: the mean over the user's columns that it covers."""
        values, tested = np.array(self), design.tested_as >= 0
        if self.names is None:
            self.check_length(name, len(design.names), "X")
            values = values[tested]
        else:
            place = {known: row for row, known in enumerate(self.names)}
            if absent := [column for column in design.names[tested] if column not in place]:
                raise ValueError(
                    f"{name} is matched to X's columns by name, and has no entry for "
                    f"{listing(absent)}. Add those, or pass an array to match by position."
                )
            values = values[[place[column] for column in design.names[tested]]]
        return pd.DataFrame(values).groupby(design.tested_as[tested]).mean().to_numpy()

    def check_length(self, name: str, columns: int, table: str) -> None:
        if len(self.rows) != columns:
            raise ValueError(
                f"{name} has {counted(len(self.rows), 'entry', 'entries')}, but {table} has "
                f"{counted(columns, 'column')}. Give one entry for each column."
            )


class WithSideInformation(AveragedEvalues):
    """What the two versions of Ren and Barber's (2024) Algorithm A.3 share."""

    _argument: ClassVar[str]
    _source = "Ren and Barber 2024, Theorem A.4"
    _fixed_x_source = "Barber and Candes 2015; the proof of Ren and Barber 2024, Theorem A.4"
    _also_assumed = ", and that the side information was fixed without a look at these data"

    def __post_init__(self) -> None:
        super().__post_init__()
        given = getattr(self, self._argument)
        object.__setattr__(self, self._argument, SideInformation.of(self._argument, given))

    def run(self, problem: Problem, fdr: float) -> Findings:
        name, design = self._argument, problem.design
        values = getattr(self, name).for_hypotheses(name, design)
        matched = replace(self, **{name: values})  # type: ignore[type-var]
        found = AveragedEvalues.run(matched, problem, fdr)
        if len(values) == np.sum(design.tested_as >= 0):
            return found
        return replace(found, notes=(*found.notes, f"A group has the mean of its members' {name}."))

    def _decide(self, W: Floats, fdr: float) -> Decision:
        getattr(self, self._argument).check_length(self._argument, W.shape[1], "W")
        return super()._decide(W, fdr)
