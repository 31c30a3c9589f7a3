"""From a method's findings about hypotheses to a Selection about the user's columns."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from knockkit.design import Design
from knockkit.methods.base import Findings
from knockkit.results.effects import effects_of
from knockkit.results.outcome import EFFECTS, false_coverage_rate
from knockkit.results.selection import Selection


def conclude(
    found: Findings, design: Design, method: Any, seed: int, *, one_table: bool = True
) -> Selection:
    """Build the Selection, with a row for each of the user's columns.

    Effects are estimated only if `design` is the one table that the findings come from.
    """
    decision, tested_as = found.decision, design.tested_as

    def by_column(values: NDArray, untested: Any) -> NDArray:
        if np.array_equal(tested_as, np.arange(values.shape[-1])):
            return values
        return np.where(tested_as >= 0, values[..., tested_as], untested)

    # A ratio that equals the level may have been rounded to just above it.
    qvalues = np.minimum(decision.qvalues, np.where(decision.mask, decision.level, np.inf))
    columns: dict[str, Any] = {
        "selected": by_column(decision.mask, False),
        decision.kind: by_column(decision.evidence, np.nan),
        "q_value": by_column(qvalues, np.nan),
        "sign": by_column(np.sign(found.effects).astype(int), 0),
        "share_won": by_column(found.share_won, np.nan),
    }
    if found.pvalues is not None:
        columns["p_value"] = by_column(found.pvalues, np.nan)
    guarantee = " ".join([found.guarantee, *design.caveats])
    if (sizes := np.bincount(tested_as[tested_as >= 0])).max() > 1:
        columns["group"] = by_column(design.labels.to_numpy(dtype=object), None)
        columns["sign"] = columns["sign"] * by_column(sizes == 1, False)
        guarantee += (
            " A group counts as one discovery, which is true if any of its members matters."
        )
    index = design.names.to_flat_index().rename("variable")
    may_miss = false_coverage_rate(decision.error_rate, decision.level)
    effects, given, curved = effects_of(design, found, may_miss, one_table)
    single = effects[~effects["variable"].duplicated(keep=False)]
    places = {name: place for place, name in enumerate(index)} if len(single) else {}
    for name in EFFECTS[2:]:
        columns[name] = np.full(len(index), np.nan)
        columns[name][[places[variable] for variable in single["variable"]]] = single[name]
    columns["curved"] = by_column(curved, False)
    if found.screened is not None:
        columns["screened"] = by_column(found.screened, False)
    numbers, set_pvalues = np.full((2, len(design.labels)), np.nan)
    for number, one in enumerate(found.sets, start=1):
        numbers[list(one.members)], set_pvalues[list(one.members)] = number, one.pvalue
    columns["set"] = pd.array(by_column(numbers, np.nan), dtype="Int64")
    columns["set_p_value"] = by_column(set_pvalues, np.nan)
    return Selection(
        table=pd.DataFrame(columns, index=index),
        statistics=by_column(found.statistics, 0),
        error_rate=decision.error_rate,
        level=decision.level,
        method=method,
        guarantee=guarantee,
        notes=found.notes + design.notes,
        seed=seed,
        family=design.family,
        effects=effects,
        effects_given=given,
    )
