"""Run the benchmarks, and print each as a Markdown table."""

import argparse
import os
import platform
import re
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from benchmarks import peers
from benchmarks.against_peers import collinear, diagonals, draws, fits
from benchmarks.at_scale import cores, genome, growth, tall
from benchmarks.default_errors import coverage, few_units, genes
from benchmarks.default_speed import beside_d0crt, default, very_tall, wide
from benchmarks.factor_knockoffs import factor_cost, factor_errors
from benchmarks.printing import Row, markdown
from benchmarks.reading import reading
from benchmarks.sets import sets, sets_cost
from benchmarks.starting import starting
from knockkit.base.files import write_text

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"


def machine() -> Iterator[Row]:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    rows = {
        "processor": f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores",
        "system": f"{platform.system()}, Python {platform.python_version()}",
        "libraries": ", ".join(f"{n} {version(n)}" for n in ("numpy", "numba", "scikit-learn")),
        "peers": ", ".join(
            f"{peer} {peers.version(peer) or 'missing'}"
            for peer in ("adelie", "glmnet", "hidimstat", "knockpy", "susieR")
        ),
    }
    return ({"part": part, "what": what} for part, what in rows.items())


OF_KNOCKOFFS = (fits, draws, diagonals, tall, collinear, cores, growth, genome)
OF_THE_DEFAULT = (default, wide, beside_d0crt, very_tall, genes, coverage, few_units)
OTHERS = (sets, sets_cost, factor_cost, factor_errors, reading, starting)
BENCHMARKS = {job.__name__: job for job in (machine, *OF_KNOCKOFFS, *OF_THE_DEFAULT, *OTHERS)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(BENCHMARKS)} (default: all)")
    parser.add_argument("--write", action="store_true", help="put the tables in docs/benchmarks.md")
    options = parser.parse_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark named {', '.join(sorted(unknown))}")
    for name in options.names or BENCHMARKS:
        table = markdown(list(BENCHMARKS[name]()))
        print(f"## {name}\n\n{table}", flush=True)
        before, mark, after = PAGE.read_text(encoding="utf-8").partition(f"<!-- {name} -->\n")
        if options.write and mark:
            write_text(PAGE, before + mark + table + re.sub(r"\A(\|.*\n)*", "", after))


if __name__ == "__main__":
    main()
