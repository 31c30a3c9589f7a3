"""Parquet and Feather."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import feather, parquet

from knockkit.tables.grid import check_size
from knockkit.tables.options import Options


def read(content: bytes, file: Path, options: Options, notes: list[str]) -> pd.DataFrame:
    if content.startswith(b"PAR1"):
        stored = parquet.ParquetFile(pa.BufferReader(content))
        check_size(cells=stored.metadata.num_rows * stored.metadata.num_columns)
        table = stored.read(use_threads=False, use_pandas_metadata=True)
    else:
        table = feather.read_table(pa.BufferReader(content), use_threads=False)
        check_size(cells=table.num_rows * table.num_columns)
    return table.to_pandas(date_as_object=False, use_threads=False)
