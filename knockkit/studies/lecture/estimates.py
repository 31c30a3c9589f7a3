"""Means over replicates, their Monte Carlo errors, and the check of a proved bound."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pandas.api.typing import SeriesGroupBy
from scipy.special import ndtr, stdtrit

from knockkit.base.checks import as_vector
from knockkit.studies.lecture import attribution

FEWEST_REPLICATES = 5
THREE_ERRORS = float(2 * ndtr(-3))


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error, from `replicates` independent replicates."""

    value: float
    standard_error: float
    replicates: int
    is_share: bool = False

    @classmethod
    def of(cls, values: ArrayLike) -> "Estimate":
        """The mean of independent values, one for each replicate. Booleans give a share."""
        numbers = as_vector("The replicates' values", values)
        n = len(numbers)
        if n == 0 or not np.isfinite(numbers).all():
            raise ValueError("An estimate needs at least one replicate, and finite values.")
        error = numbers.std(ddof=1) / np.sqrt(n) if n > 1 else np.nan
        return cls(float(numbers.mean()), float(error), n, np.asarray(values).dtype == bool)

    def interval(self, miss: float = 0.05) -> tuple[float, float]:
        """Student's interval, or Clopper and Pearson's for a share.

        Equal values do not show that there is no spread: an outcome with a chance of about
        3 / replicates could have been missed, and is allowed to differ by 1.
        """
        n = self.replicates
        if n < FEWEST_REPLICATES:
            return -np.inf, np.inf
        if self.is_share:
            from scipy.stats import binomtest

            low, high = binomtest(round(self.value * n), n).proportion_ci(1 - miss)
            return float(low), float(high)
        radius = -stdtrit(n - 1, miss / 2) * self.standard_error
        if self.standard_error <= 1e-14 * abs(self.value):
            radius = -np.log(miss) / n
        return self.value - radius, self.value + radius


def as_estimates(values: Any) -> list[Estimate]:
    """One estimate from an array, or one for each group of a pandas groupby."""
    if isinstance(values, SeriesGroupBy):
        return [Estimate.of(group) for _, group in values]
    if isinstance(values, list) and values and all(isinstance(v, Estimate) for v in values):
        return values
    return [values if isinstance(values, Estimate) else Estimate.of(values)]


def summarize(table: pd.DataFrame, by: str | Sequence[str], *columns: str) -> pd.DataFrame:
    """Each column's mean in each group, and its Monte Carlo standard error as `<column>_se`.

    >>> table = pd.DataFrame({"n": [1, 1, 2, 2], "power": [0.2, 0.4, 0.8, 0.8]})
    >>> summarize(table, "n", "power")  # doctest: +NORMALIZE_WHITESPACE
       power  power_se
    n
    1    0.3       0.1
    2    0.8       0.0
    """
    keys = [by] if isinstance(by, str) else list(by)
    if not columns:
        numeric = table.select_dtypes(["number", "bool"])
        columns = tuple(name for name in numeric if name not in (*keys, "replicate"))
    wanted: dict[str, tuple[str, str]] = {}
    for name in columns:
        wanted |= {name: (name, "mean"), f"{name}_se": (name, "sem")}
    return table.groupby(keys, sort=False, dropna=False).agg(**wanted)


def assert_at_most(values: Any, bound: float, what: str = "the mean") -> None:
    """Fail if a mean lies over a proved bound by more than three standard errors.

    With several groups the allowance grows, so that a true bound fails as rarely as with one.
    """
    estimates = as_estimates(values)
    for estimate in estimates:
        if estimate.interval(THREE_ERRORS / len(estimates))[0] > bound:
            raise AssertionError(
                f"{what} is {estimate.value:.3g} (standard error {estimate.standard_error:.2g}), "
                f"over the bound of {bound:.3g}"
            )


@contextmanager
def must_fail() -> Iterator[None]:
    """Around a check on a counter-example: show that it fails, and stop if it does not.

    The check is always this run's. Beside a record's figures, the message has the record's numbers.

    >>> with must_fail():
    ...     assert 2 < 1, "2 is not less than 1"
    The check fails, as it should: 2 is not less than 1
    """
    try:
        yield
    except AssertionError as error:
        message = attribution.current.quote(str(error)) if attribution.current else str(error)
        where = "" if message == str(error) else " (with the record's numbers)"
        print(f"The check fails, as it should{where}: {message}".rstrip(": "))
    else:
        raise AssertionError(
            "The check passed on a counter-example, so it shows nothing. If it rests on a "
            "simulation, these parameters give it too few replicates: raise their number."
        )
