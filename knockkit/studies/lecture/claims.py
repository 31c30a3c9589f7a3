"""A notebook's closing table: each claim, our result, and a verdict that is computed."""

import copy
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.checks import check_choice
from knockkit.base.pages import templates
from knockkit.runs.scoreboard import CLAIMS_TYPE, COLUMNS, ORIGINS
from knockkit.studies.lecture.estimates import Estimate, as_estimates, assert_at_most
from knockkit.studies.lecture.record import TEMPLATES, Record
from knockkit.studies.lecture.saved import REUSED

PAPERS = ("candes-2018", "gimenez-zou-2019", "nguyen-2020", "ren-barber-2024", "subsequent-work")


class Claims:
    """Collects the claims that a notebook tests, and shows them as its last output.

    `item` is the place in the paper, such as "Theorem 1", or a pair of another paper and a place.

    A simulated claim names a range for a mean, widened by a `margin` that is chosen beforehand.
    It `differs` if the 95% interval lies outside the wide range, and is `unresolved` if it crosses
    an end. Inside, it `holds`, unless it misses the range itself: then it is `within margin`.
    `values` has a number or a boolean for each independent replicate, or is an `Estimate`. A pandas
    groupby, or a list of estimates, makes the claim about every group: the row shows the worst,
    and a departure then needs Bonferroni's wider interval.

    With a `record`, the table also keeps its results, and gives its verdicts where it is shown.

    >>> claims = Claims("candes-2018")
    >>> paper = claims.of("paper", replicates=200)
    >>> paper.at_most("Theorem 3.4", "FDR of knockoff+", [0, 0.1, 0.05] * 9, 0.1, proved=True)
    >>> claims.table[["verdict", "origin", "replicates", "published_replicates"]].values.tolist()
    [['holds', 'paper', '27', '200']]
    """

    def __init__(self, paper: str, record: Record | None = None) -> None:
        check_choice("paper", paper, PAPERS)
        self.paper, self._record = paper, record
        self._rows: dict[tuple[str, ...], dict[str, str]] = {}
        self._origin, self._published_replicates, self._comparable = "", "", True

    def of(
        self, origin: str, *, replicates: int | None = None, comparable: bool | None = None
    ) -> "Claims":
        """The same table, for claims of this origin that the paper based on so many `replicates`.

        The origin is "paper" for its claim on its design, "stand-in" for its claim on other data,
        and "ours". Rows that are not `comparable`, as by default a stand-in's are not, get that
        verdict whatever their result.
        """
        check_choice("origin", origin, ORIGINS)
        view = copy.copy(self)
        view._origin, view._published_replicates = origin, str(replicates or "")
        view._comparable = origin != "stand-in" if comparable is None else comparable
        return view

    def exact(self, item: Any, claim: str, true: Any, *, ours: Any, published: Any = "") -> None:
        """An identity or a theorem that involves no simulation error. It asserts."""
        if not _all(true):
            raise AssertionError(f"{item}: {claim} does not hold (ours: {_text(ours)})")
        self._add(item, claim, published or "proved", ours, "holds")

    def observed(self, item: Any, claim: str, true: Any, *, ours: Any, published: Any) -> None:
        """A statement that one calculation settles, and that may turn out false."""
        self._add(item, claim, published, ours, "holds" if _all(true) else "differs")

    def at_most(
        self,
        item: Any,
        claim: str,
        values: Any,
        bound: float,
        *,
        margin: float = 0,
        proved: bool = False,
        published: str = "",
    ) -> None:
        """The mean is at most `bound`. A `proved` bound also asserts, with no margin."""
        if proved:
            assert_at_most(values, bound, f"{item}: {claim}")
        rule = f"at most {_text(bound)}"
        self._judge(item, claim, values, (-np.inf, bound), margin, rule, published)

    def at_least(
        self,
        item: Any,
        claim: str,
        values: Any,
        bound: float,
        *,
        margin: float = 0,
        published: str = "",
    ) -> None:
        """The mean is at least `bound`. For "A beats B", pass the paired differences and 0."""
        rule = f"at least {_text(bound)}"
        self._judge(item, claim, values, (bound, np.inf), margin, rule, published)

    def agrees(
        self,
        item: Any,
        claim: str,
        values: Any,
        target: float,
        *,
        margin: float,
        published: str = "",
    ) -> None:
        """The mean lies within `margin` of `target`."""
        self._judge(item, claim, values, (target, target), margin, _text(target), published)

    @property
    def table(self) -> pd.DataFrame:
        return _as_table([*self._rows.values()])

    def _judge(
        self,
        item: Any,
        claim: str,
        values: Any,
        ends: tuple[float, float],
        margin: float,
        rule: str,
        published: str,
    ) -> None:
        estimates = as_estimates(values)
        low, high = ends[0] - margin, ends[1] + margin

        def overshoot(estimate: Estimate) -> float:
            return max(low - estimate.value, estimate.value - high)

        def inside(estimate: Estimate) -> bool:
            start, end = estimate.interval()
            return low <= start and end <= high

        def outside(estimate: Estimate, low: float, high: float) -> bool:
            start, end = estimate.interval(0.05 / len(estimates))
            return end < low or high < start

        against = [one for one in estimates if outside(one, low, high)]
        departing = [one for one in estimates if outside(one, *ends)]
        unsettled = [one for one in estimates if not inside(one)]
        grades = {"differs": against, "unresolved": unsettled, "within margin": departing}
        verdict = next((name for name, some in grades.items() if some), "holds")
        worst = max(grades.get(verdict, estimates), key=overshoot)
        terms = [f"tested as {rule}"] * bool(published) + [f"margin {margin:.3g}"] * bool(margin)
        terms += [f"worst of {len(estimates)}"] * (len(estimates) > 1)
        self._add(item, claim, published or rule, worst, verdict, ", ".join(terms))

    def _add(
        self, item: Any, claim: str, published: Any, ours: Any, verdict: str, terms: str = ""
    ) -> None:
        paper, place = (self.paper, item) if isinstance(item, str) else item
        check_choice("paper", paper, PAPERS)
        count = ours.replicates if isinstance(ours, Estimate) else 0
        # A cell that is run again replaces its rows.
        self._rows[paper, place, claim] = {
            "paper": paper,
            "item": place,
            "claim": f"{claim} ({terms})" if terms else claim,
            "published": _text(published),
            "ours": _text(ours.value if count else ours),
            "standard_error": f"{ours.standard_error:.2g}" if count > 1 else "",
            "verdict": verdict if self._comparable else "not comparable",
            "origin": self._origin,
            "replicates": str(count or ""),
            "published_replicates": self._published_replicates,
        }

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        stored: dict[str, Any] = {"rows": list(self._rows.values())}
        live, recorded = _shown(self.table, self.paper), None
        text = _as_text(*live)
        if REUSED:
            stored["saved_seconds"] = round(sum(REUSED.values()))
        if self._record:
            stored["tables"] = self._record.tables
        if self._record and self._record.shown:
            stored["recorded"] = self._record.claims
            recorded = _shown(_as_table(self._record.claims), self.paper)
            text = f"The record's verdicts\n{_as_text(*recorded)}\n\nThis run's\n{text}"
        elif self._record:
            text = f"This run's verdicts\n{text}"
        template = templates(TEMPLATES).get_template("claims.html.j2")
        html = template.render(live=live, recorded=recorded, has_record=bool(self._record))
        return {"text/plain": text, "text/html": html, CLAIMS_TYPE: stored}


def _as_table(rows: list[dict[str, str]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=[name for name in COLUMNS if name != "notebook"])


def _shown(table: pd.DataFrame, paper: str) -> tuple[list[str], list[list[str]]]:
    """The titles and the rows, without the columns that say nothing."""
    silent = [name for name in COLUMNS[-3:] if not table[name].any()]
    table = table.drop(columns=silent + ["paper"] * (set(table["paper"]) <= {paper}))
    return [name.replace("_", " ") for name in table], table.to_numpy().tolist()


def _as_text(head: list[str], body: list[list[str]]) -> str:
    return "\n".join(" | ".join(row) for row in [head, *body])


def _all(true: Any) -> bool:
    outcomes = np.asarray(true)
    if outcomes.dtype != bool or outcomes.size == 0:
        raise TypeError("A claim needs the outcome of its check: True or False, or several.")
    return bool(outcomes.all())


def _text(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return f"{value:.0f}" if 1000 <= abs(float(value)) < 1e7 else f"{value:.3g}"
    return str(value)
