"""Gather the claims of all records into the scoreboard."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from knockkit.base.files import write_text
from knockkit.base.locations import RECORDS


def describe(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--records", type=Path, default=RECORDS, metavar="DIR", help="(papermill_runs/records)")
    add("--check", action="store_true", help="write nothing, and fail if it is out of date")


def run(options: Namespace) -> int:
    from knockkit.runs.scoreboard import as_csv, gather, tally

    rows, file = gather(options.records), options.records.resolve().parent / "scoreboard.csv"
    if not options.check:
        write_text(file, as_csv(rows))
    elif not file.exists() or file.read_text(encoding="utf-8") != as_csv(rows):
        print(f"{file} disagrees with the records. Run `knockkit scoreboard`.", file=sys.stderr)
        return 1
    print(f"{file}\n\n{tally(rows)}")
    return 0
