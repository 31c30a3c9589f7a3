"""One look for all notebooks, and one colour for each method."""

import itertools
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from knockkit.results.plot import NOT_SELECTED, SELECTED
from knockkit.studies.lecture.estimates import summarize

# Okabe and Ito's and Paul Tol's palettes, which colour-blind readers can tell apart. A variant has
# its method's colour and marker, unless it has an entry here.
COLOURS_AND_MARKERS = {
    "knockoff+": ("#E69F00", "o"),
    "knockoff": ("#661100", "h"),
    "derandomized": ("#0072B2", "s"),
    "AKO": ("#009E73", "D"),
    "AKO, BY": ("#0072B2", "d"),
    "multi-knockoffs": ("#CC79A7", "^"),
    "multi-knockoffs, 3 copies": ("#332288", "v"),
    "KO-EK": ("#882255", "v"),
    "KO-HH": ("#56B4E9", "<"),
    "DL-BH": ("#332288", ">"),
    "PFER": ("#CC6677", "h"),
    "weighted": ("#882255", "d"),
    "adaptive": ("#44AA99", "p"),
    "calibrated": ("#117733", "H"),
    "CRT": ("#009E73", "P"),
    "distilled CRT": ("#D55E00", "X"),
    "fixed-X": ("#56B4E9", "v"),
    "BH marginal": ("#777777", "<"),
    "BH max. likelihood": ("#332288", ">"),
    "lasso": ("#E69F00", "o"),
    "signed max": ("#44AA99", "v"),
    "Bayesian": ("#332288", "D"),
    "Bayesian, learnt prior": ("#56B4E9", "s"),
    "Bayesian, wrong prior": ("#AA4499", "X"),
    "forest": ("#CC6677", "^"),
    "entropy": ("#117733", "s"),
    "SDP": ("#AA4499", "o"),
    "ASDP": ("#88CCEE", "D"),
    "equi": ("#999933", "^"),
    "MVR": ("#D55E00", "P"),
    "Gaussian": ("#E69F00", "o"),
    "hidden Markov": ("#0072B2", "s"),
    "hidden Markov, 8 states": ("#AA4499", "^"),
    "sequential": ("#009E73", "D"),
    "summaries": ("#AA4499", "^"),
    "signal": (SELECTED, "o"),
    "null": (NOT_SELECTED, "o"),
    "invalid": ("#CC3311", "x"),
    "published": ("#000000", "*"),
}
# For lines that are not methods.
SPARE_COLOURS = ("#332288", "#44AA99", "#CC6677", "#999933", "#88CCEE", "#AA4499", "#777777")
_added: dict[str, str] = {}
HOLLOW: dict[str, Any] = {"linestyle": "", "fillstyle": "none", "markersize": 8, "mew": 0.9}
AXIS_LABELS = {"fdp": "false discovery rate"}

STYLE = {
    "figure.figsize": (6.4, 3.6),
    "figure.dpi": 90,
    "figure.constrained_layout.use": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "axes.prop_cycle": plt.cycler(color=SPARE_COLOURS),
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.markersize": 4.5,
}


def colour(name: str) -> str:
    """Look up the colour that a method has in all the lectures.

    Parameters
    ----------
    name : str
        A method, such as "knockoff+", "derandomized" or "AKO". What follows a comma names a
        variant, as in "AKO, offset 0", which has its method's colour unless it has one of its own.
        An unknown name gets the next spare colour, and keeps it until Python is restarted.

    Returns
    -------
    str
        The colour as a hexadecimal code, from palettes that suit colour-blind readers.

    See Also
    --------
    curves : Plot each known method in its colour.

    Examples
    --------
    >>> from knockkit.studies import colour
    >>> colour("derandomized")
    '#0072B2'
    >>> colour("AKO, offset 0") == colour("AKO") != colour("mine") == colour("mine")
    True
    """
    if known := _colour_and_marker(name):
        return known[0]
    return _added.setdefault(name, SPARE_COLOURS[len(_added) % len(SPARE_COLOURS)])


def panels(columns: int, rows: int = 1, *, sharex: bool = False, sharey: bool = False) -> Any:
    """Make a figure with a grid of panels, sized for a notebook's page.

    Parameters
    ----------
    columns : int
        The number of panels side by side.
    rows : int, default 1
        The number of rows of panels.
    sharex, sharey : bool, default False
        Whether the panels share their horizontal, or their vertical, axis.

    Returns
    -------
    matplotlib.axes.Axes or ndarray of Axes
        The axes, as `matplotlib.pyplot.subplots` returns them.

    See Also
    --------
    curves : Draw a simulation's results in a panel.

    Examples
    --------
    >>> from knockkit.studies import panels
    >>> left, right = panels(2, sharey=True)
    >>> panels(3, rows=2).shape
    (2, 3)
    """
    size = (min(4.6 * columns, 10.5) if columns > 1 else 6.4, 3.4 if rows == 1 else 2.9 * rows)
    return plt.subplots(rows, columns, figsize=size, sharex=sharex, sharey=sharey)[1]


def curves(
    table: pd.DataFrame,
    x: str,
    y: str,
    *,
    by: str = "method",
    level: float | None = None,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Plot the mean of y against x for each method, in a band of two standard errors.

    Parameters
    ----------
    table : DataFrame
        One row for each replicate, as `replicate` returns.
    x, y : str
        The columns for the horizontal and the vertical axis.
    by : str, default "method"
        The column whose values each get a curve.
    level : float, optional
        The height of a dashed line, such as the target false discovery rate.
    legend : bool, default True
        Whether to draw the legend.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes. If y is "fdp", its axis is labelled as the false discovery rate, which is its
        mean.

    See Also
    --------
    summarize : The same means as a table.
    Record.curves : Plot the means of a lecture's long run.

    Examples
    --------
    >>> from knockkit.studies import curves, replicate
    >>> def experiment(rng, effect):
    ...     z = rng.normal(effect)
    ...     yield {"method": "one-sided", "power": z > 1.64}
    ...     yield {"method": "two-sided", "power": abs(z) > 1.96}
    >>> table = replicate(experiment, {"effect": [0, 1, 2]}, replicates=20, seed=0)
    >>> ax = curves(table, "effect", "power")
    >>> [line.get_label() for line in ax.lines]
    ['one-sided', 'two-sided']
    """
    return draw_curves(means_of(table, x, y, by), None, level, legend, ax)


def means_of(table: pd.DataFrame, x: str, y: str, by: str) -> pd.DataFrame:
    """The columns `by`, x, y's mean and its standard error."""
    return summarize(table, [by, x], y).reset_index()


def draw_curves(
    means: pd.DataFrame,
    points: pd.DataFrame | None,
    level: float | None,
    legend: bool,
    ax: Axes | None,
) -> Axes:
    """Draw `means` as curves and any `points` as hollow markers. Both come from `means_of`.

    The points have error bars, and must come from the same design as the curves.
    """
    if ax is None:
        ax = panels(1)
    by, x, y, error = means.columns
    others = zip(itertools.cycle(SPARE_COLOURS), itertools.cycle("osD^vPX"))
    colours: list[str] = []
    for name in pd.concat([means, points])[by].unique().tolist():
        shade, marker = _colour_and_marker(str(name)) or next(others)
        dashes = ("-", "--", ":", "-.")[colours.count(shade) % 4]
        colours.append(shade)
        own = means[means[by] == name].sort_values(x)
        mean, half_width = own[y], 2 * own[error]
        label = name if isinstance(name, str) else f"{by} = {name}"
        ax.plot(own[x], mean, color=shade, marker=marker, linestyle=dashes, label=label)
        ax.fill_between(own[x], mean - half_width, mean + half_width, color=shade, alpha=0.15, lw=0)
        if points is not None:
            live = points[points[by] == name]
            ax.errorbar(live[x], live[y], 2 * live[error], color=shade, marker=marker, **HOLLOW)
    if points is not None:
        ax.plot([], [], color="0.4", marker="o", label="this run (curves: the record)", **HOLLOW)
    if level is not None:
        draw_level(ax, level)
    if y == "power":
        ax.set_ylim(-0.02, 1.02)
    elif y == "fdp":
        ax.set_ylim(0, ax.dataLim.y1 * 1.15 or 1)
    if means[x].dtype.kind == "i":
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.set(xlabel=x.replace("_", " "), ylabel=AXIS_LABELS.get(y, y.replace("_", " ")))
    if legend:
        ax.legend()
    return ax


def _colour_and_marker(name: str) -> tuple[str, str] | None:
    return COLOURS_AND_MARKERS.get(name) or COLOURS_AND_MARKERS.get(name.partition(",")[0])


def draw_level(ax: Axes, level: float, label: str = "target level") -> None:
    """Draw a dashed horizontal line at a target level.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    level : float
        The height of the line, such as the target false discovery rate.
    label : str, default "target level"
        Its name in the legend.

    See Also
    --------
    curves : Draws this line if it is given a `level`.

    Examples
    --------
    >>> from knockkit.studies import draw_level, panels
    >>> ax = panels(1)
    >>> bars = ax.bar(["knockoff+", "derandomized"], [0.09, 0.04])
    >>> draw_level(ax, 0.1)
    """
    ax.axhline(level, color="black", linestyle="--", linewidth=1, label=label)
