"""A table's shape and size, and the checks that a matrix of numbers must pass."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats
from knockkit.base.checks import columns_named, listing, row_named
from knockkit.base.notes import Refusal
from knockkit.cells.columns import is_real
from knockkit.design.frames import as_pandas

FEWEST_ROWS = 10
MOST_ROWS = 10_000_000
# The most columns for any step that compares all pairs of them.
MOST_SQUARED = 20_000


class Limits(NamedTuple):
    """The largest table that `whom`, a kind of sampler, takes. `way_out` ends the remedy."""

    columns: int
    cells: int
    whom: str
    way_out: str


DEFAULT_LIMITS = Limits(1_000_000, 500_000_000, "the default sampler", ", or {blocks}.")
OWN_SAMPLER_LIMITS = Limits(2_000_000, 4_000_000_000, "any sampler", ".")


def check_table(X: Any) -> tuple[Floats, pd.Index]:
    """X as a read-only matrix, and its columns' names. A float array is not copied."""
    table = as_table(X)
    if (text := ~holds_numbers(table)).any():
        raise ValueError(
            f"X holds something other than numbers in {columns_named(table.columns[text])}. "
            "Correct or encode those values, or leave the column out."
        )
    values = as_matrix(table)
    check_values(values, table.columns, table.index)
    return read_only(values), table.columns


def as_table(X: Any) -> pd.DataFrame:
    """X with names for its rows and columns. It shares an array's memory."""
    X = as_pandas(X)
    if hasattr(X, "toarray") and not isinstance(X, pd.DataFrame):
        raise ValueError("X is sparse, and knockoffs are dense. Pass X.toarray().")
    if len(shape := np.shape(X)) != 2:
        raise ValueError(
            "X must be a table with a row for each observation and a column for each variable; "
            f"got the shape {shape}."
        )
    n, p = shape
    if n < FEWEST_ROWS or p == 0:
        raise ValueError(f"X needs at least {FEWEST_ROWS} rows and a column; got {n} x {p}.")
    if not isinstance(X, pd.DataFrame):
        X = pd.DataFrame(X, copy=False)
        X.columns = pd.RangeIndex(p)
    if X.columns.has_duplicates:
        repeated = listing(X.columns[X.columns.duplicated()].unique())
        raise ValueError(f"X has more than one column named {repeated}. Rename them.")
    # Before pandas 3, inferring copies even the columns that it leaves alone.
    return X.infer_objects() if np.dtype(object) in set(X.dtypes) else X


def along_rows(name: str, values: Any, X: Any, rows: pd.Index) -> pd.Series:
    """One value for each of X's rows. Two pandas objects must agree on their index."""
    labelled = isinstance(X, pd.DataFrame) and isinstance(values, pd.Series | pd.DataFrame)
    values = as_pandas(values)
    if np.ndim(values) == 2 and np.shape(values)[1] == 1:
        values = pd.DataFrame(values).iloc[:, 0]
    if np.ndim(values) != 1:
        raise ValueError(
            f"{name} must hold one value for each row; got the shape {np.shape(values)}."
        )
    values = pd.Series(values).infer_objects()
    if len(values) != len(rows):
        raise ValueError(
            f"X has {len(rows)} rows but {name} has {len(values)} values. "
            f"Give one value of {name} for each row."
        )
    if labelled and not rows.equals(values.index):
        raise ValueError(
            f"X and {name} have different indexes, so their rows may not match. Pass "
            f"{name}.loc[X.index] to match by label, or {name}.to_numpy() to match by position."
        )
    return values.set_axis(rows)


def check_size(n: int, p: int, limits: Limits, when: str = "") -> None:
    sample = "Use a random sample of the rows"
    if n > MOST_ROWS:
        raise Refusal(f"X has {n:,} rows, and the limit is {MOST_ROWS:,}.", f"{sample}.")
    if p > limits.columns:
        raise Refusal(
            f"X has {p:,} columns{when}, and the limit is {limits.columns:,} with {limits.whom}.",
            "Keep one of each set of {similar}" + limits.way_out,
        )
    if n * p > limits.cells:
        raise Refusal(
            f"X has {n:,} x {p:,} cells{when}, or {8 * n * p / 1e9:.1f} GB in double precision, "
            f"and the limit is {8 * limits.cells / 1e9:g} GB with {limits.whom}.",
            sample + limits.way_out,
        )


def check_squared(p: int) -> None:
    """Refuse a table too wide for knockoffs from the default sampler."""
    if p > MOST_SQUARED:
        raise ValueError(
            f"X has {p:,} columns, and knockoffs from the default sampler take {MOST_SQUARED:,}. "
            "Leave out method and statistic; or pass sampler=Gaussian(blocks=labels), which forms "
            "no p x p matrix; or keep one column of each cluster that cluster_columns finds."
        )


def holds_numbers(table: pd.DataFrame) -> np.ndarray:
    dtypes = table.dtypes.tolist()
    real = {dtype: is_real(dtype) for dtype in set(dtypes)}
    return np.array([real[dtype] for dtype in dtypes])


def as_matrix(numbers: pd.DataFrame) -> Floats:
    """The table as a matrix, in single precision where that is exact. Floats are not copied."""
    dtypes = set(numbers.dtypes.tolist())
    exact_in_single = all(getattr(dtype, "char", "d") in "f?bBhH" for dtype in dtypes)
    precision = np.float32 if exact_in_single else np.float64
    if dtypes == {np.dtype(precision)}:
        return numbers.to_numpy()
    return np.asfortranarray(numbers.to_numpy(dtype=precision, na_value=np.nan))


def check_values(X: Floats, names: pd.Index, rows: pd.Index) -> None:
    """Refuse missing and infinite values, and constants."""
    least, greatest = X.min(axis=0), X.max(axis=0)
    if (broken := ~(np.isfinite(least) & np.isfinite(greatest))).any():
        first = np.flatnonzero(~np.isfinite(X[:, broken.argmax()]))[0]
        raise ValueError(
            f"X has missing or infinite values in {columns_named(names[broken])} "
            f"(the first in {row_named(rows, first)}). Drop or fill them first."
        )
    if (constant := least == greatest).any():
        raise ValueError(
            f"X is constant in {columns_named(names[constant])}. "
            "A constant tells nothing about y: leave it out."
        )


def check_magnitudes(X: Floats, names: pd.Index) -> None:
    """Refuse numbers whose squares would overflow or vanish."""
    size = np.fmax(np.fmax.reduce(X, axis=0), -np.fmin.reduce(X, axis=0)).astype(float)
    if (extreme := (size > 1e100) | (size < 1e-100)).any():
        raise Refusal(
            f"X has numbers over 1e100, or only ones under 1e-100, in "
            f"{columns_named(names[extreme])}. Correct them, or change their unit.",
            columns=names[extreme],
        )


def read_only(values: Floats) -> Floats:
    view = values.view()
    view.flags.writeable = False
    return view
