"""The discoveries' effects and their intervals, as a forest plot."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from knockkit.design import Design
from knockkit.results.effects import PER_STEP
from knockkit.results.formatting import folded, interval, shortened, width
from knockkit.results.listings import effects_in_order
from knockkit.results.plot import SELECTED
from knockkit.results.selection import Selection

MOST_ROWS, ACROSS = 45, 44
LETTER, LINE, PLOT = 0.075, 0.155, 3.0  # inches


def forest_rows(result: Selection, design: Design | None) -> pd.DataFrame:
    """Choose and label the rows of the forest plot.

    A numeric column's effect is per step, so that all can share an axis. If room is short, a
    categorical variable's levels are chosen by their frequency, never by the size of their effects.
    """
    rows = effects_in_order(result).reset_index(drop=True)
    keys = zip(design.names[design.origin], design.contrasts, strict=True) if design else ()
    places = {key: j for j, key in enumerate(keys)}
    pairs = list(zip(rows["variable"], rows["contrast"], strict=True))
    counts = [design.X[:, places[one]].sum() if design and one in places else 0 for one in pairs]
    ranks = (
        pd.Series(counts)
        .groupby(pd.factorize(rows["variable"])[0])
        .rank(method="first", ascending=False)
    )
    most = max(k for k in range(2, MOST_ROWS) if k == 2 or np.sum(ranks <= k) <= MOST_ROWS)
    rows = rows[ranks <= most].head(MOST_ROWS)
    names = [
        f"{row.variable}{': ' if np.isnan(row.step) else ', '}{row.comparison}"
        for row in rows.itertuples()
    ]
    return rows.assign(name=names)


def forest_plot(rows: pd.DataFrame, effect_name: str, is_ratio: bool) -> Figure:
    """Draw each effect and its interval, with its name on the left and its figures on the right.

    Text starts at fixed positions, since a browser may draw it in a font of another width.
    """
    names = [folded(name, ACROSS) for name in rows["name"]]
    values, title = rows[PER_STEP].to_numpy(), "estimate (interval)"
    figures = [interval(*three) for three in values]
    heights = np.array([name.count("\n") + 1.45 for name in names])
    middles, height = np.cumsum(heights) - heights / 2, LINE * heights.sum()
    left, right = (
        0.3 + LETTER * max(width(line) for text in texts for line in text.splitlines())
        for texts in (names, [*figures, title])
    )
    size = left + PLOT + right, height + 0.85
    figure = Figure(figsize=size)
    ax = figure.add_axes((left / size[0], 0.55 / size[1], PLOT / size[0], height / size[1]))

    limits = _limits(values, is_ratio)
    ax.set(xscale="log" if is_ratio else "linear", xlim=limits, ylim=(heights.sum(), 0), yticks=[])
    effect, low, high = np.clip(values, *limits).T
    ax.axvline(float(is_ratio), color="black", linewidth=0.8)
    ax.hlines(middles, low, high, color=SELECTED)
    for cut, end, marker in ((values[:, 1] < low, low, "<"), (values[:, 2] > high, high, ">")):
        ax.plot(end[cut], middles[cut], marker, color=SELECTED, ms=4, clip_on=False)
    faces = np.where(rows["curved"], "white", SELECTED)
    ax.scatter(effect, middles, 22, faces, marker="s", edgecolors=SELECTED, zorder=3)

    beside: dict[str, Any] = {"transform": ax.get_yaxis_transform(), "va": "center"}
    for k, middle in enumerate(middles):
        ax.text((0.05 - left) / PLOT, middle, names[k], **beside)
        ax.text(1.05, middle, figures[k], **beside)
        if k % 2:
            top, sides = middle - heights[k] / 2, (-left / PLOT, 1 + right / PLOT)
            ax.axhspan(top, top + heights[k], *sides, color="0.95", lw=0, zorder=0, clip_on=False)
    ax.text(1.05, -0.9, title, weight="bold", **beside)

    ax.spines[["left", "top", "right"]].set_visible(False)
    ax.set_xlabel(f"{shortened(effect_name, 50)}, on a log scale" if is_ratio else effect_name)
    reach = limits[1] / limits[0] if is_ratio else 1
    steps = (1,) if reach > 150 else (1, 2, 5)
    ax.xaxis.set_major_locator(
        LogLocator(subs=steps, numticks=7) if reach > 6 else MaxNLocator(5, steps=[1, 2, 5, 10])
    )
    ax.xaxis.set_minor_locator(NullLocator())
    ax.xaxis.set_major_formatter(FuncFormatter(lambda tick, _: f"{tick:g}"))
    return figure


def _limits(values: np.ndarray, is_ratio: bool) -> tuple[float, float]:
    """Axis limits that cover all the effects, and all the intervals except very long ones."""
    scaled = np.log(np.clip(values, 1e-30, 1e30)) if is_ratio else values
    least, greatest = np.nanmin([0, *scaled[:, 0]]), np.nanmax([0, *scaled[:, 0]])
    span = greatest - least or 1
    ends = np.clip([0, *scaled.ravel()], least - span, greatest + span)
    low, high = np.nanmin(ends) - span / 20, np.nanmax(ends) + span / 20
    return (np.exp(low), np.exp(high)) if is_ratio else (low, high)
