"""A selection as text and as HTML."""

import textwrap
from html import escape

import numpy as np
import pandas as pd

from knockkit.base.arrays import Indices, Mask
from knockkit.base.checks import counted
from knockkit.base.notes import as_note, warnings_among
from knockkit.results.lettering import chance, interval, label, number, shortened
from knockkit.results.outcome import Outcome, false_coverage_rate

MOST_ROWS = 25
EFFECT = ["effect", "effect_low", "effect_high"]
# Inline, and with no background, so that it serves a report and Jupyter's light and dark themes.
WARNING_STYLE = "border-left: 0.4em solid #D55E00; padding-left: 0.7em; font-weight: bold"
MEANING = (
    "An effect is for one unit of a number, or for one label against another, given {}. Its "
    "interval allows for the selection: on average, about {:g}% of such intervals are meant to "
    "miss, or fewer."
)
CURVED = (
    "Where the relation is curved, a slope sums it up only roughly. Where it would mislead, ranges "
    "of the column are compared with its lowest instead. If such a column's numbers are codes, "
    "declare it categorical."
)
ABOUT_THE_SCREEN = (
    "A variable is not tested in full if a first look, the screen, puts it far from being "
    "selected. A p-value marked (screen) comes from that first look."
)
FOLLOWS = (
    "A column that follows from others in its group has no effect of its own, and moves with them."
)
UNDETERMINED = (
    "No effect is given where the rows do not determine it, as when the columns separate the "
    "classes completely, or where its interval would leave the direction open."
)


def as_text(result: Outcome, most: int | None = MOST_ROWS) -> str:
    parts = [f"{headline(result)}\n{_settings(result)}"]
    parts += [wrapped(label(note), "!! ") for note in warnings_among(result.notes)]
    parts += [f"{_aligned(rows)}\n{rest}".rstrip() for rows, rest in _discoveries(result, most)]
    parts += [wrapped(paragraph) for paragraph in _paragraphs(result)]
    return "\n\n".join(parts)


def as_html(result: Outcome, most: int | None = MOST_ROWS) -> str:
    parts = [f"<p><b>{headline(result)}</b><br><small>{escape(_settings(result))}</small></p>"]
    parts += [
        f'<p style="{WARNING_STYLE}">{escape(label(note))}</p>'
        for note in warnings_among(result.notes)
    ]
    for rows, rest in _discoveries(result, most):
        with pd.option_context("display.max_colwidth", None):
            parts += [rows.to_html(index=False, border=0), f"<p>{rest}</p>" * bool(rest)]
    parts += [f"<p>{escape(paragraph)}</p>" for paragraph in _paragraphs(result)]
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def headline(result: Outcome) -> str:
    """Counts what the guarantee counts: a group once, and nothing that was not tested."""
    tested, leaders = is_tested(result), hypotheses(result)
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
    table, strength = result.table, result.statistics.mean(axis=0)
    pvalues = table.get("p_value", np.zeros(len(table)))
    order = np.lexsort(
        (
            _group_numbers(result),
            -strength,
            pvalues,
            is_screened(result),
            table["q_value"],
            ~result.mask,
        )
    )
    return order[is_tested(result)[order]]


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


def evidence(
    result: Outcome, shown: Indices, effects: bool = True, across: int = 30
) -> pd.DataFrame:
    """Some rows of the table as text, with nothing in place of evidence that was not computed."""
    table, grouped = result.table.iloc[shown], group_sizes(result)[shown] > 1
    grouped &= is_tested(result)[shown]
    rows = {"variable": [label(name) for name in table.index]}
    if grouped.any():
        names = [shortened(label(name), across) for name in table["group"]]
        rows["group"] = np.where(grouped, names, "").tolist()
    if effects:
        rows["sign"] = [{1: "+", -1: "-", 0: "?"}[sign] for sign in _signs(result)[shown]]
    if effects and len(known := effects_in_order(result)) and table["effect"].notna().any():
        alone = known.drop_duplicates("variable", keep=False)
        compared = dict(zip(alone["variable"], alone["contrast"], strict=True))
        if any(compared.values()):
            rows["contrast"] = [label(compared.get(name, "")) for name in table.index]
        rows[_effect_title(result)] = _intervals(table)
    screened = is_screened(result)[shown]
    for kind in evidence_columns(result):
        if kind == "p_value":
            pvalues = zip(map(chance, table[kind]), screened, strict=True)
            rows["p-value"] = [
                f"{text} (screen)" if text and rough else text for text, rough in pvalues
            ]
        else:
            rows[kind.replace("_", "-")] = [number(value) for value in table[kind].mask(screened)]
    rows["q-value"] = [chance(value, 2) for value in table["q_value"].mask(screened)]
    if "share_won" in table and table["share_won"].notna().any():
        rows["draws won"] = ["" if np.isnan(won) else f"{won:.0%}" for won in table["share_won"]]
    return pd.DataFrame(rows)


def effects_in_order(result: Outcome) -> pd.DataFrame:
    """The effects that are known, the strongest discovery's first, with the table's `curved`."""
    if (effects := result.effects).empty:
        return pd.DataFrame(columns=["variable", "contrast", *EFFECT, "curved"])
    found = result.table.iloc[strongest_first(result)[: result.mask.sum()]]
    rank = {name: place for place, name in enumerate(found.index)}
    places = np.array([rank[name] for name in effects["variable"]])
    effects = effects.assign(curved=found["curved"].to_numpy()[places])
    return effects.iloc[np.argsort(places, kind="stable")].dropna(subset="effect")


def contrasts(result: Outcome) -> pd.DataFrame:
    """As text, the effects of the discoveries that have more than one."""
    rows = effects_in_order(result)
    if len(rows):
        rows = rows[rows["variable"].isin(result.table.index[result.table["effect"].isna()])]
    if rows.empty:
        return pd.DataFrame()
    names = {title: list(map(label, rows[title])) for title in ("variable", "contrast")}
    if not any(names["contrast"]):
        del names["contrast"]
    return pd.DataFrame({**names, _effect_title(result): _intervals(rows)})


def about_effects(result: Outcome) -> str:
    """What an effect means, and why a discovery may lack one."""
    effects, may_miss = (
        effects_in_order(result),
        false_coverage_rate(result.error_rate, result.level),
    )
    with_a_column = result.table.index.isin(result.effects["variable"])
    sentences = {
        MEANING.format(result.effects_given, 100 * may_miss): len(effects),
        CURVED: effects["curved"].any(),
        FOLLOWS: len(effects) and (result.mask & ~with_a_column).any(),
        UNDETERMINED: result.effects["effect"].isna().any(),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def is_tested(result: Outcome) -> Mask:
    """Whether a variable was a candidate."""
    return result.table["q_value"].notna().to_numpy()


def is_screened(result: Outcome) -> Mask:
    """Whether a first look found a candidate too far from being selected to be worth a test."""
    if "p_value" not in result.table:
        return np.zeros(len(result.table), dtype=bool)
    untested = result.table["p_value"].isna() | result.table.get("screened", False)
    return is_tested(result) & ~result.mask & untested.to_numpy()


def screen_verdict(result: Outcome, row: int) -> str:
    """What is said of a variable that was screened out, with or without a p-value to show."""
    return "too weak to test" if np.isnan(result.table["p_value"].iloc[row]) else "screened out"


def _signs(result: Outcome) -> Indices:
    """None where the effect points the other way, as it can if the test fitted curves."""
    signs, neutral = result.table["sign"].to_numpy(), result.effect_name != "slope"
    return np.where(signs * (result.table.get("effect", neutral) - float(neutral)) < 0, 0, signs)


def _group_numbers(result: Outcome) -> Indices:
    if "group" in result.table:
        return pd.factorize(result.table["group"])[0]
    return np.arange(len(result.table))


def _discoveries(result: Outcome, most: int | None) -> list[tuple[pd.DataFrame, str]]:
    """Tables, each with a line on what it lacks."""
    count = int(result.mask.sum())
    main, details = evidence(result, strongest_first(result)[:count][:most]), contrasts(result)
    return [
        (rows, f"... and {total - len(rows)} more, in {place}" * (total > len(rows)))
        for rows, total, place in (
            (main, count, ".table"),
            (details[:MOST_ROWS], len(details), "the report and in .effects"),
        )
        if total
    ]


def _aligned(rows: pd.DataFrame) -> str:
    with pd.option_context("display.unicode.east_asian_width", True):
        return rows.to_string(index=False)


def _effect_title(result: Outcome) -> str:
    return f"{result.effect_name} (interval)"


def _intervals(rows: pd.DataFrame) -> list[str]:
    texts = [interval(*three) for three in rows[EFFECT].to_numpy(dtype=float)]
    pairs = zip(texts, rows["curved"], strict=True)
    return [text + ", curved" * bool(text and curved) for text, curved in pairs]


def _settings(result: Outcome) -> str:
    return f"{result.method!r}, seed {result.seed}"


def _paragraphs(result: Outcome) -> list[str]:
    notes = [label(note) for note in result.notes if not as_note(note).severity]
    return [*filter(None, [about_effects(result)]), *notes, f"Guarantee: {label(result.guarantee)}"]


def wrapped(paragraph: str, margin: str = "") -> str:
    """A flag such as --group-above stays on one line, so that it can be copied."""
    return textwrap.fill(
        paragraph, 88, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False
    )
