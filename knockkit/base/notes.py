"""What a user is told: notes on a result, and the errors that refuse a table."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import Any, Self

WARNING = "Warning: "
# A remedy names an option by a key in braces. Here is each one's wording in Python, and then in
# a terminal. So that braces mean nothing else, a remedy never quotes the user's own text.
OPTIONS = {
    "numeric": ("in numeric=", "after --numeric"),
    "categorical": ("in categorical=", "after --categorical"),
    "covariates": ("in covariates=", "after --adjust"),
    "units": ("in units=", "after --unit"),
    "groups": ("groups=", "--group-above"),
    "near_groups": ("groups=0.95", "--group-above 0.95"),
    "as_classes": ('pass family="classes"', "add --family classes"),
    "as_ordinal": ('pass family="ordinal"', "add --family ordinal"),
    "as_numeric": ('pass family="numeric"', "add --family numeric"),
    "event": ("Give y as two columns, an event flag and a time", "Name its flag with --event"),
    "event_value": (
        'write the flags as the words "event" and "censored"',
        "list the values that mark an event after --event-value",
    ),
    "or_in_order": (", or as pd.Categorical(y, [lowest, ..., highest], ordered=True)", ""),
    "or_missing": ("", " or list it after --missing"),
    "y_as_labels": ('use .astype("category")', "add --family classes"),
    "in_python": ("", " in Python"),
    "similar": ("similar columns, which cluster_columns finds", "similar columns"),
    "blocks": (
        "pass sampler=Gaussian(blocks=labels), which forms no p x p matrix",
        "use Python, where Gaussian(blocks=labels) takes more",
    ),
}
IN_PYTHON = {key: wordings[0] for key, wordings in OPTIONS.items()}
IN_TERMINAL = {key: wordings[1] for key, wordings in OPTIONS.items()}


class Severity(IntEnum):
    """What is at stake in a note. Every severity above `INFO` makes the note a warning."""

    INFO = 0
    GARBLED_NAMES = 1
    UNUSED_DATA = 2
    DOUBTFUL_LEVEL = 3
    WRONG_RESULT = 4


class Note(str):
    """A string that says what was found, and then what to do about it.

    Attributes
    ----------
    finding, remedy
        Those two parts. The remedy is empty if there is nothing to do.
    severity
        From 0, for a remark, to 4, for a result that may be wrong.

    Examples
    --------
    >>> note = Note("'id' was left out.", "To keep it, name it {numeric}.", Severity.UNUSED_DATA)
    >>> note
    "Warning: 'id' was left out. To keep it, name it in numeric=."
    >>> note.for_terminal().remedy
    'To keep it, name it after --numeric.'
    """

    finding: str
    remedy: str
    severity: Severity
    _template: str

    def __new__(cls, finding: str, remedy: str = "", severity: Severity = Severity.INFO) -> Self:
        worded = remedy.format_map(IN_PYTHON)
        text = f"{finding} {worded}" if remedy else finding
        note = super().__new__(cls, WARNING + text if severity else text)
        note.finding, note.remedy, note.severity, note._template = finding, worded, severity, remedy
        return note

    def __reduce__(self) -> tuple[type, tuple[str, str, Severity]]:
        return Note, (self.finding, self._template, self.severity)

    def about(self, details: Sequence[str]) -> list["Note"]:
        """This note with the details in place of its {}; or no note, if there are none."""
        finding = self.finding.format(joined(details))
        return [Note(finding, self._template, self.severity)] if details else []

    def within(self, place: str) -> "Note":
        """The same note, with the file or the environment that it concerns."""
        return Note(f"{self.finding} ({place}.)", self._template, self.severity)

    def for_terminal(self) -> "Note":
        """The same note, with command-line flags in place of Python's arguments."""
        return Note(self.finding, self._template.format_map(IN_TERMINAL), self.severity)


def as_note(text: str) -> Note:
    """A plain string, as from a user's own sampler, is a warning if it begins with that word."""
    if isinstance(text, Note):
        return text
    if text.startswith(WARNING):
        return Note(text.removeprefix(WARNING), "", Severity.DOUBTFUL_LEVEL)
    return Note(text)


def warnings_among(notes: Iterable[str]) -> list[Note]:
    """The notes that are warnings, the most severe first."""
    found = [note for note in map(as_note, notes) if note.severity]
    return sorted(found, key=lambda note: -note.severity)


def joined(parts: Sequence[str], most: int = 20) -> str:
    rest = f"; and {len(parts) - most} more" if len(parts) > most else ""
    return "; ".join(parts[:most]) + rest


class Refusal(ValueError):
    """An error that goes away if `columns` are left out and `words` are read as missing."""

    def __init__(
        self, cause: str, remedy: str = "", columns: Iterable[Any] = (), words: Iterable[Any] = ()
    ) -> None:
        note = Note(cause, remedy)
        super().__init__(str(note))
        self.in_terminal = str(note.for_terminal())
        self.columns, self.words = tuple(dict.fromkeys(columns)), tuple(dict.fromkeys(words))


class Problems(list[Refusal]):
    """Gathers every problem of a table into one error, so that one correction is enough."""

    @contextmanager
    def noted(self, *columns: Any) -> Iterator[None]:
        try:
            yield
        except Refusal as error:
            self.append(error)
        except ValueError as error:
            self.append(Refusal(str(error), columns=columns))

    def raise_all(self, most: int = 20) -> None:
        def listed(messages: list[str]) -> str:
            rest = [f"And {len(self) - most} more."] if len(self) > most else []
            return "\n- ".join([f"The table has {len(self)} problems.", *messages[:most], *rest])

        if len(self) == 1:
            raise self[0]
        if self:
            whole = Refusal(
                listed([str(error) for error in self]),
                columns=(name for error in self for name in error.columns),
                words=(word for error in self for word in error.words),
            )
            whole.in_terminal = listed([error.in_terminal for error in self])
            raise whole
