"""The result of `check_knockoffs`."""

import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from knockkit.base.checks import listing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LEVEL, COPY, MOST_POINTS = 0.05, 0.99, 5000


@dataclass(frozen=True, eq=False, repr=False)
class KnockoffCheck:
    """Whether classifiers could tell knockoffs from originals, and how alike the two are.

    Print it to read the verdict.

    Attributes
    ----------
    tests : pandas.DataFrame
        A row for each swap and each classifier, with the ``accuracy`` on held-out rows and its
        ``p_value``. Guessing has an accuracy of 0.5.
    likeness : pandas.Series
        Each column's correlation with its knockoff. Near 1, the column is hard to select.
    correlations : pandas.DataFrame
        A row for each pair of columns in different groups. It has the correlation of the
        ``originals``, that of their ``knockoffs``, and that of one's original with the other's
        knockoff (``across``). For valid knockoffs all three agree.
    examined : pandas.Index
        The columns that the tests and ``correlations`` cover.
    seed : int
        Pass it as ``rng`` to repeat the check.

    See Also
    --------
    check_knockoffs : Returns a KnockoffCheck.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).standard_normal((200, 4))
    >>> check = kk.check_knockoffs(X, kk.Gaussian(np.eye(4)), rng=0)
    >>> check.rejected, check.copies
    (False, [])
    """

    tests: pd.DataFrame
    likeness: pd.Series
    correlations: pd.DataFrame
    examined: pd.Index
    seed: int

    @property
    def p_value(self) -> float:
        """The p-value of all the tests together, by Bonferroni's bound."""
        return float(min(1, len(self.tests) * self.tests["p_value"].min()))

    @property
    def rejected(self) -> bool:
        """Whether exchangeability is rejected at the level 0.05."""
        return self.p_value <= LEVEL

    @property
    def copies(self) -> list[Any]:
        """The columns that are over 99% correlated with their knockoffs, in either direction."""
        return self.likeness.index[self.likeness.abs() > COPY].tolist()

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Plot the three `correlations` that should agree, and a histogram of `likeness`.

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

        figure = figure or plt.figure(figsize=(10, 3.5), layout="constrained")
        *scatters, last = figure.subplots(1, 3)
        pairs = self.correlations
        if len(pairs) > MOST_POINTS:
            pairs = pairs.sample(MOST_POINTS, random_state=0)
        titles = {"knockoffs": "of their knockoffs", "across": "of one with the other's knockoff"}
        for ax, (column, title) in zip(scatters, titles.items(), strict=True):
            ax.plot(pairs["originals"], pairs[column], ".", color="#0072B2", ms=4, alpha=0.5)
            ax.axline((0, 0), slope=1, color="black", linestyle="--", linewidth=1)
            ax.set(xlabel="correlation of two columns", ylabel=title)
        last.hist(self.likeness, np.linspace(min(0, self.likeness.min()), 1, 26), color="#999999")
        last.set(xlabel="a column's correlation with its knockoff", ylabel="columns")
        figure.suptitle(self._headline())
        return figure

    def _headline(self) -> str:
        verdict = "A classifier tells a swap" if self.rejected else "No classifier told a swap"
        return f"{verdict} (p = {self.p_value:.2g})"

    def __repr__(self) -> str:
        notes = [
            "These knockoffs are not exchangeable with X, so no bound is proved with them. "
            "rehearse() measures what that does to the error rate."
            if self.rejected
            else "That does not prove the knockoffs valid: a small fault needs many rows to show.",
            f"A column's median correlation with its knockoff is {self.likeness.median():.2f}.",
        ]
        if len(self.examined) < len(self.likeness):
            notes.append(
                f"The tests cover {len(self.examined)} of {len(self.likeness):,} columns, from "
                f"{listing(self.examined[:1])} on. Another rng takes others."
            )
        if self.copies:
            notes.append(
                f"Warning: {len(self.copies)} of {len(self.likeness)} knockoffs are mere copies, "
                f"which pass any test and find nothing: those of {listing(self.copies)}."
            )
        table = self.tests.to_string(index=False, float_format="{:.3g}".format)
        return "\n\n".join([self._headline(), table, *(textwrap.fill(note, 88) for note in notes)])
