"""A selection as a page that stands alone: it loads nothing and runs nothing."""

import platform
from collections.abc import Iterator
from html import escape
from importlib.metadata import version
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from knockkit.base.notes import WARNING, Severity, as_note, warnings_among
from knockkit.design import Design
from knockkit.families import FAMILIES
from knockkit.results import forest, partial, text
from knockkit.results.lettering import label
from knockkit.results.markup import bullets, figure, table, tag
from knockkit.results.paragraph import methods_paragraph, references, response_kind
from knockkit.results.plot import plot_selection
from knockkit.results.rehearsal import Rehearsal
from knockkit.results.rehearsal_plot import SIZE
from knockkit.results.selection import Selection

MOST_LISTED = 25_000
NOTHING = "Nothing selected."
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
    "group": "The members of a group share one verdict, which does not say which of them matters.",
}
HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">"""


def as_report(
    result: Selection,
    subject: str,
    command: str = "",
    rehearsal: Rehearsal | None = None,
    design: Design | None = None,
) -> str:
    """`subject` ends the title "What matters for ...", and `command` is what made the result.

    Without the `design` that was analysed, the page says nothing of the rows.
    """
    title = f"What matters for {subject}"
    versions = {**{name: version(name) for name in LIBRARIES}, "Python": platform.python_version()}
    paragraph = methods_paragraph(result, design, versions["knockkit"])
    used = ", ".join(f"{name} {number}" for name, number in versions.items())
    sections = {
        "Warnings, the gravest first": _warnings(result),
        "Discoveries": _discoveries(result, design),
        "The data that were used": _data(result, design),
        "Methods, ready to paste": [
            f'<div class="paste">{tag("p", paragraph)}{bullets(references(paragraph))}</div>'
        ],
        "On planted responses": _rehearsal(rehearsal) if rehearsal else [],
        "All variables": _all_variables(result, design),
        "To repeat it": [
            f"<p>{tag('code', command)}</p>" * bool(command),
            tag("p", f"Seed {result.seed}, with {used}."),
        ],
    }
    style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    parts = [HEAD, tag("title", title), f"<style>\n{style}</style>", tag("h1", title)]
    rows = f", from {len(design.y):,} rows" if design else ""
    parts.append(f"<p>{tag('b', text.headline(result))}{rows}.</p>")
    for heading, pieces in sections.items():
        if content := list(pieces):
            parts += [tag("h2", heading), *content]
    return "\n".join([*parts, "</html>\n"])


def _warnings(result: Selection) -> Iterator[str]:
    found = warnings_among(result.notes)
    notes = [(AT_STAKE[note.severity], label(note).removeprefix(WARNING)) for note in found]
    items = [f"<li><b>{title}.</b> {escape(n[:1].upper() + n[1:])}</li>" for title, n in notes]
    if items:
        yield f'<ol class="warnings">{"".join(items)}</ol>'


def _discoveries(result: Selection, design: Design | None) -> Iterator[str]:
    yield tag(
        "p",
        "A discovery tells something about the response that the other columns do not. It need not "
        "be a cause, and a variable that was not selected may still matter.",
    )
    yield from (tag("p", note) for note in result.notes if note.startswith(NOTHING))
    if result.mask.any():
        rows = text.evidence(result, text.strongest_first(result)[: result.mask.sum()], across=80)
        yield table(rows, long=len(rows) > 60)
        meanings = [text.about_effects(result), *(MEANINGS.get(title, "") for title in rows)]
        yield tag("p", " ".join(filter(None, meanings)), "aside")
    if len(effects := text.effects_in_order(result)):
        drawn = forest.forest_rows(result, design)
        caption = (
            f"The discoveries' {result.effect_name}s given {result.effects_given}, with intervals "
            "that allow for the selection. "
            + "A number's effect is for the step that is named: about one standard deviation, or "
            "the gap between its two values. "
            * bool(design)
            + "An open square marks a curved relation, which one figure sums up poorly. "
            * bool(drawn["curved"].any())
            + f"{len(drawn)} of {len(effects)} are drawn: the strongest variables, with their "
            "commonest labels. The tables hold all." * (len(drawn) < len(effects))
        )
        yield figure(lambda: forest.forest_plot(drawn, result.effect_name), "effects", caption)
    elif (text.is_tested(result) & ~text.is_screened(result)).any():
        caption = "The statistics of the strongest variables."
        yield figure(lambda: _evidence_plot(result), "evidence", caption)
    if design and result.mask.any():
        shown, rest = partial.panels(result, design)
        caption = (
            f"The response against the leading discoveries, given the rest. The part of {rest} in "
            "a least-squares fit, with any curves, is taken out of the response. Grey dots are rows"
            + f" (a sample of {partial.MOST_POINTS})" * (len(design.y) > partial.MOST_POINTS)
            + ", and blue dots are the means of similar rows."
            + f" The {partial.MOST_LEVELS} commonest labels are shown."
            * any(len(panel.levels) > partial.MOST_LEVELS for panel in shown)
            + " Excess events are those seen less those expected by a row's time."
            * FAMILIES[design.family].is_censored
        )
        yield figure(lambda: partial.partial_plots(shown), "given_the_rest", caption)
    if len(details := text.contrasts(result)):
        yield tag("h3", "Effects within categories, groups and curves")
        yield table(details, long=len(details) > 25)


def _evidence_plot(result: Selection) -> Figure:
    return cast(Figure, plot_selection(result, None, 30, Figure).figure)


def _data(result: Selection, design: Design | None) -> Iterator[str]:
    tested = int(text.is_tested(result).sum())
    facts = [f"Candidate variables: {tested:,}."]
    if design:
        adjusted, used = int(design.is_covariate.sum()), design.used
        facts = [
            f"Rows: {used.sum():,} of {len(used):,}.",
            *facts,
            f"Covariates: {adjusted}." * bool(adjusted),
            f"The response: {response_kind(design)}.",
        ]
    yield tag("p", " ".join(filter(None, facts)))
    if notes := [n for n in result.notes if not (as_note(n).severity or n.startswith(NOTHING))]:
        yield bullets(notes)


def _all_variables(result: Selection, design: Design | None) -> Iterator[str]:
    tested = text.is_tested(result)
    order = np.concatenate([text.strongest_first(result), np.flatnonzero(~tested)])
    if len(order) > MOST_LISTED:
        order = np.delete(order, slice(MOST_LISTED, tested.sum()))
        yield tag("p", f"Only the {MOST_LISTED:,} strongest are listed. --out writes all.")
    verdicts = pd.Series("left out" if design else "not tested", range(len(tested)))
    if design:
        verdicts[design.is_covariate] = "adjusted for"
    verdicts[tested] = "not selected"
    screened = np.flatnonzero(text.is_screened(result))
    verdicts[screened] = [text.screen_verdict(result, row) for row in screened.tolist()]
    verdicts[result.mask] = "selected"
    rows = text.evidence(result, order, effects=False, across=80)
    rows.insert(1, "verdict", verdicts.to_numpy()[order])
    yield table(rows, long=len(rows) > 40)
    if len(screened):
        yield tag("p", text.ABOUT_THE_SCREEN, "aside")


def _rehearsal(rehearsal: Rehearsal) -> Iterator[str]:
    yield f'<div class="scroll">{rehearsal._repr_html_()}</div>'
    yield figure(
        lambda: rehearsal.plot(Figure(figsize=SIZE, layout="constrained")),
        "rehearsal",
        "Errors and power by effect size.",
    )
