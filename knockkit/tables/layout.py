"""From a grid to named columns of cells, with a note on all that is left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import pandas as pd

from knockkit.base.checks import columns_named, counted, listing
from knockkit.cells.numbers import can_be_labels
from knockkit.cells.reader import Bare
from knockkit.cells.text import Cell
from knockkit.tables.grid import Grid, Options, Row
from knockkit.tables.header import Top, is_summary
from knockkit.tables.transposed import distinct_names, sample_columns

# pandas calls its own index "Unnamed: 0" once it has read it back.
UNNAMED = re.compile(r"(Unnamed: 0(\.\d+)*)?")


@dataclass(frozen=True)
class Layout:
    names: list[str]
    columns: list[Sequence[Cell] | Bare]
    index: pd.Index
    keys: list[tuple[str, list[str]]]


class Body(Protocol):
    """The cells below the header. A column that may hold labels comes as cells."""

    def columns(self) -> list[Any]: ...

    def rows(self, columns: list[int]) -> list[Any]: ...


@dataclass(frozen=True)
class _Cells:
    body: list[Row]

    def columns(self) -> list[Any]:
        return list(zip(*(row.cells for row in self.body), strict=False))

    def rows(self, columns: list[int]) -> list[Any]:
        return [[row.cells[j] for j in columns] for row in self.body]


def find_layout(grid: Grid, options: Options, notes: list[str]) -> Layout:
    header, body, _ = table_rows(grid, options, notes)
    return arrange(header, _Cells(body), [row.line for row in body], grid.unit, options, notes)


def arrange(
    header: Row, body: Body, lines: Sequence[int], unit: str, options: Options, notes: list[str]
) -> Layout:
    # A line break or a run of spaces in a name cannot be typed after --response.
    names = [" ".join(str(cell).split()) for cell in header.cells]
    if all(re.fullmatch("('.*')?", name) for name in names):
        names = [name[1:-1] for name in names]
    columns = body.columns()
    if options.transpose:
        samples = sample_columns(names, columns, notes)
        index = pd.Index([names[j] for j in samples], name="sample")
        variables = distinct_names(columns[0], notes)
        return Layout(variables, body.rows(samples), index, [("", index.tolist())])
    kept = _name_columns(names, columns, notes)
    if len(names if options.keys else kept) < 2:
        raise ValueError(
            "It has only one column. The first line must name the columns, separated by commas, "
            "semicolons, tabs or spaces. For another separator, put a line such as sep=: above it."
        )
    keys = [
        ("" if UNNAMED.fullmatch(name) else name, list(map(str, cells)))
        for name, cells in zip(names[: options.keys], columns, strict=False)
    ]
    return Layout(list(kept.values()), [columns[j] for j in kept], pd.Index(lines, name=unit), keys)


def table_rows(grid: Grid, options: Options, notes: list[str]) -> tuple[Row, list[Row], list[int]]:
    """The header, the rows of data at its length, and which columns seem to hold numbers."""

    def leave_out(rows: list[Row], what: str) -> None:
        if rows:
            unit = grid.unit if len(rows) == 1 else f"{grid.unit}s"
            place = f"{unit} {listing(row.line for row in rows)}"
            notes.append(f"Left out {place}: {what}{_excerpt(rows[0])}.")

    rows = [row for row in grid.rows if any(row.cells)]
    if not rows:
        raise ValueError("It is empty. Save or export the table again.")
    top = Top(rows)
    start = top.header() if options.header and not options.transpose else top.first_full()
    if start is None and options.may_lack_header:
        return table_rows(grid, replace(options, header=False), notes)
    if start is None:
        raise ValueError(
            "No row above the numbers names the columns. Add one, or pass --no-header to call them "
            "'column 1', 'column 2' and so on. If each row is a variable, pass --transpose."
        )
    header, body = rows[start], rows[start + options.header :]
    if not options.header:
        header = Row(header.line, [f"column {j + 1}" for j in range(len(header.cells))])
    leave_out(rows[:start], "a title or other text above the columns' names")
    leave_out([row for row in grid.rows if not any(row.cells)], "empty")
    leave_out([row for row in body if row.cells == header.cells], "the columns' names again")
    body = [row for row in body if row.cells != header.cells]
    below_names = top.subheadings(body) if options.header and not options.transpose else 0
    leave_out(body[:below_names], "units or other words below the columns' names")
    del body[:below_names]
    first = next(j for j, cell in enumerate(header.cells) if cell)
    below: list[Row] = []
    while body and (top.is_remark(body[-1].cells, first) or is_summary(body[-1].cells, body)):
        below.append(body.pop())
    leave_out(below[::-1], "a total or a remark below the table")
    if not body:
        raise ValueError(
            f"It has no table below {grid.unit} {header.line}{_excerpt(header)}. It needs the "
            "columns' names and then rows of values, separated by commas, semicolons or tabs."
        )
    if _has_row_names(header.cells, body, options.transpose):
        header = Row(header.line, ["", *header.cells])
    _even_out(header, body)
    return header, body, top.numeric


def _even_out(header: Row, body: list[Row]) -> None:
    width = len(header.cells)
    named = max(j for j, name in enumerate(header.cells, start=1) if name)
    for line, cells in body:
        if len(cells) < named or any(cells[width:]):
            raise ValueError(
                f"Line {line} has {counted(len(cells), 'value')}, but line {header.line} names "
                f"{counted(named, 'column')}. Give each column one name and each row one value "
                "for it, with quotes around any that holds the separator, such as a decimal comma."
            )
        cells[width:] = [""] * (width - len(cells))


def _has_row_names(names: list[Cell], body: list[Row], may_repeat: bool) -> bool:
    """Whether each row starts with a name that has no heading, as R's write.table writes it."""
    if any(len(row.cells) != len(names) + 1 for row in body):
        return False
    first = [row.cells[0] for row in body]
    ends_with_separator = not any(row.cells[-1] for row in body)
    distinct = may_repeat or len(set(first)) == len(first)
    return not ends_with_separator and distinct and can_be_labels(first)


def _name_columns(names: list[str], columns: list[Any], notes: list[str]) -> dict[int, str]:
    """The columns to keep, by their places."""
    kept: dict[int, str] = {}
    empty = []
    for j, name in enumerate(names):
        if not name and not any(columns[j]):
            empty.append(j + 1)
        elif not kept and UNNAMED.fullmatch(name) and can_be_labels(columns[j]):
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
        notes.append(f"Left out {columns_named(empty)}: empty and unnamed.")
    return kept


def _excerpt(row: Row) -> str:
    text = " ".join(str(cell) for cell in row.cells if cell)
    shown = f"{text[:40]}..." if len(text) > 40 else text
    return f" ({shown!r})" if text else ""
