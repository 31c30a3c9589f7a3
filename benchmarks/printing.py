"""Results as Markdown tables."""

import argparse
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

Row = dict[str, str]


def markdown(rows: list[Row]) -> str:
    titles = list({title: None for row in rows for title in row})
    lines = [titles, ["---"] * len(titles), *([row.get(t, "") for t in titles] for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def mean_and_error(values: ArrayLike) -> str:
    values = np.asarray(values, dtype=float)
    if values.size == 1:
        return f"{values.mean():.3f}"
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
