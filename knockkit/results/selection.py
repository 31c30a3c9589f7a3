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

    Print it, or show it in a notebook, to read all of that. `selected` lists the discoveries.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each of X's columns, in X's order. The Notes describe its columns.
    effects : pandas.DataFrame
        A row for each effect of each discovery: a number's slope, one label against another, or
        for a curve, each fifth of the column's values against the lowest. ``effect``, with the
        interval from ``effect_low`` to ``effect_high``, is for one unit of the column. ``per_step``
        and its interval are for a more readable ``step``. For classes, ``odds_of`` names the class
        that an odds ratio refers to. The intervals allow for the selection.
    family : str
        The kind of response: "numeric", "classes", "count", "ordinal" or "survival".
    effects_given : str
        What the effects are adjusted for, in words.
    statistics : ndarray of shape (draws, p)
        The knockoff statistics W of each draw. A randomization test has one row, of its own
        statistic.
    error_rate : {"fdr", "pfer"}
        What is bounded: the false discovery rate, or the expected number of false discoveries.
    level : float
        The bound on that error rate.
    method : object
        The method that was run, with its settings.
    guarantee : str
        What is promised, and what that rests on. It says so if nothing is proved.
    notes : tuple of str
        Why nothing was selected, what was done to the table, and any warnings. Each note also has a
        ``remedy``, which may be empty, and a ``severity``. That is 0 for a remark, and for a
        warning 1 (garbled names), 2 (unused data), 3 (a doubtful level) or 4 (a result that may be
        wrong).
    seed : int
        Pass it as ``rng`` to repeat the run.

    See Also
    --------
    select : Returns a Selection.
    rehearse : Measures the error rate and the power on the same columns.

    Notes
    -----
    The columns of `table` are as follows. A covariate, or a column that was left out, has no
    evidence and is never selected.

    - ``selected`` says whether the variable is a discovery.
    - ``e_value``, ``p_value`` or, for `PerFamily`, ``frequency`` is the method's evidence. The
      default gives both an e-value and a p-value.
    - ``q_value`` is the least level at which this same evidence selects the variable.
    - ``sign`` is the sign of its effect, or 0 if the statistic gives none. No guarantee covers it.
    - ``share_won`` is the share of draws in which it beat all its knockoffs. It is NaN for the
      randomization tests.
    - ``group``, if there are groups, names the variable's group. Its members share one verdict.
    - ``effect``, ``effect_low`` and ``effect_high`` are a discovery's effect and its interval,
      unless it has several or one figure would misstate it. ``curved`` marks a relation that bends.
    - ``screened`` is true where the default's first look found the variable not worth a test. Its
      p-value is then that of the first look, and is missing in a wide table.
    - ``set`` is the number of the variable's set, from 1, and is missing if it is in none.
      ``set_p_value`` is that set's p-value, adjusted for all the sets that could have been tested.

    Examples
    --------
    >>> import knockkit as kk
    >>> from sklearn.datasets import load_diabetes
    >>> X, y = load_diabetes(return_X_y=True, as_frame=True)
    >>> result = kk.select(X, y, fdr=0.1, rng=0)
    >>> result.selected
    ['sex', 'bmi', 'bp', 's5']
    >>> result.table.loc[["age", "bmi"], "selected"].tolist()
    [False, True]
    """

    def plot(self, ax: "Axes | None" = None, *, most: int = 30) -> "Axes":
        """Draw the statistics of the strongest variables, with their spread over the draws.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw in. By default a new figure is made.
        most : int, default 30
            The largest number of variables to show.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn in.
        """
        from knockkit.results.plot import plot_selection

        return plot_selection(self, ax, most)

    def __repr__(self) -> str:
        return text.as_text(self)

    def _repr_html_(self) -> str:
        return text.as_html(self)
