"""Files of tables: a user's coming in, and a selection going out.

bytes -> text or workbook -> grid of cells -> header and rows -> typed columns

`bulk` is a short cut for large files of numbers. `formats/` reads what other programs save.
"""

from knockkit.results.csv import as_csv
from knockkit.tables.genotypes import read_genotypes
from knockkit.tables.names import find_column
from knockkit.tables.reader import read_table

__all__ = ["as_csv", "find_column", "read_genotypes", "read_table"]
