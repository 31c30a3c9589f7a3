"""The result of `select_regions`."""

import textwrap
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from knockkit.base.checks import counted
from knockkit.base.notes import Note, as_note
from knockkit.results.formatting import label
from knockkit.results.selection import Selection

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_ROWS = 25


@dataclass(frozen=True, eq=False, repr=False)
class Regions:
    """The windows of the genome that were selected, at each of several widths.

    Print it to read the discoveries, the notes and the guarantee.

    Attributes
    ----------
    selections : dict
        For each width, a `Selection` whose variables are the SNPs and whose groups are the windows.
    snps : pandas.DataFrame
        The "chromosome" and the "position" of each SNP that was analysed, in map order.

    See Also
    --------
    select_regions : Returns Regions.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = pd.DataFrame(rng.binomial(2, 0.4, (300, 12))).add_prefix("rs")
    >>> snps = pd.DataFrame({"chromosome": 1, "position": 100 * np.arange(12)}, X.columns)
    >>> y = X["rs1"] - X["rs10"] + rng.standard_normal(300)
    >>> found = kk.select_regions(X, y, snps, widths=[300], rng=0)
    >>> found.table["start"].tolist()
    [0, 300, 600, 900]
    """

    selections: dict[float, Selection]
    snps: pd.DataFrame

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each window of each width: where it is, its mean W, and the verdict."""
        parts = []
        for width, found in self.selections.items():
            evidence = found.table[["q_value", "selected"]].assign(W=found.statistics.mean(axis=0))
            rows = self.snps.join(evidence).assign(
                width=width, number=self.snps["position"] // width
            )
            windows = rows.groupby(["width", "chromosome", "number"], sort=False, observed=True)
            places = windows["position"].agg(start="min", end="max", snps="size")
            parts.append(places.join(windows[["W", "q_value", "selected"]].first()))
        return pd.concat(parts).droplevel("number").reset_index()

    @property
    def selected(self) -> pd.DataFrame:
        """The rows of `table` that are discoveries."""
        return self.table[self.table["selected"]].drop(columns="selected")

    @property
    def headlines(self) -> list[str]:
        """A line for each width, which counts its discoveries and names the method."""
        return [
            f"Width {width:,.12g}: {rows.sum()} of {counted(len(rows), 'window')} selected at "
            f"{found.error_rate}={found.level:g}, by {found.method!r}, seed {found.seed}"
            for width, found in self.selections.items()
            for rows in [self.table.loc[self.table["width"] == width, "selected"]]
        ]

    @property
    def notes(self) -> tuple[str, ...]:
        """Each note once. One that concerns only some widths names them."""
        widths: dict[str, list[str]] = {}
        for width, found in self.selections.items():
            for note in (*found.notes, f"Guarantee: {found.guarantee}"):
                widths.setdefault(note, []).append(f"{width:,.12g}")
        notes = [
            as_note(note)
            if len(some) == len(self.selections)
            else as_note(note).within(f"Width {' and '.join(some)}")
            for note, some in widths.items()
        ]
        notes.sort(key=lambda note: (-note.severity, note.startswith("Guarantee")))
        alone = Note("The bound is for each width alone, and not for a list that mixes them.")
        return (*notes, alone)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw each window's W along the genome, with a panel for each width.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            An empty figure to draw in. By default a new one is made.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that was drawn in.
        """
        import matplotlib.pyplot as plt

        from knockkit.results.plot import NOT_SELECTED, SELECTED

        size = (9, 0.8 + 1.6 * len(self.selections))
        figure = figure or plt.figure(figsize=size, layout="constrained")
        axes = figure.subplots(len(self.selections), sharex=True, squeeze=False)[:, 0]
        ends = self.snps.groupby("chromosome", sort=False, observed=True)["position"]
        first, length = ends.min(), (ends.max() - ends.min()).astype(float)
        room = length + 0.02 * (length.sum() or 1)
        origin = room.cumsum() - room if len(room) > 1 else first
        for ax, (width, rows) in zip(axes, self.table.groupby("width"), strict=True):
            shift = (origin - first).loc[rows["chromosome"]].to_numpy()
            start, end, W = rows["start"] + shift, rows["end"] + shift, rows["W"]
            for part, name, colour in (
                (~rows["selected"], "not selected", NOT_SELECTED),
                (rows["selected"], "selected", SELECTED),
            ):
                ax.hlines(W[part], start[part], end[part], color=colour)
                ax.plot((start + end)[part] / 2, W[part], "o", color=colour, ms=3, label=name)
            for left, span in zip(origin.iloc[1::2], length.iloc[1::2], strict=True):
                ax.axvspan(left, left + span, color="0.94", zorder=0)
            ax.axhline(0, color="black", linewidth=0.6)
            ax.set_ylabel("W")
            ax.set_title(f"width {width:,.12g}: {np.sum(rows['selected'])} selected", loc="left")
        if len(room) > 1:
            axes[-1].set_xticks(origin + length / 2, map(label, room.index), parse_math=False)
        else:
            axes[-1].xaxis.set_major_formatter("{x:,.12g}")
            axes[-1].locator_params(axis="x", nbins=6)
        where = "chromosome" if len(room) > 1 else f"position on chromosome {label(room.index[0])}"
        axes[-1].set_xlabel(where, parse_math=False)
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
        return figure

    def as_text(self, most: int | None = MOST_ROWS) -> str:
        """Describe the discoveries with the largest W within each width, and add the notes.

        Parameters
        ----------
        most : int or None, default 25
            The largest number of discoveries to list for each width. None lists all.

        Returns
        -------
        str
            The text, as it is printed.
        """
        found = self.selected.sort_values(["width", "W"], ascending=[True, False])
        shown = found.groupby("width").head(most or len(found))
        shown = shown.assign(chromosome=shown["chromosome"].map(label))
        rounded = {"W": "{:.3g}".format, "q_value": "{:.2g}".format}
        rows = shown.to_string(index=False, formatters=rounded) if len(shown) else ""
        if len(found) > len(shown):
            rows += f"\n... and {len(found) - len(shown)} more, in .selected"
        notes = [textwrap.fill(label(note), 88) for note in self.notes]
        return "\n\n".join(filter(None, ["\n".join(self.headlines), rows, *notes]))

    def __repr__(self) -> str:
        return self.as_text()
