"""A selection as a picture."""

from collections.abc import Callable
from functools import cache
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes

from knockkit.base.arrays import Indices
from knockkit.base.checks import check_count
from knockkit.results.lettering import folded, label
from knockkit.results.outcome import Outcome
from knockkit.results.text import group_sizes, headline, hypotheses, is_screened, screen_verdict

SELECTED, NOT_SELECTED = "#0072B2", "#999999"
ASIDE: dict[str, Any] = {"color": "0.4", "style": "italic", "size": "small", "va": "center"}


def plot_selection(
    result: Outcome, ax: Axes | None, most: int, new_figure: Callable[..., Any] = plt.figure
) -> Axes:
    """A variable whose test was never run has no statistic to draw."""
    check_count("most", most)
    tested = hypotheses(result)
    shown = tested[:most]
    if len(tested) > most and not (unranked := is_screened(result)[shown]).all():
        shown = shown[~unranked]  # Of those, none is stronger than another.
    names = _names(result, shown)
    if ax is None:
        height = 0.32 if any("\n" in name for name in names) else 0.22
        ax = new_figure(figsize=(6.4, 1.5 + height * len(shown)), layout="constrained").subplots()
    low, middle, high = np.quantile(result.statistics[:, shown], [0.05, 0.5, 0.95], axis=0)
    rows, chosen = np.arange(len(shown)), result.mask[shown]
    screened = is_screened(result)[shown]
    for row in rows[screened]:
        verdict = screen_verdict(result, shown[row])
        ax.annotate(verdict, (0, row), (5, 0), textcoords="offset points", **ASIDE)
    for part, name, colour, face in (
        (chosen, "selected", SELECTED, SELECTED),
        (~chosen & ~screened, "not selected", NOT_SELECTED, "white"),
    ):
        if part.any():
            ax.hlines(rows[part], low[part], high[part], color=colour)
            ax.plot(middle[part], rows[part], "o", color=colour, mfc=face, label=name)
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set_yticks(rows, names, parse_math=False, family=_fonts(label("".join(names))))
    ax.set_ylim(len(shown) - 0.4, -0.6)

    draws = len(result.statistics)
    spread = f"\n(median and middle 90% of {draws} draws)" if draws > 1 else ""
    cut = f"\n(the strongest {len(shown)} shown)" if len(shown) < len(tested) else ""
    ax.set_xlabel(result.method.statistic_name + spread)
    ax.set_ylabel("variable or group" if "group" in result.table else "variable")
    ax.set_title(headline(result).partition(" (")[0] + cut)
    ax.locator_params(axis="x", nbins=6)
    if not screened.all():
        ax.legend(loc="lower right")
    return ax


def _names(result: Outcome, rows: Indices) -> list[str]:
    table, sizes = result.table, group_sizes(result)
    names = [
        f"{table['group'].iloc[row]} (group of {sizes[row]})"
        if sizes[row] > 1
        else table.index[row]
        for row in rows
    ]
    return [folded(name, 32, 2) for name in names]


def _fonts(text: str) -> list[str]:
    """The usual font, and after it any on this machine that have the letters which it lacks."""
    usual = font_manager.findfont(font_manager.FontProperties())
    fonts, lacking = list(plt.rcParams["font.family"]), set(map(ord, text)) - _letters(usual)
    for font in font_manager.fontManager.ttflist:
        if lacking and "Last Resort" not in font.name and lacking & _letters(font.fname):
            fonts, lacking = [*fonts, font.name], lacking - _letters(font.fname)
    return fonts


@cache
def _letters(file: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(file).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
