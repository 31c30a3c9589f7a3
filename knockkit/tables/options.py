"""What a user may say about a file, and what a reader gives back."""

from dataclasses import dataclass, field

import pandas as pd

from knockkit.tables.missing import Gaps


@dataclass(frozen=True)
class Options:
    """The arguments of `read_table`. `keys` is how many of the first columns may name the rows."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    gaps: Gaps = field(default_factory=Gaps)
    header: bool = True
    transpose: bool = False
    keys: int = 0


@dataclass(frozen=True)
class Loaded:
    """A table, and the columns that may name its rows, as they are spelt: 007 is not 7.

    A key with no heading has the name "".
    """

    table: pd.DataFrame
    keys: list[tuple[str, list[str]]]
