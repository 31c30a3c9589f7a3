"""The discoveries' effects, under the user's names."""

from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Mask
from knockkit.design import Design
from knockkit.parallel import one_thread
from knockkit.results.outcome import EFFECTS


def effects_of(design: Design, selected: Mask, level: float) -> tuple[pd.DataFrame, str]:
    """A row for each column of each discovery, and for each class; and what they are given."""
    from knockkit.randomization.effects import effect_intervals
    from knockkit.randomization.routes import responses_of
    from knockkit.randomization.working_model import is_tall

    columns, responses = (
        np.flatnonzero(np.append(selected, False)[design.groups]),
        responses_of(design),
    )
    classes = [f"for {name}" for name in design.response_levels] if len(responses) > 1 else [""]
    rows = []
    for y, which in zip(responses, classes, strict=True):
        with one_thread():
            found = effect_intervals(design, y, selected, level)
        for column, figures in zip(columns.tolist(), found, strict=True):
            contrast = ", ".join(filter(None, [design.contrasts[column], which]))
            rows.append((_variable(design, column), contrast, *figures))
    given = "the other variables" if is_tall(design) else "the other discoveries and any covariates"
    return pd.DataFrame(rows, columns=EFFECTS).astype(dict.fromkeys(EFFECTS[2:], float)), given


def _variable(design: Design, column: int) -> Any:
    """The user's column that an encoded one comes from. An indicator's name begins with it."""
    name = design.columns[column]
    members = list(design.names[design.tested_as == design.groups[column]])
    if name in members:
        return name
    return max(members, key=lambda member: str(name).startswith(str(member)) * len(str(member)))
