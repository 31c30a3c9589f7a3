"""The result of `rehearse`."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats
from knockkit.base.checks import counted
from knockkit.base.seeds import stream
from knockkit.results.formatting import label
from knockkit.results.markup import render
from knockkit.results.text import wrapped

if TYPE_CHECKING:
    from matplotlib.figure import Figure

POWER = 0.8
RESAMPLES = 500
# An error rate is flagged if it exceeds the level by this many standard errors. If the true rates
# equal the level, that happens for one of the three shapes about 2% of the time.
STANDARD_ERRORS = 2.5
SHAPES = (
    "A straight response is linear in the planted variables, and a curved one follows a parabola "
    "in each. An uneven one is linear, but the spread of its noise grows eightfold from the lowest "
    "to the highest values of one planted variable."
)
SMALLEST = (
    f"The smallest effect is where the power in the second table rises to {POWER:.0%} and stays "
    "there, on a straight line between two of the planted sizes."
)
LIMIT = "This measures planted responses only: yours may depend on the columns in other ways."


@dataclass(frozen=True, eq=False, repr=False)
class Rehearsal:
    """How an analysis fared on planted responses, whose truth is known.

    Print it, or show it in a notebook, to read the error rate and the power.

    Attributes
    ----------
    analyses : pandas.DataFrame
        A row for each ``shape`` of response and each ``replicate``, with its number of
        ``discoveries`` and how many of them were ``false``.
    effects : pandas.DataFrame
        A row for each planted effect, with its ``size`` and whether it was ``found``.
    method : object
        The method that was rehearsed.
    error_rate : {"fdr", "pfer"}
        The error rate that the method bounds.
    level : float
        The bound on that error rate.
    scale : str
        What an effect's size measures, for one standard deviation of a variable.
    seed : int
        Pass it as ``rng`` to repeat the rehearsal.

    See Also
    --------
    rehearse : Returns a Rehearsal.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).standard_normal((100, 6))
    >>> rehearsal = kk.rehearse(X, replicates=6, rng=0)
    >>> len(rehearsal.analyses), rehearsal.power.columns.tolist()
    (18, ['power', 'power_se'])
    """

    analyses: pd.DataFrame
    effects: pd.DataFrame
    method: Any
    error_rate: str
    level: float
    scale: str
    seed: int

    @property
    def fdr(self) -> float:
        """The false discovery rate over all shapes."""
        return float(self.table["fdr"].mean())

    @property
    def fdr_se(self) -> float:
        """The standard error of `fdr`."""
        return float(np.linalg.norm(self.table["fdr_se"]) / len(self.table))

    @cached_property
    def table(self) -> pd.DataFrame:
        """For each shape: `fdr`, `pfer` and `smallest_effect`, each with its standard error.

        The smallest effect is the size above which the interpolated power stays at 80% or more. It
        is infinite if the power at the largest planted size is less than that.
        """
        runs, rows = self.analyses, {}
        for shape, own in runs.groupby("shape", sort=False):
            share = own["false"] / np.maximum(own["discoveries"], 1)
            sizes, power = self._resampled_power(shape)
            smallest = np.array([_crossing(sizes, curve) for curve in power])
            low, high = np.quantile(smallest[1:], [0.16, 0.84], method="nearest")
            rows[shape] = {
                "fdr": share.mean(),
                "fdr_se": share.sem(),
                "pfer": own["false"].mean(),
                "pfer_se": own["false"].sem(),
                "smallest_effect": smallest[0],
                "smallest_effect_se": (high - low) / 2 if high < np.inf else np.nan,
            }
        return pd.DataFrame(rows).T.rename_axis("shape")

    @cached_property
    def power(self) -> pd.DataFrame:
        """For each shape and size: the share of effects that were found, and its standard error."""
        parts = {}
        for shape in self.table.index:
            sizes, power = self._resampled_power(shape)
            # Where all or none were found, a bootstrap would claim certainty.
            least = 1 / (2 + self.effects.groupby(["shape", "size"]).size()[shape].to_numpy())
            columns = {"power": power[0], "power_se": np.fmax(np.nanstd(power[1:], axis=0), least)}
            parts[shape] = pd.DataFrame(columns, pd.Index(sizes, name="size"))
        return pd.concat(parts, names=["shape"])

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the error rate and the power, each with one standard error either way.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            An empty figure to draw in. By default a new one is made.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that was drawn in.
        """
        from knockkit.results.rehearsal_plot import plot_rehearsal

        rates = self.table[[self.error_rate, f"{self.error_rate}_se"]]
        return plot_rehearsal(rates, self.level, self.power, POWER, self.scale, figure)

    def __repr__(self) -> str:
        parts = [f"{self._headline()}\n{self._settings()}"]
        parts += [wrapped(text, "!! ") for text in self._warnings()]
        parts += [rows.to_string(index=False) for rows in self._shown()]
        return "\n\n".join([*parts, *map(wrapped, self._explanation())])

    def _repr_html_(self) -> str:
        return render("rehearsal", **self._parts())

    def _parts(self) -> dict[str, Any]:
        """What the template shows, in a notebook and in a report."""
        return {
            "headline": self._headline(),
            "settings": self._settings(),
            "warnings": self._warnings(),
            "tables": self._shown(),
            "explanation": self._explanation(),
        }

    def _resampled_power(self, shape: Any) -> tuple[Floats, Floats]:
        """The effect sizes, and a matrix of powers with a column for each size.

        Row 0 is the estimate. Each further row is from a bootstrap sample of whole analyses.
        """
        own = self.effects[self.effects["shape"] == shape].groupby(["replicate", "size"])["found"]
        found, planted = (part.unstack(fill_value=0) for part in (own.sum(), own.size()))
        count = len(found)
        weights = stream(self.seed, 2).multinomial(count, np.full(count, 1 / count), RESAMPLES)
        weights = np.vstack([np.ones(count), weights])
        with np.errstate(invalid="ignore"):
            power = weights @ found.to_numpy(float) / (weights @ planted.to_numpy(float))
        return found.columns.to_numpy(float), power

    def _headline(self) -> str:
        rate, se = self.table[self.error_rate], self.table[f"{self.error_rate}_se"]
        measured = _with_error(rate.mean(), np.linalg.norm(se) / len(se), ".3f")
        return (
            f"Rehearsal at {self.error_rate}={self.level:g}: the {self.error_rate.upper()} was "
            f"{measured} over {len(self.analyses)} planted responses"
        )

    def _settings(self) -> str:
        effects = counted(len(self.effects) // len(self.analyses), "effect")
        return label(f"{self.method!r}, {effects} in each, seed {self.seed}")

    def _warnings(self) -> list[str]:
        rate, se = self.table[self.error_rate], self.table[f"{self.error_rate}_se"]
        failed = rate.index[rate > self.level + STANDARD_ERRORS * se]
        warning = (
            f"Warning: The level was exceeded beyond chance for {' and '.join(failed)} responses. "
            "If yours may be like them, take its discoveries as leads, or rehearse another method."
        )
        return [warning] if len(failed) else []

    def _shown(self) -> list[pd.DataFrame]:
        table, rate = self.table, self.error_rate
        rates = zip(table[rate], table[f"{rate}_se"], strict=True)
        summary = {
            "response": table.index,
            rate.upper(): [_with_error(*pair, ".3f") for pair in rates],
            f"smallest effect found with {POWER:.0%} power": list(map(self._smallest, table.index)),
        }
        power = {"effect": [f"{size:g}" for size in self.power.index.unique("size")]}
        for shape in table.index:
            pairs = self.power.loc[shape].to_numpy()
            power[f"power, {shape}"] = [f"{_as_power(share)} ({se:.2f})" for share, se in pairs]
        return [pd.DataFrame(summary), pd.DataFrame(power)]

    def _smallest(self, shape: Any) -> str:
        """The smallest effect as text, worded so that it agrees with the table of powers."""
        size, se = self.table.loc[shape, ["smallest_effect", "smallest_effect_se"]]
        power = self.power.loc[shape, "power"]
        enough = power.index[power >= POWER]
        if enough.empty:
            return f"above {power.index[-1]:g}, if any"
        if len(enough) == len(power):
            return f"{enough[0]:g} or less"
        if size == np.inf:
            return f"{enough[0]:g}, but not {power.index[-1]:g}"
        text = _with_error(size, se, "#.2g")
        return f"{text}, and once at {enough[0]:g}" if enough[0] < size else text

    def _explanation(self) -> list[str]:
        errors = "Standard errors are in brackets"
        if any("(?)" in self._smallest(shape) for shape in self.table.index):
            errors += ", and ? marks one that these analyses cannot bound"
        return [
            f"{errors}. An effect is the {self.scale} for one standard deviation of a variable, "
            f"and its power is the mean over the variables. {SMALLEST}",
            f"{SHAPES} {LIMIT}",
        ]


def _crossing(sizes: Floats, power: Floats) -> float:
    """The last size at which the power, interpolated linearly from (0, 0), rises to POWER."""
    seen = ~np.isnan(power)
    sizes, power = np.append(0, sizes[seen]), np.append(0, power[seen])
    last = np.flatnonzero(power < POWER)[-1]
    if last == len(power) - 1:
        return np.inf
    return float(np.interp(POWER, power[last : last + 2], sizes[last : last + 2]))


def _as_power(share: float) -> str:
    """Format a power to two decimals, without rounding one that is below POWER up to it.

    >>> _as_power(0.797), _as_power(0.8), _as_power(0.678)
    ('0.79', '0.80', '0.68')
    """
    return f"{min(share, POWER - 0.01) if share < POWER else share:.2f}"


def _with_error(value: float, se: float, form: str) -> str:
    return f"{value:{form}} ({'?' if np.isnan(se) else format(se, form)})"
