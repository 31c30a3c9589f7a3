"""The discoveries' effects, under the user's names."""

import numpy as np
import pandas as pd

from knockkit.base.arrays import Mask
from knockkit.design import Design
from knockkit.families import FAMILIES
from knockkit.methods.base import Findings
from knockkit.parallel import one_thread
from knockkit.results.outcome import EFFECTS


def effects_of(
    design: Design, found: Findings, level: float, one_table: bool
) -> tuple[pd.DataFrame, str, Mask]:
    """A row for each effect of each discovery; what they are given; and which hypotheses bend."""
    from knockkit.calibrated.columns import is_tall
    from knockkit.results.estimates import estimates

    family, rows, curved = FAMILIES[design.family], [], np.zeros(len(design.labels), dtype=bool)
    responses = family.responses(design.y)
    classes = [f"for {name}" for name in design.response_levels] if len(responses) > 1 else [""]
    models = found.models or [None] * len(responses)
    with one_thread(), np.errstate(over="ignore"):
        for y, which, model in zip(responses, classes, models, strict=True):
            for one in estimates(design, y, found, model, level) if one_table else ():
                contrast = ", ".join(
                    filter(None, [one.contrast, design.contrasts[one.column], which])
                )
                figures = one.figures if family.is_additive else np.exp(one.figures)
                rows.append((design.names[design.origin[one.column]], contrast, *figures))
                curved[design.groups[one.column]] |= one.curved
    given = "the other variables" if is_tall(design) else "the other discoveries and any covariates"
    table = pd.DataFrame(rows, columns=EFFECTS).astype(dict.fromkeys(EFFECTS[2:], float))
    return table, given, curved
