"""Partial residual plots of the leading discoveries, by least squares."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.calibrated.columns import cubic, ranks
from knockkit.design import Design
from knockkit.families import FAMILIES
from knockkit.results.formatting import folded
from knockkit.results.outcome import Outcome
from knockkit.results.plot import NOT_SELECTED, SELECTED
from knockkit.results.ranking import hypotheses

MOST_PANELS, MOST_POINTS, MOST_LEVELS = 6, 600, 8
MOST_ROWS, MOST_COLUMNS = 10_000, 400


@dataclass(frozen=True)
class Panel:
    """The data of one plot. `y` is the response minus the fitted part of the other variables.

    A categorical variable has `levels`, and `x` holds their indices.
    """

    name: str
    x: Floats
    y: Floats
    y_name: str
    levels: tuple[str, ...] = ()


def panels(result: Outcome, design: Design) -> tuple[list[Panel], str]:
    """Return a panel for each leading discovery, and in words what they are adjusted for.

    That is all other columns if the rows allow, and otherwise the other discoveries and covariates.
    """
    # A curve that no slope sums up comes first, since only a picture can show it.
    only_curve = (result.table["curved"] & result.table["effect"].isna()).to_numpy()
    leading = sorted(
        (row for row in hypotheses(result) if result.mask[row]), key=lambda row: not only_curve[row]
    )
    found = design.tested_as[leading]
    members, (n, p) = design.members, design.X.shape
    rows = np.random.default_rng(0).permutation(n)[:MOST_ROWS]
    columns, rest = np.arange(p), "all other variables"
    if p > min(n / 4, MOST_COLUMNS):
        parts = [np.flatnonzero(design.groups < 0), *(members[h] for h in found)]
        fitting = np.cumsum([len(part) for part in parts]) <= min(n / 2, MOST_COLUMNS)
        count = max(2, int(fitting.sum()))
        columns, found = np.concatenate(parts[:count]), found[: count - 1]
        rest = "the other leading discoveries" if count < len(parts) else "the other discoveries"
        if len(parts[0]):
            rest += " and the covariates"
    X, (Y, y_names) = (
        design.X[np.ix_(rows, columns)],
        FAMILIES[design.family].plotted(design.y, design.response_levels),
    )
    Z, Y = standardize(X), Y[rows]
    # A curved discovery is fitted with a cubic. Left in the residuals, its curve could hide the
    # effects of the others.
    owners = design.groups[columns].tolist()
    for place in np.flatnonzero(np.isin(owners, design.tested_as[result.table["curved"]])):
        curves = cubic(Z[:, place], ranks(Z[:, [place]])[:, 0])
        Z, owners = np.hstack([Z, curves.T]), owners + [owners[place]] * len(curves)
    slopes = np.linalg.lstsq(Z, Y - Y.mean(axis=0), rcond=1e-8)[0]
    residuals, shown = Y - Z @ slopes, []
    for h in found[:MOST_PANELS]:
        own = np.flatnonzero(design.groups[columns] == h)
        with_curves = np.equal(owners, h)
        part = Z[:, with_curves] @ slopes[with_curves]
        k = part.std(axis=0).argmax()
        name, x, levels = _abscissa(design, h, columns[own], X[:, own], Z[:, own].T @ part[:, k])
        shown.append(Panel(name, x, residuals[:, k] + part[:, k], y_names[k], levels))
    return shown, rest


def partial_plots(shown: list[Panel]) -> Figure:
    across = min(len(shown), 2 if len(shown) == 4 else 3)
    down = -(-len(shown) // across)
    figure = Figure(
        figsize=(2.9 * across, 2.9 * down), layout=ConstrainedLayoutEngine(wspace=0.06, hspace=0.06)
    )
    for place, panel in enumerate(shown, start=1):
        _draw(figure.add_subplot(down, across, place), panel)
    return figure


def _abscissa(
    design: Design, h: int, columns: Indices, X: Floats, closeness: Floats
) -> tuple[str, Floats, tuple[str, ...]]:
    """The name, the values and any levels for the horizontal axis of hypothesis h.

    A group is shown by its column that is most correlated with the group's fitted part.
    """
    alone = np.sum(design.tested_as == h) == 1
    pairs = [pair for j in columns if (pair := design.comparisons[j])]
    if alone and len(pairs) == len(columns):
        levels = (pairs[0][1], *(level for level, _ in pairs))
        return str(design.labels[h]), np.rint(X) @ np.arange(1, len(levels)), levels
    j = np.abs(closeness).argmax()
    name = str(design.columns[columns[j]])
    return name if alone else f"{name}, for its group", X[:, j], ()


def _draw(ax: Axes, panel: Panel) -> None:
    x, y = panel.x, panel.y
    if panel.levels:
        kept = np.sort(pd.Series(x).value_counts().index[:MOST_LEVELS]).astype(int)
        x, y = np.searchsorted(kept, x[np.isin(x, kept)]).astype(float), y[np.isin(x, kept)]
        names = [folded(panel.levels[k], 16 if len(kept) > 2 else 13, 2) for k in kept]
        turned: dict[str, Any] = {"rotation": 90, "fontsize": 7} if len(kept) > 2 else {}
        ax.set_xticks(range(len(kept)), names, **turned)
        ax.set_xlim(-0.6, len(kept) - 0.4)
    elif len(values := np.unique(x)) <= 4:
        ax.set_xticks(values)
    else:
        ax.locator_params(axis="x", nbins=4)
    distinct, count = np.unique(x), int(np.clip(len(x) // 15, 3, 10))
    few = len(distinct) <= 10
    edges = distinct if few else np.quantile(x, np.arange(1, count) / count)
    bins = pd.DataFrame({"x": x, "y": y}).groupby(np.searchsorted(edges, x))
    # The rows are in random order. Points are taken from each bin in turn, so that a rare level has
    # some too.
    means, some = bins.mean(), np.argsort(bins.cumcount().to_numpy(), kind="stable")[:MOST_POINTS]
    gap = np.diff(distinct).min() if few and len(distinct) > 1 else 0
    jitter = np.random.default_rng(0).uniform(-0.2, 0.2, len(x)) * gap
    ax.plot((x + jitter)[some], y[some], "o", color=NOT_SELECTED, ms=2.5, mew=0, alpha=0.6)
    ax.plot(means["x"], means["y"], "o" if panel.levels else "o-", color=SELECTED, ms=4.5)
    ax.set_title(folded(panel.name, 24), loc="left", fontsize=9, weight="bold")
    ax.set_ylabel(folded(f"{panel.y_name}, adjusted", 28, 2))
    ax.locator_params(axis="y", nbins=5)
    ax.spines[["top", "right"]].set_visible(False)
