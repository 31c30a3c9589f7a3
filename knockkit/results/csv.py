"""A selection as a CSV file."""

import pandas as pd

from knockkit.base.files import as_cell
from knockkit.results.formatting import TINIEST
from knockkit.results.selection import Selection

FORMAT = 1


def as_csv(result: Selection) -> str:
    """The result's table, with the level, the seed and the format's version on each row."""
    table = result.table.set_axis([as_cell(str(name)) for name in result.table.index])
    if "group" in table:
        groups = result.table["group"].map(lambda name: as_cell(str(name)), na_action="ignore")
        table = table.assign(group=groups.to_numpy())
    if "odds_of" in result.effects:
        classes = dict(zip(result.effects["variable"], result.effects["odds_of"], strict=True))
        pairs = zip(result.table.index, table["effect"], strict=True)
        table["odds_of"] = ["" if pd.isna(ratio) else as_cell(classes[j]) for j, ratio in pairs]
    table = table.assign(**table.filter(["p_value", "q_value", "set_p_value"]).clip(lower=TINIEST))
    constants = {result.error_rate: result.level, "seed": result.seed, "format": FORMAT}
    return table.assign(**constants).to_csv(index_label="variable", lineterminator="\n")
