"""Files with a variable in each row, as is usual for gene expression data."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from knockkit.base.checks import columns_named, counted, listing
from knockkit.cells.numbers import is_number
from knockkit.cells.reader import Bare
from knockkit.tables.header import is_word

FEATURE_COUNTS = ["Geneid", "Chr", "Start", "End", "Strand", "Length"]


def sample_columns(names: list[str], columns: list[Any], notes: list[str]) -> list[int]:
    """The positions of the columns that hold samples.

    That leaves out the first column, the empty ones, and those that annotate the variables.
    """
    filled = [j for j in range(1, len(names)) if names[j] or any(columns[j])]
    wordy = {j for j in filled if _is_wordy(columns[j])}
    if len(wordy) == len(filled):
        wordy = set()
    if names[:6] == FEATURE_COUNTS:
        wordy.update(range(1, 6))
    if wordy:
        which = columns_named(names[j] for j in sorted(wordy))
        notes.append(f"Left out, for describing the variables: the file's {which}.")
    if not filled:
        raise ValueError("It has only one column, so --transpose leaves no samples.")
    return [j for j in filled if j not in wordy]


def distinct_names(cells: Sequence[Any], notes: list[str]) -> list[str]:
    """Number the names that repeat, as when several probes bear one gene's name."""
    given = [" ".join(str(cell).split()) or "unnamed" for cell in cells]
    names, taken, seen = [], set(given), Counter[str]()
    for name in given:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    if renamed := [name for name in names if name not in taken]:
        notes.append(f"Numbered {counted(len(renamed), 'repeated name')}: {listing(renamed, 3)}.")
    return names


def _is_wordy(column: Any) -> bool:
    if isinstance(column, Bare):
        return False
    return 10 * sum(map(is_number, column[:1000])) < sum(map(is_word, column[:1000]))
