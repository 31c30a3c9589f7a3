"""A lecture's record: the stored results of a long run, which the unchanged lecture shows."""

import io
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython import get_ipython
from IPython.display import DisplayHandle, display
from matplotlib.axes import Axes

from knockkit.base.locations import RECORDS
from knockkit.base.pages import templates
from knockkit.runs.catalog import find
from knockkit.runs.parameters import Parameters
from knockkit.runs.scoreboard import StoredRun, read_stored_run
from knockkit.runs.ties import (
    WITHOUT_EFFECT,
    Lecture,
    code_cells,
    digest,
    read_cells,
    tied_lectures,
)
from knockkit.studies.lecture import attribution
from knockkit.studies.lecture.changes import EDITED, find_change
from knockkit.studies.lecture.plots import draw_curves, means_of
from knockkit.studies.lecture.running_file import saved_cells

TEMPLATES = Path(__file__).with_name("templates")


class Record:
    """The stored results of a lecture's long run, to show in place of a quick run's.

    A lecture runs in about a minute, with few replicates. Its record is a run of the same notebook
    with many more. The record is shown as long as the parameters, and the code that the kernel has
    run, are those of the published lecture, and the parameter `use_record` is not false. Otherwise
    every method gives the results of this run.

    Parameters
    ----------
    name : str
        The lecture's name, as ``knockkit run`` takes it, such as "knockoff_filter".
    parameters : dict, optional
        This run's parameters. By default they are read from the notebook's variables. If they are
        given, or if no notebook is running, only the parameters are compared, and not the code.

    Attributes
    ----------
    tables : dict of str
        This run's results as JSON, by the names that `table` was given. `Claims` stores them in the
        executed notebook, which is how a record is made.

    See Also
    --------
    Claims : The table of verdicts, which stores the results.
    curves : Plot this run's results alone.

    Examples
    --------
    In a lecture, write ``record = Record("knockoff_filter")`` and pass each result through `table`
    or `curves`. With a changed parameter, the record no longer applies:

    >>> import pandas as pd
    >>> from knockkit.studies import Record
    >>> Record("knockoff_filter", {}).label
    'the record'
    >>> record = Record("knockoff_filter", {"seed": 12345})
    >>> record.label
    'this run'
    >>> record.table("power", pd.DataFrame({"power": [0.8]}))
       power
    0    0.8
    """

    def __init__(self, name: str, parameters: Mapping[str, Any] | None = None) -> None:
        file, self._shell = RECORDS / f"{name}.ipynb", get_ipython()
        self._watching = parameters is None and self._shell is not None
        self._given = self._shell.user_ns if self._watching else parameters or {}
        self._stored = read_stored_run(file) if file.exists() else None
        self._lectures = tied_lectures(file) if self._stored else []
        self._printed = _printed(file) if self._stored else {}

        defaults = Lecture.of(read_cells(find(name).path)).defaults | {"n_jobs": -1}
        if self._lectures:
            defaults |= self._lectures[0].defaults
        self._live = {key: self._given.get(key, value) for key, value in defaults.items()}
        self.tables: dict[str, str] = {}
        self._cells: dict[str, int | None] = {}
        self._notice: DisplayHandle | None = None
        self._was_shown, self._used_in = False, -1
        self._change = self._change_at_the_start(name)
        if self._watching:
            attribution.follow(self)

    @property
    def shown(self) -> bool:
        """Whether the running cell gets the record's results."""
        return self._why_not_shown() is None and self._lecture_of_this_cell() is not None

    @property
    def label(self) -> str:
        """The source of what `table` returns, for a title: "the record" or "this run"."""
        return "the record" if self._take_record() else "this run"

    @property
    def parameters(self) -> Parameters:
        """The parameters of the run whose results `table` returns, as a dict."""
        return self._live | (self._stored.parameters if self._stored and self.shown else {})

    @property
    def claims(self) -> list[dict[str, str]]:
        """The rows of the record's table of claims. The list is empty if it is not shown."""
        return self._stored.claims if self._stored and self.shown else []

    def table(self, name: str, live: pd.DataFrame) -> pd.DataFrame:
        """Return the record's version of a result if it is shown, and otherwise this run's.

        Call it in the cell that draws or prints the result.

        Parameters
        ----------
        name : str
            A name that no other result of the notebook has.
        live : DataFrame
            This run's result. It is stored under `name`, to six significant digits. The index is
            not stored, so call ``reset_index()`` on a summary first.

        Returns
        -------
        DataFrame
            The record's table of this name, or `live`.

        Warns
        -----
        UserWarning
            If the record is shown but has no result of this name. Then `live` is returned.
        """
        self._store_result(name, live)
        tables = (self._stored and self._stored.tables) or {}
        if name in tables and self._lecture_of_this_cell() is None:
            self._notice_change(EDITED)
        if self.shown and name not in tables:
            message = f"The record holds no result {name!r}, so this run's stands in its place."
            warnings.warn(message, stacklevel=2)
        elif self._take_record():
            return pd.read_json(io.StringIO(tables[name]), orient="table")
        return live

    def curves(
        self,
        name: str,
        table: pd.DataFrame,
        x: str,
        y: str,
        *,
        by: str = "method",
        level: float | None = None,
        legend: bool = True,
        ax: Axes | None = None,
    ) -> Axes:
        """Plot as `knockkit.studies.curves` does, with the record's means if it is shown.

        Parameters
        ----------
        name : str
            A name for the experiment. The means are stored under this name together with `y`.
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
            The axes. A caption under the figure says which run it shows.
        """
        live = means_of(table, x, y, by)
        means = self.table(f"{name}: {y}", live)
        ax = draw_curves(means, None, level, legend, ax)
        if figure := ax.get_figure(root=True):
            attribution.write_caption(figure, "this run" if means is live else "the record")
        return ax

    def quote(self, text: str) -> str:
        """Put the record's numbers into a sentence, if the record is shown.

        Parameters
        ----------
        text : str
            A sentence to print, with this run's numbers.

        Returns
        -------
        str
            The passage that the same cell of the record printed with the same words. If there is
            not exactly one, it is `text` with "(in this run)" appended. If the record is not shown,
            or no notebook is being followed, it is `text` unchanged.
        """
        lecture = self._lecture_of_this_cell()
        if not (self._watching and self.shown and lecture):
            return text
        cell = (lecture.required | lecture.optional)[digest(self._history()[-1])]
        quoted = attribution.same_words(text, self._printed.get(cell, ""))
        return f"{text} (in this run)" if quoted is None else quoted

    def caption(self) -> str | None:
        """Name the run whose results a new figure shows.

        Returns
        -------
        str or None
            "the record" if the running cell has used the record, and otherwise "this run". It is
            None in a cell of the reader's own after the record was shown, since that could be
            drawing either.
        """
        if self._used_in == len(self._history()):
            return "the record"
        return None if self._was_shown and self._lecture_of_this_cell() is None else "this run"

    def _take_record(self) -> StoredRun | None:
        """The record if it is shown, or None. Caption the running cell's figures to match."""
        stored = self._stored if self.shown else None
        if stored:
            self._was_shown, self._used_in = True, len(self._history())
        if self._watching:
            for figure in map(plt.figure, _open_figures()):
                attribution.write_caption(figure, "the record" if stored else "this run")
        return stored

    def _history(self) -> list[str]:
        return self._shell.history_manager.input_hist_parsed if self._watching else []

    def _lecture_of_this_cell(self) -> Lecture | None:
        """The latest version of the lecture that has the running cell, or None if none has."""
        for lecture in self._lectures:
            known = lecture.required | lecture.optional
            if not self._watching or digest(self._history()[-1]) in known:
                return lecture
        return None

    def _change_at_the_start(self, name: str) -> str | None:
        """Keep the versions of the lecture that fit this run. If there is none, say why."""
        if not self._stored or self._stored.tables is None:
            return "the notebook has no record"
        defaults = self._lectures[0].defaults
        if changed := [key for key in defaults if not _same(self._live[key], defaults[key])]:
            return f"the parameters are not the lecture's own ({', '.join(changed)})"
        saved = saved_cells(name) if self._watching else []
        changes = [find_change(saved, one, whole=True) if saved else None for one in self._lectures]
        if all(changes):
            return changes[0]
        self._lectures = [one for one, why in zip(self._lectures, changes, strict=True) if not why]
        return None if self._lecture_of_this_cell() else EDITED

    def _why_not_shown(self) -> str | None:
        """Why the record does not apply, if it does not."""
        if not self._given.get("use_record", True):
            return "use_record is false"
        if self._watching and not self._change:
            changes = [find_change(self._history(), lecture) for lecture in self._lectures]
            if all(changes):
                self._notice_change(changes[0])
        return self._change

    def _notice_change(self, change: str | None) -> None:
        """Remember the first change, and update the notice at the top of the notebook."""
        if not self._change:
            self._change = change
            if self._notice:
                self._notice.update(self._repr_mimebundle_(), raw=True)

    def _store_result(self, name: str, table: pd.DataFrame) -> None:
        cell = self._shell.execution_count if self._shell else None
        if name in self._cells and self._cells[name] == cell:
            raise ValueError(f"Two results are named {name!r}. Give each a name of its own.")
        if any(table.index.names):
            raise ValueError(f"The index of {name!r} would be lost. Call reset_index() on it.")
        rounded = {
            column: values.map(lambda value: float(f"{value:.6g}"))
            for column, values in table.select_dtypes("floating").items()
        }
        text = table.assign(**rounded).to_json(orient="table", index=False, double_precision=15)
        self.tables[name], self._cells[name] = text, cell

    def _ipython_display_(self) -> None:
        self._notice = display(self._repr_mimebundle_(), raw=True, display_id=True)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        reason = self._why_not_shown()
        if reason and self._was_shown:
            text = (
                f"From the first changed cell on, the figures and the verdicts are this run's "
                f"alone, because {reason}. Each figure names its source. To see this run alone "
                "from the top, set use_record = False."
            )
        elif reason or not self._stored:
            text = f"The figures and the verdicts below are this run's alone, because {reason}."
        else:
            sizes = "; ".join(
                f"{name} = {value}"
                for name, value in self._stored.parameters.items()
                if name not in WITHOUT_EFFECT and not _same(value, self._live.get(name))
            )
            text = (
                "The experiments' results and the verdicts below are the record's, from a long run "
                f"of this notebook with {sizes}. Small examples and exercises are this run's. Each "
                "figure names its source, and any bands reach two standard errors. Change a "
                "parameter or an experiment, or set use_record = False, to see this run alone."
            )
        html = templates(TEMPLATES).get_template("record.html.j2").render(text=text)
        return {"text/plain": text, "text/html": html}


def _open_figures() -> list[int]:
    """The open figures' numbers. The current one is last, so it stays current after a loop."""
    numbers = plt.get_fignums()
    return sorted(numbers, key=lambda number: number == plt.gcf().number)


def _printed(file: Path) -> dict[str, str]:
    """What each cell of an executed notebook printed, by the cell's id."""
    return {
        cell.get("id", ""): "".join("".join(out.get("text", "")) for out in cell["outputs"])
        for cell in code_cells(read_cells(file))
    }


def _same(one: Any, other: Any) -> bool:
    return np.array_equal(np.asarray(one, dtype=object), np.asarray(other, dtype=object))
