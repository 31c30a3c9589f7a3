"""A result's warnings, the gravest first."""

from collections.abc import Iterable

from knockkit.results.lettering import label

WARNING = "Warning:"
# What is at stake, and the words by which a warning says so. Any other is of the second kind.
KINDS = {
    "The result may be wrong": (
        "the result is wrong",
        "all but determined",
        "holds the sums",
        "stores no value",
        "Only some values have a label",
        "far exceed",
        "does not hold",
        "false discoveries follow",
    ),
    "The level is in doubt": (),
    "Some data were not used": ("Left out", "read as missing", "has no row for"),
    "Names may be garbled": ("is garbled",),
}
TITLES = list(KINDS)


def ranked(notes: Iterable[str]) -> list[tuple[str, str]]:
    """Each warning, after what is at stake in it."""
    pairs = [(_title(note), label(note)) for note in notes if note.startswith(WARNING)]
    return sorted(pairs, key=lambda pair: TITLES.index(pair[0]))


def _title(note: str) -> str:
    return next(
        (title for title in KINDS if any(words in note for words in KINDS[title])), TITLES[1]
    )
