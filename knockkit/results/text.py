"""A selection as text, and as HTML for a notebook."""

import textwrap

import pandas as pd

from knockkit.base.checks import counted
from knockkit.base.notes import as_note, warnings_among
from knockkit.results import listings
from knockkit.results.formatting import label
from knockkit.results.markup import render
from knockkit.results.outcome import Outcome
from knockkit.results.ranking import (
    hypotheses,
    is_tested,
    set_is_whole_table,
    set_numbers,
    strongest_first,
)

MOST_ROWS, ACROSS = 25, 88


def as_text(result: Outcome, most: int | None = MOST_ROWS) -> str:
    parts = [f"{headline(result)}\n{_settings(result)}"]
    parts += [wrapped(label(note), "!! ") for note in warnings_among(result.notes)]
    parts += [f"{_aligned(rows)}\n{rest}".rstrip() for rows, rest in _discoveries(result, most)]
    parts.append(wrapped(listings.about_effects(result)))
    sets, rest = _sets(result, most)
    if len(sets):
        parts += [f"{_aligned_sets(sets)}\n{rest}".rstrip(), wrapped(listings.ABOUT_SETS)]
    parts += [wrapped(label(paragraph)) for paragraph in _remarks(result)]
    return "\n\n".join(filter(None, parts))


def as_html(result: Outcome, most: int | None = MOST_ROWS) -> str:
    return render(
        "selection",
        headline=headline(result),
        settings=_settings(result),
        warnings=warnings_among(result.notes),
        discoveries=_discoveries(result, most),
        about_effects=listings.about_effects(result),
        sets=_sets(result, most),
        about_sets=listings.ABOUT_SETS,
        remarks=_remarks(result),
    )


def headline(result: Outcome, asides: bool = True) -> str:
    """The line that counts the discoveries and the hypotheses.

    As in the guarantee, a group counts once, and a column that was not a candidate does not count.
    """
    tested, leaders = is_tested(result), hypotheses(result)
    noun, extras = "variable", []
    if len(leaders) < tested.sum():
        noun, extras = "group", [f"{result.mask.sum()} of {tested.sum()} variables"]
    if not tested.all():
        extras.append(f"{counted(int((~tested).sum()), 'other column')} not tested")
    line = f"{result.mask[leaders].sum()} of {counted(len(leaders), noun)} selected"
    line += f" at {result.error_rate}={result.level:g}"
    if extras and asides:
        line += f" ({'; '.join(extras)})"
    if set_is_whole_table(result):
        return f"{line}; 1 set found, the whole table"
    if sets := int(set_numbers(result).max()):
        return f"{line}; {counted(sets, 'set')} found"
    return line


def wrapped(paragraph: str, margin: str = "") -> str:
    """Wrap a paragraph, but never within a flag such as --group-above, so that it can be copied."""
    return textwrap.fill(
        paragraph, ACROSS, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False
    )


def _discoveries(result: Outcome, most: int | None) -> list[tuple[pd.DataFrame, str]]:
    """The tables of discoveries and of contrasts, each with a line that counts any omitted rows."""
    count = int(result.mask.sum())
    main = listings.evidence(result, strongest_first(result)[:count][:most])
    details = listings.contrasts(result)
    return [
        (rows, _rest(total - len(rows), place))
        for rows, total, place in (
            (main, count, ".table"),
            (details[:MOST_ROWS], len(details), "the report and in .effects"),
        )
        if total
    ]


def _sets(result: Outcome, most: int | None) -> tuple[pd.DataFrame, str]:
    rows = listings.sets(result)
    return rows[:most], _rest(len(rows) - len(rows[:most]), ".sets")


def _rest(count: int, place: str) -> str:
    return f"... and {count} more, in {place}" if count else ""


def _aligned(rows: pd.DataFrame) -> str:
    with pd.option_context("display.unicode.east_asian_width", True):
        return rows.to_string(index=False)


def _aligned_sets(rows: pd.DataFrame) -> str:
    """The table of sets as text. A long list of members wraps within its own column."""
    starts = _aligned(rows.drop(columns="variables")).splitlines()
    return "\n".join(
        textwrap.fill(
            members,
            ACROSS,
            initial_indent=f"{start}  ",
            subsequent_indent=" " * (len(start) + 2),
            break_on_hyphens=False,
            break_long_words=False,
        )
        for start, members in zip(starts, ["variables", *rows["variables"]], strict=True)
    )


def _settings(result: Outcome) -> str:
    return f"{result.method!r}, seed {result.seed}"


def _remarks(result: Outcome) -> list[str]:
    notes = [note for note in result.notes if not as_note(note).severity]
    return [*notes, f"Guarantee: {result.guarantee}"]
