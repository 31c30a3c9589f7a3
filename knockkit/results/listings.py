"""The tables that the printed result and the report share, and the sentences that explain them."""

import numpy as np
import pandas as pd

from knockkit.base.arrays import Indices
from knockkit.results.effects import PER_STEP
from knockkit.results.formatting import chance, interval, label, number, shortened
from knockkit.results.outcome import EFFECTS, Outcome, false_coverage_rate
from knockkit.results.ranking import (
    group_sizes,
    is_screened,
    is_tested,
    set_is_whole_table,
    set_numbers,
    strongest_first,
)

MOST_MEMBERS = 40
SEE_CONTRASTS = "see its contrasts below"
MEANING = (
    "An effect is for the step or the contrast beside it, given {}. Its interval allows for the "
    "selection: on average, about {:g}% of such intervals are meant to miss, or fewer."
)
STEPS = "A step is about one standard deviation of its column, or the gap between its two values."
EACH_CLASS = "An odds ratio is for the class that is named, against all the other classes."
CURVED = (
    "Where the relation is curved, a slope sums it up only roughly. Where it would mislead, ranges "
    "of the column are compared with its lowest instead. If such a column's numbers are codes, "
    "declare it categorical."
)
FOLLOWS = (
    "A column that follows from others in its group has no effect of its own, and moves with them."
)
UNDETERMINED = (
    "No effect is given where the rows do not determine it, as when the columns separate the "
    "classes completely, or where its interval would leave the direction open."
)
ABOUT_SETS = (
    "Each set holds at least one variable that matters, though the data cannot say which. Its "
    "p-value is adjusted for all the sets that could have been tested."
)


def evidence(
    result: Outcome, shown: Indices, effects: bool = True, across: int = 30
) -> pd.DataFrame:
    """The rows `shown` of the table, as text. Evidence that was not computed is left blank."""
    table, grouped = result.table.iloc[shown], group_sizes(result)[shown] > 1
    grouped &= is_tested(result)[shown]
    rows = {"variable": [label(name) for name in table.index]}
    if grouped.any():
        names = [shortened(label(name), across) for name in table["group"]]
        rows["group"] = np.where(grouped, names, "").tolist()
    if effects:
        rows |= _effect_columns(result, shown)
    screened = is_screened(result)[shown]
    for kind in _evidence_columns(result):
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


def contrasts(result: Outcome) -> pd.DataFrame:
    """The effects of the discoveries that have more than one."""
    rows = effects_in_order(result)
    rows = rows[rows["is_one_of_several"]]
    if rows.empty:
        return pd.DataFrame()
    return pd.DataFrame(
        {
            "variable": [label(name) for name in rows["variable"]],
            _comparison_title(rows): [label(text) for text in rows["comparison"]],
            effect_title(result): _intervals(rows),
        }
    )


def sets(result: Outcome) -> pd.DataFrame:
    """A row for each set, with its members in the order of the table."""
    numbers, rows = set_numbers(result), []
    for k in range(1, numbers.max() + 1):
        members = result.table[numbers == k]
        names = _members(members.index)
        if set_is_whole_table(result):
            names = "all that were tested"
        rows.append((str(k), f"{len(members):,}", chance(members["set_p_value"].iloc[0], 2), names))
    return pd.DataFrame(rows, columns=["set", "size", "p-value", "variables"])


def effects_in_order(result: Outcome) -> pd.DataFrame:
    """The effects that could be estimated, in the order of the discoveries' strength.

    Three columns are added: `curved`, `is_one_of_several` for a variable with several effects, and
    `comparison`, such as "per 10" or "fibre vs dsl".
    """
    effects = result.effects
    if "step" not in effects:  # As in a result that an earlier release has pickled.
        per_unit = {new: effects[old] for new, old in zip(PER_STEP, EFFECTS[2:], strict=True)}
        effects = effects.assign(step=np.where(effects["contrast"] == "", 1, np.nan), **per_unit)
    found = result.table.iloc[strongest_first(result)[: result.mask.sum()]]
    rank = {name: place for place, name in enumerate(found.index)}
    places = np.array([rank[name] for name in effects["variable"]], dtype=int)
    steps = ["" if np.isnan(step) else f"per {number(step)}" for step in effects["step"]]
    pairs = zip(steps, effects["contrast"], strict=True)
    effects = effects.assign(
        curved=np.array(found.get("curved", np.zeros(len(found))), dtype=bool)[places],
        is_one_of_several=np.bincount(places)[places] > 1,
        comparison=[", ".join(filter(None, pair)) for pair in pairs],
    )
    return effects.iloc[np.argsort(places, kind="stable")].dropna(subset="effect")


def effect_name(result: Outcome) -> str:
    """The name of the effect, with the class that the odds refer to if there is only one."""
    classes = _classes(result)
    if len(classes) != 1:
        return result.effect_name
    which = classes[0] if result.family == "ordinal" else f"class {label(classes[0])}"
    return f"{result.effect_name} for {which}"


def effect_title(result: Outcome) -> str:
    return f"{effect_name(result)} (interval)"


def about_effects(result: Outcome) -> str:
    """What an effect means, and why a discovery may lack one."""
    effects = effects_in_order(result)
    may_miss = false_coverage_rate(result.error_rate, result.level)
    with_a_column = result.table.index.isin(result.effects["variable"])
    sentences = {
        MEANING.format(result.effects_given, 100 * may_miss): len(effects),
        STEPS: "step" in result.effects and effects["step"].notna().any(),
        EACH_CLASS: len(effects) and len(_classes(result)) > 1,
        CURVED: effects["curved"].any(),
        FOLLOWS: len(effects) and (result.mask & ~with_a_column).any(),
        UNDETERMINED: result.effects["effect"].isna().any(),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def _evidence_columns(result: Outcome) -> list[str]:
    """The method's own kind of evidence, and any other that it adds."""
    others = [name for name in ("e_value", "p_value") if name in result.table]
    return list(dict.fromkeys([result.table.columns[1], *others]))


def _effect_columns(result: Outcome, shown: Indices) -> dict[str, list[str]]:
    """The columns for the sign, the step or contrast, and the effect with its interval.

    A group has no sign. Nor has a variable with several effects, whose row refers to its contrasts.
    """
    known, names = effects_in_order(result), result.table.index[shown]
    alone = known[~known["is_one_of_several"]]
    several = set(known.loc[known["is_one_of_several"], "variable"])
    comparisons = dict(zip(alone["variable"], alone["comparison"], strict=True))
    intervals = dict(zip(alone["variable"], _intervals(alone), strict=True))
    intervals |= dict.fromkeys(several, SEE_CONTRASTS)
    signs = [{1: "+", -1: "-", 0: "?"}[sign] for sign in _signs(result)[shown]]
    has_none = names.isin(several) | (group_sizes(result)[shown] > 1)
    columns = {
        "sign": np.where(has_none, "", signs).tolist(),
        _comparison_title(alone): [label(comparisons.get(name, "")) for name in names],
        effect_title(result): [intervals.get(name, "") for name in names],
    }
    return {title: cells for title, cells in columns.items() if any(cells)}


def _signs(result: Outcome) -> Indices:
    """The tests' signs, with 0 where the estimate has the other sign, as it can with curves."""
    signs, neutral = result.table["sign"].to_numpy(), result.effect_name != "slope"
    return np.where(signs * (result.table.get("effect", neutral) - float(neutral)) < 0, 0, signs)


def _comparison_title(effects: pd.DataFrame) -> str:
    is_step = effects["step"].notna()
    if is_step.all():
        return "step"
    return "step or contrast" if is_step.any() else "contrast"


def _intervals(effects: pd.DataFrame) -> list[str]:
    texts = [interval(*three) for three in effects[PER_STEP].to_numpy(dtype=float)]
    pairs = zip(texts, effects["curved"], strict=True)
    return [f"{text}, curved" if curved else text for text, curved in pairs]


def _classes(result: Outcome) -> list[str]:
    return list(dict.fromkeys(result.effects.get("odds_of", ())))


def _members(names: pd.Index) -> str:
    """List a set's members. A name with a comma is quoted, or it would read as two."""
    shown = [f'"{name}"' if "," in name else name for name in map(label, names[:MOST_MEMBERS])]
    if len(names) > MOST_MEMBERS:
        shown.append(f"and {len(names) - MOST_MEMBERS:,} more")
    return ", ".join(shown)
