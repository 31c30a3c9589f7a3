"""The library's advice, reworded for someone who has a file and flags rather than Python."""

import shlex

from knockkit.design.hypotheses import NEAR
from knockkit.design.refusals import Refusal
from knockkit.families import FAMILIES

IN_PYTHON = "use Python, where Gaussian(blocks=labels) takes more."

# Whole phrases, so that a column's name is not taken for one.
REWORDED = {
    f"groups={NEAR} tests such columns": f"--group-above {NEAR} tests such columns",
    "test them together with groups=.": "test them together with --group-above.",
    " in categorical=": " after --categorical",
    " in numeric=": " after --numeric",
    "name the column in units=": "name the column after --unit",
    "give each its own label in units=": "number them in a column, and name that after --unit",
    "numbers, or as pd.Categorical(y, [lowest, ..., highest], ordered=True).": "numbers.",
    "so would groups=, if similar": "so would --group-above, if similar",
    "or a forest as the statistic, if": "or a forest as the statistic in Python, if",
    'If all are labels, use .astype("category").': "If all are labels, add --family classes.",
    **{f'pass family="{family}"': f"add --family {family}" for family in FAMILIES},
    "Give y as two columns, an event flag and a time.": "Name the event flag with --event.",
    "of the rows, or pass sampler=Gaussian(blocks=labels).": f"of the rows, or {IN_PYTHON}",
    (
        "Pass sampler=Gaussian(blocks=labels), which forms no p x p matrix, or keep one column of "
        "each cluster that cluster_columns(X, blocks=labels) finds."
    ): f"Keep one of each set of similar columns, or {IN_PYTHON}",
}


def flags_to_paste(error: ValueError) -> str:
    """A last line for the error, if flags can get past it."""
    if not isinstance(error, Refusal):
        return ""
    words = [
        word
        for flag, values in (("--ignore", error.columns), ("--missing", error.words))
        for value in map(str, values)
        for word in ([f"{flag}={value}"] if value.startswith("-") else [flag, value])
    ]
    return f"\nTo go on without those columns or cells, add: {shlex.join(words)}" * bool(words)


def for_command_line(message: str) -> str:
    for phrase, reworded in REWORDED.items():
        message = message.replace(phrase, reworded)
    return message
