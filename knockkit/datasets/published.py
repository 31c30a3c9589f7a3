"""The numbers that the papers report, to set beside ours."""

import pandas as pd

from knockkit.base.checks import check_choice
from knockkit.base.locations import DATA


def load_published(name: str) -> pd.DataFrame:
    """A table in data/published, by its file's name without ".csv".

    >>> int(load_published("ren_barber_hiv_tables")["derandomized"].sum())
    63
    """
    files = {file.stem: file for file in sorted((DATA / "published").glob("*.csv"))}
    check_choice("name", name, files)
    return pd.read_csv(files[name])
