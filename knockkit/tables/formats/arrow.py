"""Parquet and Feather."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute, feather, parquet

from knockkit.tables.grid import Options, check_size

# In a Feather file a packed buffer has its true size, and then the mark of LZ4 or of Zstandard.
PACKED = (0x184D2204, 0xFD2FB528)
# pandas fails on its own categories of intervals, so their type gets a name that it does not know.
INTERVALS = b"plain.intervals"


def read(content: bytes, file: Path, options: Options, notes: list[str]) -> pd.DataFrame:
    table = _parquet(content) if content.startswith(b"PAR1") else _feather(content)
    for j, field in enumerate(table.schema):
        if pa.types.is_dictionary(field.type) and INTERVALS in (field.metadata or {}).values():
            table = table.set_column(j, field.name, _intervals(table[j], field))
    return table.to_pandas(date_as_object=False, integer_object_nulls=True, use_threads=False)


def _parquet(content: bytes) -> pa.Table:
    """Check the size, and read. One stored text may stand in every row, and counts each time."""
    about = (plain := parquet.ParquetFile(pa.BufferReader(content))).metadata
    groups = map(about.row_group, range(about.num_row_groups))
    parts = [group.column(j) for group in groups for j in range(about.num_columns)]
    size = sum(part.total_uncompressed_size for part in parts)
    check_size(size, cells=sum(part.num_values for part in parts))
    texts = {part.path_in_schema for part in parts if part.physical_type == "BYTE_ARRAY"}
    texts &= {part.path_in_schema for part in parts if part.has_dictionary_page}
    coded = parquet.ParquetFile(pa.BufferReader(content), read_dictionary=list(texts))
    for column in coded.read(list(texts), use_threads=False).columns:
        for chunk in filter(lambda chunk: pa.types.is_dictionary(chunk.type), column.chunks):
            lengths = compute.binary_length(chunk.dictionary).take(chunk.indices)
            check_size(size := size + (compute.sum(lengths).as_py() or 0))
    return plain.read(use_threads=False, use_pandas_metadata=True)


def _feather(content: bytes) -> pa.Table:
    if content.startswith(b"ARROW1"):
        content = content.replace(b"pandas.interval", INTERVALS)
        stored = pa.ipc.open_file(pa.BufferReader(content))
        words = np.frombuffer(content, "<i8", len(content) // 8)
        sizes = words[:-1][np.isin(words.view("<u4")[2::2], PACKED)]
        size = sizes[(sizes > 0) & (sizes < 2**40)].sum()  # Any other only looks like a size.
        check_size(size, cells=stored.count_rows() * len(stored.schema))
    table = feather.read_table(pa.BufferReader(content), use_threads=False)
    check_size(cells=table.num_rows * table.num_columns)
    return table


def _intervals(column: pa.ChunkedArray, field: pa.Field) -> pa.Array:
    """The categories of pandas.cut, as the labels that it prints."""
    closed = json.loads(field.metadata[b"ARROW:extension:metadata"])["closed"]
    coded = column.combine_chunks()
    names = [str(pd.Interval(**ends, closed=closed)) for ends in coded.dictionary.to_pylist()]
    return pa.DictionaryArray.from_arrays(coded.indices, names, ordered=field.type.ordered)
