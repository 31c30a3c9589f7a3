"""What the scripts behind single pages of the manual share."""

import argparse
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.__main__ import markdown
from benchmarks.against_peers import Row


def mean_and_error(values: ArrayLike) -> str:
    values = np.asarray(values, dtype=float)
    return f"{values.mean():.3f} ± {values.std(ddof=1) / values.size**0.5:.3f}"


def run_named(*tables: Callable[[], Iterator[Row]]) -> None:
    """Print the tables that the command line names, or all."""
    known = {table.__name__: table for table in tables}
    parser = argparse.ArgumentParser()
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(known)} (default: all)")
    names = parser.parse_args().names
    if unknown := set(names) - set(known):
        parser.error(f"there is no table named {', '.join(sorted(unknown))}")
    for name in names or known:
        print(f"\n## {name}\n")
        # Row by row, since some take minutes.
        for number, row in enumerate(known[name]()):
            print(*markdown([row]).splitlines()[2 if number else 0 :], sep="\n", flush=True)
