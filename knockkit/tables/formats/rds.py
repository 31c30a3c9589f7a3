"""R's .rds, and an .RData that holds one table."""

import warnings
from pathlib import Path
from typing import Any

import pandas as pd
import rdata

from knockkit.base.checks import listing
from knockkit.tables.options import Options

CLASSES: Any = {
    **rdata.conversion.DEFAULT_CLASS_MAP,
    "Date": lambda days, _: pd.to_datetime(days, unit="D").to_numpy(),
    "POSIXct": lambda seconds, _: pd.to_datetime(seconds, unit="s").to_numpy(),
}


def read(content: bytes, file: Path, options: Options, notes: list[str]) -> pd.DataFrame:
    is_workspace = content.startswith(b"RDX")
    with warnings.catch_warnings():
        # They are about classes, such as a tibble's, that add nothing to the values.
        warnings.simplefilter("ignore", UserWarning)
        parsed = rdata.parser.parse_data(content, extension=".rda" if is_workspace else ".rds")
        stored = rdata.conversion.convert(
            parsed, CLASSES, default_encoding=options.encoding or "utf-8"
        )
    objects = stored if is_workspace else {"": stored}
    tables = {str(name): one for name, one in objects.items() if getattr(one, "ndim", 0) == 2}
    if len(tables) != 1:
        found = f"the tables {listing(tables)}" if tables else "no data frame or matrix"
        raise ValueError(f"It holds {found}. In R, save one data frame with saveRDS.")
    (table,) = tables.values()
    if hasattr(table, "to_pandas"):
        return table.to_pandas().rename_axis(index=None, columns=None)
    return pd.DataFrame(table)
