"""From a grid to named columns of cells, with a note on all that is left out."""

import re
from dataclasses import dataclass

from knockkit.base.checks import counted, listing
from knockkit.tables.grid import Cell, Grid, Row
from knockkit.tables.header import Top, is_footnote, is_summary
from knockkit.tables.numbers import read_number


@dataclass(frozen=True)
class Layout:
    names: list[str]
    columns: list[tuple[Cell, ...]]
    lines: list[int]


def find_layout(grid: Grid, notes: list[str]) -> Layout:
    header, body = _table_rows(grid, notes)
    # A line break or a run of spaces in a name cannot be typed after --response.
    names = [" ".join(str(cell).split()) for cell in header.cells]
    if _has_row_names(names, body):
        names.insert(0, "")
    named = max(j for j, name in enumerate(names, start=1) if name)
    for line, cells in body:
        if len(cells) < named or any(cells[len(names) :]):
            raise ValueError(
                f"Line {line} has {counted(len(cells), 'value')}, but line {header.line} names "
                f"{counted(named, 'column')}. Give each column one name and each row one value "
                "for it, with quotes around any that holds the separator, such as a decimal comma."
            )
        cells.extend([""] * (len(names) - len(cells)))
    columns = list(zip(*(row.cells for row in body), strict=False))
    kept = _name_columns(names, columns, notes)
    if len(kept) < 2:
        raise ValueError(
            "It has only one column. The first line must name the columns, separated by commas, "
            "semicolons, tabs or spaces. For another separator, put a line such as sep=: above it."
        )
    return Layout(list(kept.values()), [columns[j] for j in kept], [row.line for row in body])


def _table_rows(grid: Grid, notes: list[str]) -> tuple[Row, list[Row]]:
    def leave_out(rows: list[Row], what: str) -> None:
        if rows:
            place = f"{grid.unit}{'s' * (len(rows) > 1)} {listing(row.line for row in rows)}"
            notes.append(f"Left out {place}: {what}{_excerpt(rows[0])}.")

    rows = [row for row in grid.rows if any(row.cells)]
    if not rows:
        raise ValueError("It is empty. Save or export the table again.")
    top = Top(rows)
    start = top.header()
    if start is None:
        raise ValueError(
            "No row above the numbers names the columns. Add one, with a name for each column."
        )
    header, body = rows[start], rows[start + 1 :]
    leave_out(rows[:start], "a title or other text above the columns' names")
    leave_out([row for row in grid.rows if not any(row.cells)], "empty")
    leave_out([row for row in body if row.cells == header.cells], "the columns' names again")
    body = [row for row in body if row.cells != header.cells]
    if len(body) > 1 and top.is_units(body[0].cells):
        leave_out([body.pop(0)], "units or other words below the columns' names")
    first = next(j for j, cell in enumerate(header.cells) if cell)
    below: list[Row] = []
    while body and (
        is_footnote(body[-1].cells, first, top.width) or is_summary(body[-1].cells, body)
    ):
        below.append(body.pop())
    leave_out(below[::-1], "a total or a remark below the table")
    if not body:
        raise ValueError(
            f"It has no table below {grid.unit} {header.line}{_excerpt(header)}. It needs the "
            "columns' names and then rows of values, separated by commas, semicolons or tabs."
        )
    return header, body


def _has_row_names(names: list[str], body: list[Row]) -> bool:
    """R's write.table starts each row with a name of its own, and gives that column no heading."""
    if any(len(row.cells) != len(names) + 1 for row in body):
        return False
    first = [row.cells[0] for row in body]
    ends_with_separator = not any(row.cells[-1] for row in body)
    return not ends_with_separator and len(set(first)) == len(first) and _can_be_labels(first)


def _name_columns(
    names: list[str], columns: list[tuple[Cell, ...]], notes: list[str]
) -> dict[int, str]:
    """The columns to keep, by their places."""
    kept: dict[int, str] = {}
    empty = []
    for j, name in enumerate(names):
        # pandas calls its own index "Unnamed: 0" once it has read it back.
        unnamed = not name or re.fullmatch(r"Unnamed: 0(\.\d+)*", name)
        if not name and not any(columns[j]):
            empty.append(j + 1)
        elif unnamed and not kept and _can_be_labels(columns[j]):
            notes.append(
                f"Left out column {j + 1}, which has no name: it was taken for row numbers or row "
                f"names ({listing(columns[j][:3])}, ...). Give it a name to keep it."
            )
        elif name:
            kept[j] = name
        else:
            kept[j] = f"column {j + 1}"
            notes.append(f"Column {j + 1} has no name, so it is called {kept[j]!r}.")
    if empty:
        notes.append(
            f"Left out column{'s' * (len(empty) > 1)} {listing(empty)}: empty and unnamed."
        )
    return kept


def _can_be_labels(cells: list[Cell] | tuple[Cell, ...]) -> bool:
    """Fractions are measurements. R does name repeated rows 7.1, 7.2, but most of them are 7."""
    numbers = [number for number in map(read_number, cells[:1000]) if number]
    fractions = sum(not min(number.values.values()).is_integer() for number in numbers)
    return 2 * fractions <= len(cells[:1000])


def _excerpt(row: Row) -> str:
    text = " ".join(str(cell) for cell in row.cells if cell)
    return f" ({text[:40] + '...' * (len(text) > 40)!r})" if text else ""
