"""The library's advice, reworded for someone who has a file and flags rather than Python."""

from knockkit.design.hypotheses import NEAR
from knockkit.design.response import FAMILIES

IN_PYTHON = "use Python, where Gaussian(blocks=labels) takes more."

# Whole phrases, so that a column's name is not taken for one.
REWORDED = {
    f"groups={NEAR} tests such columns": f"--group-above {NEAR} tests such columns",
    "test them together with groups=.": "test them together with --group-above.",
    "so would groups=, if similar": "so would --group-above, if similar",
    "or a forest as the statistic, if": "or a forest as the statistic in Python, if",
    'If all are labels, use .astype("category").': "If all are labels, put a letter before each.",
    **{f'pass family="{family}"': f"add --family {family}" for family in FAMILIES},
    "Give y as two columns, an event flag and a time.": "Name the event flag with --event.",
    "of the rows, or pass sampler=Gaussian(blocks=labels).": f"of the rows, or {IN_PYTHON}",
    (
        "Pass sampler=Gaussian(blocks=labels), which forms no p x p matrix, or keep one column of "
        "each cluster that cluster_columns(X, blocks=labels) finds."
    ): f"Keep one of each set of similar columns, or {IN_PYTHON}",
}


def for_command_line(message: str) -> str:
    for phrase, reworded in REWORDED.items():
        message = message.replace(phrase, reworded)
    return message
