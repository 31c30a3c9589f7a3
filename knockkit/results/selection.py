"""The result of `select`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from knockkit.results import text
from knockkit.results.outcome import Outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Selection(Outcome):
    """The discoveries, the evidence for them, and what is promised about them.

    Attributes
    ----------
    table
        A row for each variable, in X's order: `selected`; the evidence, as `e_value`, `p_value`
        or `PerFamily`'s `frequency`; `q_value`, the least level at which this same evidence
        selects it; `sign`, of its effect (0 if the statistic gives none; no guarantee covers it);
        and `share_won`, the share of draws in which it beat all its knockoffs (NaN for the
        randomization tests). The default also gives a `p_value`. Where `screened` is true, a first
        look found the variable not worth a test: its p-value is that screen's, or none in a wide
        table.
        With groups, `group` names each variable's, and its members share one verdict. A
        covariate, or a column that was left out, has no evidence and is never selected.
        A discovery has an `effect`, from `effect_low` to `effect_high`, unless it has several
        or one figure would misstate it. `curved` marks one whose relation to y bends.
        `set` is the number of a variable's set, from 1, and is missing if it is in none.
        `set_p_value` is that set's p-value, adjusted for all the sets that could have been tested.
    sets
        Lists of columns that stand in for each other. Each holds at least one variable that
        matters, though the data cannot say which. They are disjoint, hold no selected column, and
        come smallest first. The largest that there can be is the whole table. Only the default
        looks for them, and `guarantee` says what is promised about any that it finds.
    effects
        A row for each effect of each discovery: a number's slope, one label against another, or
        for a curve, each fifth of the column's values against the lowest.
        The intervals allow for the selection.
    family, effect_name, effects_given
        The kind of response; whether an effect is a slope, or an odds, rate or hazard ratio; and
        what it is adjusted for.
    statistics
        W, with a row for each draw. The randomization test has one row, of its own statistic.
    error_rate, level
        What is bounded, "fdr" or "pfer" (the expected number of false discoveries), and by what.
    guarantee
        What is promised, and what that rests on.
    notes
        Why nothing was selected, and whatever else a user should know. Each is a string that also
        has a `remedy`, which may be empty, and a `severity`: 0 for a remark, and for a warning 1
        (garbled names), 2 (unused data), 3 (a doubtful level) or 4 (a result that may be wrong).
    seed
        Pass it as `rng` to repeat the run.
    """

    def plot(self, ax: "Axes | None" = None, *, most: int = 30) -> "Axes":
        """Draw the statistics of the `most` strongest variables, with their spread over draws."""
        from knockkit.results.plot import plot_selection

        return plot_selection(self, ax, most)

    def __repr__(self) -> str:
        return text.as_text(self)

    def _repr_html_(self) -> str:
        return text.as_html(self)
