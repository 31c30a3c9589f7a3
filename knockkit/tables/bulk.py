"""The layout of a large text file, with its columns of bare numbers converted in bulk.

The table is the same as if it were read cell by cell. Where that is in doubt, it is read so.
"""

from knockkit.tables.block import Block
from knockkit.tables.delimited import Text
from knockkit.tables.grid import Row
from knockkit.tables.layout import UNNAMED, Layout, arrange, table_rows
from knockkit.tables.numbers import read_number
from knockkit.tables.options import Options

FEWEST_CELLS = 20_000


def bulk_layout(text: Text, options: Options, notes: list[str]) -> Layout | None:
    """The first rows and the last show the layout. All between must be full rows of data."""
    if options.decimal == "," or len(text.lines) * text.width < FEWEST_CELLS:
        return None
    said: list[str] = []
    try:
        header, body, numeric = table_rows(text.ends(), options, said)
        data = Text(text.lines[body[0].line - 1 :], text.separator, len(body[0].cells))
        repeated = options.header and text.lines[header.line - 1] in data.lines
        if body[-1].line < len(text.lines) or repeated or not _points_are_decimal(data, body):
            return None
        labels = {j for j, name in enumerate(header.cells) if UNNAMED.fullmatch(str(name))}
        labels.update(range(max(options.keys, options.transpose)))
        block = Block(data, set(numeric) - labels, options)
        # Whether a short header stands for R's row names depends on all of them.
        short = options.header and len(text.split(text.lines[header.line - 1])) < data.width
        if short and not options.transpose and len(set(block.cells[0])) < len(data.lines):
            return None
        lines = range(body[0].line, len(text.lines) + 1)
        layout = arrange(header, block, lines, "line", options, said)
    except ValueError:
        return None
    notes += said
    return layout


def _points_are_decimal(data: Text, first: list[Row]) -> bool:
    """Between semicolons, 1.234 may be a thousand and more."""
    if data.separator != ";" or not any("." in line for line in data.lines):
        return True
    numbers = (read_number(cell) for row in first for cell in row.cells[:100])
    return any(number and number.mark == "." for number in numbers)
