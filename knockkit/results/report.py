"""A result as a page that stands alone. The page's own words are in templates/."""

import platform
from collections.abc import Iterable
from importlib.metadata import version
from typing import Any, cast

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from knockkit.base.notes import WARNING, Severity, as_note, warnings_among
from knockkit.design import Design
from knockkit.families import FAMILIES
from knockkit.results import forest, listings, partial, ranking
from knockkit.results.markup import Picture, picture, render
from knockkit.results.paragraph import SYMBOL, methods_paragraph, references, response_kind
from knockkit.results.plot import plot_selection
from knockkit.results.regions import Regions
from knockkit.results.rehearsal import Rehearsal
from knockkit.results.rehearsal_plot import SIZE
from knockkit.results.selection import Selection
from knockkit.results.text import headline

MOST_LISTED = 25_000
LIBRARIES = ("knockkit", "numpy", "scipy", "pandas", "scikit-learn", "numba")
AT_STAKE = {
    Severity.WRONG_RESULT: "The result may be wrong",
    Severity.DOUBTFUL_LEVEL: "The level is in doubt",
    Severity.UNUSED_DATA: "Some data were not used",
    Severity.GARBLED_NAMES: "Names may be garbled",
}
MEANINGS = {
    "e-value": "An e-value is evidence that a variable matters, and larger is stronger.",
    "p-value": (
        "A p-value is evidence about one variable, and smaller is stronger. It takes no account of "
        "how many were tested."
    ),
    "frequency": "The frequency is the share of draws that selected a variable.",
    "q-value": "The q-value is the least level at which the same evidence selects a variable.",
    "sign": "The sign is the effect's direction, or ? if none is clear. No guarantee covers it.",
    "draws won": "A variable wins a draw if it beats its knockoffs, its irrelevant look-alikes.",
    "group": (
        "The members of a group share one verdict, which has no sign and does not say which of "
        "them matters."
    ),
}


def as_report(
    result: Selection,
    subject: str,
    command: str = "",
    rehearsal: Rehearsal | None = None,
    design: Design | None = None,
    response: str = "",
) -> str:
    """Write a result as a self-contained HTML page.

    `subject` ends the title "What matters for ...", `command` is what made the result, and
    `response` is the name of y's column. Without the `design` that was analysed, the page says
    nothing of the rows.
    """
    versions = {**{name: version(name) for name in LIBRARIES}, "Python": platform.python_version()}
    paragraph = methods_paragraph(result, design, versions["knockkit"], response)
    found = ranking.strongest_first(result)[: result.mask.sum()]
    discoveries, sets = listings.evidence(result, found, across=80), listings.sets(result)
    meanings = [listings.about_effects(result), *(MEANINGS.get(title, "") for title in discoveries)]
    effects = _forest(result, design)
    on_the_answer, on_the_data = _remarks(result, design)
    return render(
        "report",
        subject=subject,
        response=response,
        uses_symbols=any(map(SYMBOL.search, result.notes)),
        headline=headline(result),
        rows_used=len(design.y) if design else None,
        warnings=_warnings(result.notes),
        discoveries=discoveries,
        pointer=listings.SEE_CONTRASTS,
        meanings=" ".join(filter(None, meanings)),
        remarks_on_the_answer=on_the_answer,
        contrasts=listings.contrasts(result),
        forest=effects,
        statistics=_statistics(result) if len(sets) or not effects else None,
        partial=_given_the_rest(result, design) if design and len(found) else None,
        sets=sets,
        about_sets=listings.ABOUT_SETS,
        facts=_facts(result, design),
        remarks_on_the_data=on_the_data,
        paragraph=paragraph,
        references=references(paragraph),
        rehearsal=_rehearsal(rehearsal) if rehearsal else None,
        variables=_all_variables(result, design),
        most_listed=MOST_LISTED if ranking.is_tested(result).sum() > MOST_LISTED else None,
        any_screened=ranking.is_screened(result).any(),
        command=command,
        seed=result.seed,
        versions=[f"{name} {number}" for name, number in versions.items()],
    )


def regions_report(found: Regions, subject: str, command: str) -> str:
    """The page for windows along a genome."""
    size = 9, 0.8 + 1.6 * len(found.selections)
    forms = dict.fromkeys(["width", "start", "end"], "{:,.12g}") | {"W": "{:.3g}"}
    forms["q_value"] = "{:.2g}"
    rows = found.selected
    rows = rows.assign(**{name: rows[name].map(form.format) for name, form in forms.items()})
    return render(
        "regions",
        subject=subject,
        uses_symbols=any(map(SYMBOL.search, found.notes)),
        headlines=found.headlines,
        warnings=_warnings(found.notes),
        genome=picture("genome", lambda: found.plot(Figure(figsize=size, layout="constrained"))),
        discoveries=rows.rename(columns={"q_value": "q-value", "snps": "SNPs"}),
        remarks=[note for note in found.notes if not as_note(note).severity],
        command=command,
        version=version("knockkit"),
    )


def _warnings(notes: Iterable[str]) -> list[tuple[str, str]]:
    """For each warning, a heading that says what is at stake, and its text."""
    texts = [(note.severity, note.removeprefix(WARNING)) for note in warnings_among(notes)]
    return [
        (AT_STAKE[severity], text if SYMBOL.match(text) else text[:1].upper() + text[1:])
        for severity, text in texts
    ]


def _remarks(result: Selection, design: Design | None) -> tuple[list[str], list[str]]:
    """Split the remarks into those that explain an empty selection, and all the others.

    The first kind are the method's notes, which precede the notes on the data in `result.notes`.
    """
    notes = [as_note(note) for note in result.notes]
    of_the_data = {as_note(note).finding for note in design.notes} if design else set()
    first = next((k for k, note in enumerate(notes) if note.finding in of_the_data), len(notes))
    if result.mask.any():
        first = 0
    return (
        [note for note in notes[:first] if not note.severity],
        [note for note in notes[first:] if not note.severity],
    )


def _forest(result: Selection, design: Design | None) -> dict[str, Any] | None:
    if not (known := len(listings.effects_in_order(result))):
        return None
    rows, name = forest.forest_rows(result, design), listings.effect_name(result)
    is_ratio = not FAMILIES[result.family].is_additive
    return {
        "picture": picture("effects", lambda: forest.forest_plot(rows, name, is_ratio)),
        "name": name,
        "given": result.effects_given,
        "any_curved": rows["curved"].any(),
        "drawn": len(rows),
        "known": known,
    }


def _statistics(result: Selection) -> Picture | None:
    if ranking.is_screened(result)[ranking.is_tested(result)].all():
        return None
    return picture(
        "evidence", lambda: cast(Figure, plot_selection(result, None, 30, Figure).figure)
    )


def _given_the_rest(result: Selection, design: Design) -> dict[str, Any]:
    shown, rest = partial.panels(result, design)
    most_labels = max(len(panel.levels) for panel in shown)
    return {
        "picture": picture("given_the_rest", lambda: partial.partial_plots(shown)),
        "rest": rest,
        "sample": partial.MOST_POINTS if len(design.y) > partial.MOST_POINTS else None,
        "labels": partial.MOST_LEVELS if most_labels > partial.MOST_LEVELS else None,
        "is_censored": FAMILIES[design.family].is_censored,
    }


def _facts(result: Selection, design: Design | None) -> list[str]:
    facts = [f"Candidate variables: {ranking.is_tested(result).sum():,}."]
    if design:
        facts.insert(0, f"Rows: {design.used.sum():,} of {len(design.used):,}.")
        if design.is_covariate.any():
            facts.append(f"Covariates: {design.is_covariate.sum()}.")
        facts.append(f"The response: {response_kind(design)}.")
    return facts


def _all_variables(result: Selection, design: Design | None) -> pd.DataFrame:
    """List each variable's verdict: the discoveries, the sets, the rest, and last the untested."""
    tested, numbers = ranking.is_tested(result), ranking.set_numbers(result)
    order = ranking.strongest_first(result)
    place = np.where(result.mask, 0, np.where(numbers > 0, numbers, len(numbers)))
    order = order[np.argsort(place[order], kind="stable")][:MOST_LISTED]
    order = np.concatenate([order, np.flatnonzero(~tested)])
    verdicts = pd.Series("left out" if design else "not tested", range(len(tested)))
    if design:
        verdicts[design.is_covariate] = "adjusted for"
    verdicts[tested] = "not selected"
    screened = np.flatnonzero(ranking.is_screened(result))
    verdicts[screened] = [ranking.screen_verdict(result, row) for row in screened.tolist()]
    verdicts[np.flatnonzero(numbers)] = [f"in set {k}" for k in numbers[numbers > 0]]
    verdicts[result.mask] = "selected"
    rows = listings.evidence(result, order, effects=False, across=80)
    rows.insert(1, "verdict", verdicts.to_numpy()[order])
    return rows


def _rehearsal(rehearsal: Rehearsal) -> dict[str, Any]:
    drawn = picture("rehearsal", lambda: rehearsal.plot(Figure(figsize=SIZE, layout="constrained")))
    return {**rehearsal._parts(), "picture": drawn}
