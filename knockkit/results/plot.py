"""A selection as a picture."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from knockkit.base.arrays import Indices
from knockkit.base.checks import check_count
from knockkit.results.outcome import Outcome
from knockkit.results.text import group_sizes, headline, hypotheses, label, shortened

SELECTED, NOT_SELECTED = "#0072B2", "#999999"


def plot_selection(result: Outcome, ax: Axes | None, most: int) -> Axes:
    check_count("most", most)
    tested = hypotheses(result)
    shown = tested[:most]
    if ax is None:
        _, ax = plt.subplots(figsize=figure_size(len(shown)), layout="constrained")
    low, middle, high = np.quantile(result.statistics[:, shown], [0.05, 0.5, 0.95], axis=0)
    rows, chosen = np.arange(len(shown)), result.mask[shown]
    for part, name, colour, face in (
        (chosen, "selected", SELECTED, SELECTED),
        (~chosen, "not selected", NOT_SELECTED, "white"),
    ):
        if part.any():
            ax.hlines(rows[part], low[part], high[part], color=colour)
            ax.plot(middle[part], rows[part], "o", color=colour, mfc=face, label=name)
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set_yticks(rows, _names(result, shown), parse_math=False)
    ax.set_ylim(len(shown) - 0.4, -0.6)

    draws = len(result.statistics)
    spread = f"\n(median and middle 90% of {draws} draws)" if draws > 1 else ""
    cut = f"\n(the strongest {len(shown)} shown)" if len(shown) < len(tested) else ""
    ax.set_xlabel(result.method.statistic_name + spread)
    ax.set_ylabel("variable or group" if "group" in result.table else "variable")
    ax.set_title(headline(result).partition(" (")[0] + cut)
    ax.locator_params(axis="x", nbins=6)
    ax.legend(loc="lower right")
    return ax


def figure_size(variables: int) -> tuple[float, float]:
    return 6.4, 1.5 + 0.22 * variables


def _names(result: Outcome, rows: Indices) -> list[str]:
    table, sizes = result.table, group_sizes(result)
    return [
        f"{shortened(label(table['group'].iloc[row]))} (group of {sizes[row]})"
        if sizes[row] > 1
        else shortened(label(table.index[row]))
        for row in rows
    ]
