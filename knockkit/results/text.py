"""A selection as text and as HTML."""

import textwrap
from html import escape

import numpy as np
import pandas as pd

from knockkit.base.arrays import Indices, Mask
from knockkit.base.checks import counted
from knockkit.results.outcome import Outcome

MOST_ROWS = 25
WARNING = "Warning:"
# Inline, and with no background, so that it serves a report and Jupyter's light and dark themes.
WARNING_STYLE = "border-left: 0.4em solid #D55E00; padding-left: 0.7em; font-weight: bold"


def as_text(result: Outcome, most: int | None = MOST_ROWS) -> str:
    rows, rest = _discoveries(result, most)
    parts = [f"{headline(result)}\n{_settings(result)}"]
    parts += [_wrapped(warning, "!! ") for warning in _warnings(result)]
    if len(rows):
        parts.append(f"{rows.to_string(index=False)}\n{rest}".rstrip())
    parts += [_wrapped(paragraph) for paragraph in _paragraphs(result)]
    return "\n\n".join(parts)


def as_html(result: Outcome, most: int | None = MOST_ROWS) -> str:
    rows, rest = _discoveries(result, most)
    parts = [f"<p><b>{headline(result)}</b><br><small>{escape(_settings(result))}</small></p>"]
    parts += [f'<p style="{WARNING_STYLE}">{escape(text)}</p>' for text in _warnings(result)]
    if len(rows):
        with pd.option_context("display.max_colwidth", None):
            parts.append(rows.to_html(index=False, border=0))
    parts += [
        f"<p>{escape(paragraph)}</p>" for paragraph in (rest, *_paragraphs(result)) if paragraph
    ]
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def headline(result: Outcome) -> str:
    """Counts what the guarantee counts: a group once, and nothing that was not tested."""
    tested, leaders = _tested(result), hypotheses(result)
    noun, extras = "variable", []
    if len(leaders) < tested.sum():
        noun, extras = "group", [f"{result.mask.sum()} of {tested.sum()} variables"]
    if not tested.all():
        extras.append(f"{counted(int(np.sum(~tested)), 'other column')} not tested")
    found = f"{result.mask[leaders].sum()} of {counted(len(leaders), noun)} selected"
    aside = f" ({'; '.join(extras)})" if extras else ""
    return f"{found} at {result.error_rate}={result.level:g}{aside}"


def strongest_first(result: Outcome) -> Indices:
    """The rows that were tested, with the members of a group side by side."""
    table = result.table
    order = np.lexsort(
        (_group_numbers(result), -result.statistics.mean(axis=0), table["q_value"], ~result.mask)
    )
    return order[_tested(result)[order]]


def hypotheses(result: Outcome) -> Indices:
    """A row for each group or single variable that was tested, the strongest first."""
    order = strongest_first(result)
    return order[~pd.Index(_group_numbers(result)[order]).duplicated()]


def group_sizes(result: Outcome) -> Indices:
    """For each row, how many variables share its verdict."""
    _, group, sizes = np.unique(_group_numbers(result), return_inverse=True, return_counts=True)
    return sizes[group]


def evidence_columns(result: Outcome) -> list[str]:
    """The method's own kind of evidence, and any other that it adds."""
    others = [name for name in ("e_value", "p_value") if name in result.table]
    return list(dict.fromkeys([result.table.columns[1], *others]))


def label(name: object) -> str:
    """A name on one line, with no character that a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in str(name))


def shortened(name: str) -> str:
    return name if len(name) <= 30 else f"{name[:18]}…{name[-11:]}"


def _tested(result: Outcome) -> Mask:
    return result.table["q_value"].notna().to_numpy()


def _group_numbers(result: Outcome) -> Indices:
    if "group" in result.table:
        return pd.factorize(result.table["group"])[0]
    return np.arange(len(result.table))


def _discoveries(result: Outcome, most: int | None) -> tuple[pd.DataFrame, str]:
    count = int(result.mask.sum())
    shown = strongest_first(result)[:count][:most]
    table, grouped = result.table.iloc[shown], group_sizes(result)[shown] > 1
    rows = {"variable": [label(name) for name in table.index]}
    if grouped.any():
        names = [shortened(label(name)) for name in table["group"]]
        rows["group"] = np.where(grouped, names, "").tolist()
    rows["sign"] = [{1: "+", -1: "-", 0: "?"}[sign] for sign in table["sign"]]
    for kind in evidence_columns(result):
        rows[kind.replace("_", "-")] = [_figure(value) for value in table[kind]]
    rows["q-value"] = [f"{value:.2g}" for value in table["q_value"]]
    if "share_won" in table and table["share_won"].notna().all():
        rows["draws won"] = [f"{share:.0%}" for share in table["share_won"]]
    rest = f"... and {count - len(table)} more, in .table" if count > len(table) else ""
    return pd.DataFrame(rows), rest


def _figure(value: float) -> str:
    return "" if np.isnan(value) else f"{value:.0f}" if 100 <= value < 1e6 else f"{value:.3g}"


def _settings(result: Outcome) -> str:
    return f"{result.method!r}, seed {result.seed}"


def _warnings(result: Outcome) -> list[str]:
    return [label(note) for note in result.notes if note.startswith(WARNING)]


def _paragraphs(result: Outcome) -> list[str]:
    notes = [label(note) for note in result.notes if not note.startswith(WARNING)]
    return [*notes, f"Guarantee: {label(result.guarantee)}"]


def _wrapped(paragraph: str, margin: str = "") -> str:
    return textwrap.fill(paragraph, 88, initial_indent=margin, subsequent_indent=margin)
