"""A notebook's closing table: each claim, our result, and a verdict that is computed."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.checks import check_choice
from knockkit.runs.scoreboard import CLAIMS_TYPE
from knockkit.studies.lecture.estimates import Estimate, as_estimates, assert_at_most

PAPERS = ("candes-2018", "gimenez-zou-2019", "nguyen-2020", "ren-barber-2024")


class Claims:
    """Collects the claims that a notebook tests, and shows them as its last output.

    `item` is the place in the paper, such as "Theorem 1", or a pair of another paper and a place.

    A simulated claim names a range for a mean, widened by a `margin` that is chosen beforehand.
    It `holds` if the 95% interval lies inside that range, `differs` if it lies outside, and is
    `unresolved` otherwise. `values` has a number or a boolean for each independent replicate, or
    is an `Estimate`. A pandas groupby, or a list of estimates, makes the claim about every group:
    the row shows the worst, and `differs` then needs Bonferroni's wider interval.

    >>> claims = Claims("candes-2018")
    >>> claims.at_most("Theorem 3.4", "FDR of knockoff+", [0, 0.1, 0.05] * 9, 0.1, proved=True)
    >>> claims.table["verdict"].tolist()
    ['holds']
    """

    def __init__(self, paper: str) -> None:
        check_choice("paper", paper, PAPERS)
        self.paper = paper
        self._rows: dict[tuple[str, ...], dict[str, str]] = {}

    def exact(self, item: Any, claim: str, true: Any, *, ours: Any, published: Any = "") -> None:
        """An identity or a theorem that involves no simulation error. It asserts."""
        if not _all(true):
            raise AssertionError(f"{item}: {claim} does not hold (ours: {_text(ours)})")
        self._add(item, claim, published or "proved", ours, "", "holds")

    def observed(self, item: Any, claim: str, true: Any, *, ours: Any, published: Any) -> None:
        """A statement that one calculation settles, and that may turn out false."""
        self._add(item, claim, published, ours, "", "holds" if _all(true) else "differs")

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
        columns = ["paper", "item", "claim", "published", "ours", "standard_error", "verdict"]
        return pd.DataFrame(self._rows.values(), columns=columns)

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

        def outside(estimate: Estimate) -> bool:
            start, end = estimate.interval(0.05 / len(estimates))
            return end < low or high < start

        against = [*filter(outside, estimates)]
        verdict = "differs" if against else "holds" if all(map(inside, estimates)) else "unresolved"
        worst = max(against or estimates, key=overshoot)
        terms = [f"tested as {rule}"] * bool(published) + [f"margin {margin:.3g}"] * bool(margin)
        terms += [f"worst of {len(estimates)}"] * (len(estimates) > 1)
        error = f"{worst.standard_error:.2g}" if worst.replicates > 1 else ""
        self._add(item, claim, published or rule, worst.value, error, verdict, ", ".join(terms))

    def _add(
        self,
        item: Any,
        claim: str,
        published: Any,
        ours: Any,
        error: str,
        verdict: str,
        terms: str = "",
    ) -> None:
        paper, place = (self.paper, item) if isinstance(item, str) else item
        check_choice("paper", paper, PAPERS)
        # A cell that is run again replaces its rows.
        self._rows[paper, place, claim] = {
            "paper": paper,
            "item": place,
            "claim": f"{claim} ({terms})" if terms else claim,
            "published": _text(published),
            "ours": _text(ours),
            "standard_error": error,
            "verdict": verdict,
        }

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        table = self.table.rename(columns={"standard_error": "standard error"})
        if set(table["paper"]) <= {self.paper}:
            table = table.drop(columns="paper")

        def line(tag: str, cells: Any) -> str:
            shown = (f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)
            return f"<tr>{''.join(shown)}</tr>"

        body = "".join(line("td", row) for row in table.to_numpy())
        return {
            "text/plain": "\n".join(" | ".join(row) for row in [table.columns, *table.to_numpy()]),
            "text/html": f"<table><thead>{line('th', table)}</thead><tbody>{body}</tbody></table>",
            CLAIMS_TYPE: {"rows": list(self._rows.values())},
        }


def _all(true: Any) -> bool:
    outcomes = np.asarray(true)
    if outcomes.dtype != bool or outcomes.size == 0:
        raise TypeError("A claim needs the outcome of its check: True or False, or several.")
    return bool(outcomes.all())


def _text(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return f"{value:.0f}" if 1000 <= abs(float(value)) < 1e7 else f"{value:.3g}"
    return str(value)
