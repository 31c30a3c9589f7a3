"""The discoveries' effects, under the user's names."""

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Mask
from knockkit.design import Design
from knockkit.families import FAMILIES
from knockkit.methods.base import Findings
from knockkit.parallel import one_thread
from knockkit.results.formatting import number
from knockkit.results.outcome import EFFECTS

PER_STEP = ["per_step", "per_step_low", "per_step_high"]


def effects_of(
    design: Design, found: Findings, level: float, one_table: bool
) -> tuple[pd.DataFrame, str, Mask]:
    """Return the table of effects, what they are adjusted for, and which hypotheses are curved.

    The table has a row for each effect of each discovery. A numeric column's effect is given per
    unit, and again per `step`. The second cannot be computed from the first, since a ratio per unit
    may overflow, or round to 1. A contrast has no step.
    """
    from knockkit.calibrated.columns import is_tall
    from knockkit.results.estimates import estimates

    family, rows, curved = FAMILIES[design.family], [], np.zeros(len(design.labels), dtype=bool)
    responses = family.responses(design.y)
    models = found.models or [None] * len(responses)
    with one_thread(), np.errstate(over="ignore"):
        for y, odds_of, model in zip(responses, _odds_of(design), models, strict=True):
            which = f"for {odds_of}" if len(responses) > 1 else ""
            for one in estimates(design, y, found, model, level) if one_table else ():
                compared = [one.contrast, design.contrasts[one.column]]
                step = np.nan if any(compared) else readable_step(design.X[:, one.column])
                figures = np.append(one.figures, one.figures * np.nan_to_num(step, nan=1))
                if not family.is_additive:
                    figures = np.exp(figures)
                name = design.names[design.origin[one.column]]
                contrast = ", ".join(filter(None, [*compared, which]))
                rows.append((name, contrast, *figures[:3], step, *figures[3:], odds_of))
                curved[design.groups[one.column]] |= one.curved
    given = "the other variables" if is_tall(design) else "the other discoveries and any covariates"
    table = pd.DataFrame(rows, columns=[*EFFECTS, "step", *PER_STEP, "odds_of"])
    table = table.astype(dict.fromkeys([*EFFECTS[2:], "step", *PER_STEP], float))
    return table if family.has_classes else table.drop(columns="odds_of"), given, curved


def readable_step(values: Floats) -> float:
    """A step in which to report a column's effect: about one standard deviation.

    It is a whole number if the values are. For a column with two values, it is their difference.

    >>> [readable_step(np.array(x)) for x in ([0, 125], [1, 2, 3], [0, 1000, 9000], [0, 0.1, 1])]
    [125.0, 1.0, 4000.0, 0.45]
    """
    if len(distinct := np.unique(values)) == 2:
        return float(number(float(distinct[1]) - float(distinct[0])))
    step = float(f"{values.std(dtype=float):.2g}")
    if np.array_equal(distinct, np.rint(distinct)):
        return max(1.0, float(np.rint(step)))
    return step


def _odds_of(design: Design) -> tuple[str, ...]:
    """For each response that is modelled, the class whose odds its effects multiply, if any."""
    family, levels = FAMILIES[design.family], design.response_levels
    if not family.has_classes:
        return ("",)
    if family.is_ordered:
        return ("a higher class",)
    return levels if len(levels) > 2 else levels[1:]
