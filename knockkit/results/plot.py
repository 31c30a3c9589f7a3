"""A selection as a picture."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes

from knockkit.base.arrays import Indices
from knockkit.base.checks import check_count
from knockkit.results.formatting import chance, folded, label
from knockkit.results.outcome import Outcome
from knockkit.results.ranking import (
    group_sizes,
    hypotheses,
    is_screened,
    screen_verdict,
    set_numbers,
)
from knockkit.results.text import headline

SELECTED, NOT_SELECTED, IN_A_SET = "#0072B2", "#999999", "#B36B00"
BAND: dict[str, Any] = {"facecolor": "#E69F00", "alpha": 0.15, "linewidth": 0, "zorder": 0}
ASIDE: dict[str, Any] = {"color": "0.4", "style": "italic", "size": "small", "va": "center"}


class Block(NamedTuple):
    """Rows of the table that are drawn together. A set has a heading, on a line of its own."""

    rows: Indices
    heading: str = ""


def plot_selection(
    result: Outcome, ax: Axes | None, most: int, new_figure: Callable[..., Any] = plt.figure
) -> Axes:
    """Draw the statistics of at most `most` variables. One that was screened out has none."""
    check_count("most", most)
    blocks, tested = _blocks(result, most), hypotheses(result)
    shown = np.concatenate([block.rows for block in blocks])
    ends = np.cumsum([len(block.rows) + bool(block.heading) for block in blocks])
    places = [np.arange(end - len(one.rows), end) for one, end in zip(blocks, ends, strict=True)]
    lines, names = np.concatenate(places), _names(result, shown)
    if ax is None:
        height = 0.32 if any("\n" in name for name in names) else 0.22
        size = 7.6 if len(blocks) > 2 else 6.4, 1.5 + height * max(ends[-1], 2)
        ax = new_figure(figsize=size, layout="constrained").subplots()
    for block, end in zip(blocks, ends, strict=True):
        if block.heading:
            _draw_band(ax, block.heading, end - len(block.rows) - 1, end - 1)
    _draw_statistics(ax, result, shown, lines)
    ax.set_yticks(lines, names, parse_math=False, family=_fonts(label("".join(names))))
    ax.set_ylim(max(ends[-1], 1) - 0.4, -0.6)

    title = headline(result, asides=False)
    if is_screened(result)[tested].all():
        title += "\n(none passed the screen for a test of its own)"
    elif len(shown) < len(tested) and set_numbers(result).any():
        title += f"\n({len(shown)} of {len(tested):,} shown)"
    elif len(shown) < len(tested):
        title += f"\n(the strongest {len(shown)} shown)"
    ax.set_title(title.replace("; ", ";\n") if len(title.partition("\n")[0]) > 55 else title)
    if ends[-1] == 0:
        ax.text(0.5, 0, "There is no statistic to draw.", ha="center", **ASIDE)
    if len(shown):
        ax.set_ylabel("variable or group" if "group" in result.table else "variable")
    return ax


def _blocks(result: Outcome, most: int) -> list[Block]:
    """Divide `most` rows among the discoveries, each set, and the other variables.

    The sets may take a third of the rows, or more if the discoveries leave room.
    """
    order, numbers, screened = hypotheses(result), set_numbers(result), is_screened(result)
    chosen = order[result.mask[order]]
    room, sets = max(most - len(chosen), most // 3), []
    for k in range(1, numbers.max() + 1):
        if room <= 0:
            break
        members = order[numbers[order] == k]
        rows = members if len(members) <= room else members[~screened[members]][:room]
        pvalue = chance(result.table["set_p_value"].iloc[members[0]], 2)
        heading = f"set {k}: at least one of {np.sum(numbers == k):,} matters (p-value {pvalue})"
        sets.append(Block(rows, heading))
        room -= max(len(rows), 1)
    left = most - sum(len(block.rows) for block in sets)
    rest = order[~result.mask[order] & (numbers[order] == 0)]
    if len(order) > most or screened[order].all():
        rest = rest[~screened[rest]]  # Of the others, none is stronger than another.
    return [Block(chosen[:left]), *sets, Block(rest[: max(left - len(chosen), 0)])]


def _draw_band(ax: Axes, heading: str, first: int, last: int) -> None:
    ax.axhspan(first - 0.45, last + 0.45, **BAND)
    beside: dict[str, Any] = {"transform": ax.get_yaxis_transform(), "va": "center", "ha": "right"}
    ax.text(0.99, first, heading, size="small", **beside).set_in_layout(False)


def _draw_statistics(ax: Axes, result: Outcome, shown: Indices, lines: Indices) -> None:
    screened, numbers = is_screened(result)[shown], set_numbers(result)
    for row, line in zip(shown[screened], lines[screened], strict=True):
        verdict = "too weak to test alone" if numbers[row] else screen_verdict(result, row)
        ax.annotate(verdict, (0, line), (5, 0), textcoords="offset points", **ASIDE)
    if screened.all():
        ax.set(xlim=(0, 1), xticks=[])
        return
    low, middle, high = np.quantile(result.statistics[:, shown], [0.05, 0.5, 0.95], axis=0)
    chosen, in_a_set = result.mask[shown], numbers[shown] > 0
    for part, name, colour, face, marker in (
        (chosen, "selected", SELECTED, SELECTED, "o"),
        (in_a_set & ~screened, "in a set", IN_A_SET, "white", "D"),
        (~chosen & ~in_a_set & ~screened, "not selected", NOT_SELECTED, "white", "o"),
    ):
        if part.any():
            ax.hlines(lines[part], low[part], high[part], color=colour)
            ax.plot(middle[part], lines[part], marker, color=colour, mfc=face, label=name)
    ax.axvline(0, color="black", linewidth=0.8)
    name, draws = result.method.statistic_name, len(result.statistics)
    ax.set_xlabel(f"{name}\n(median and middle 90% of {draws} draws)" if draws > 1 else name)
    ax.locator_params(axis="x", nbins=6)
    if numbers.any():  # The lower right may hold a set's heading, or its members.
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handletextpad=0.1)
    else:
        ax.legend(loc="lower right")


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
