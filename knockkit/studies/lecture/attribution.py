"""Captions and printed lines that say whether they show the record or this run."""

import re
from typing import Protocol

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

NUMBER = r"-?\d(?:[\d,]*\d)?(?:\.\d+)?(?:e[-+]?\d+)?"
CAPTION = "knockkit-source"


class ResultSource(Protocol):
    """What this module needs of a `Record`."""

    def caption(self) -> str | None: ...

    def quote(self, text: str) -> str: ...


# The record of the notebook that this kernel is running, if any.
current: ResultSource | None = None


def follow(source: ResultSource) -> None:
    """Make this record caption all new figures, and supply the numbers that `must_fail` prints."""
    global current
    current = source
    hook = f"{__name__}:{_caption_new_figure.__name__}"
    if hook not in plt.rcParams["figure.hooks"]:
        plt.rcParams["figure.hooks"] = [*plt.rcParams["figure.hooks"], hook]


def write_caption(figure: Figure, label: str) -> None:
    """A small line under the figure's right corner, in place of any earlier one."""
    for text in [text for text in figure.texts if text.get_gid() == CAPTION]:
        text.remove()
    font = {"fontsize": 8, "color": "0.35", "ha": "right", "va": "top"}
    figure.text(0.995, 0, f"Source: {label}", font, gid=CAPTION)


def same_words(text: str, printed: str) -> str | None:
    """The one passage of `printed` that differs from `text` in its numbers alone.

    >>> same_words("3 of 20 differ", "In all, 61 of 1,970 differ.")
    '61 of 1,970 differ'
    """
    found = set(re.findall(NUMBER.join(map(re.escape, re.split(NUMBER, text))), printed))
    return found.pop() if len(found) == 1 else None


def _caption_new_figure(figure: Figure) -> None:
    if current and (label := current.caption()):
        write_caption(figure, label)
