"""Fetch all real data now, for work without a network."""

import os
import sys
from argparse import ArgumentParser, Namespace
from importlib.util import find_spec
from pathlib import Path

from knockkit.base.files import check_writable

READERS = ("nibabel", "rdata")


def describe(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        help="a folder to carry elsewhere (default: KNOCKKIT_DATA if it is set, or the cache)",
    )


def run(options: Namespace) -> int:
    from knockkit.base.checks import counted
    from knockkit.datasets import SOURCES
    from knockkit.datasets.sources import data_folder

    folder, failed = (options.folder or data_folder()).resolve(), 0
    for source in SOURCES:
        if not source.is_in(folder):
            check_writable(folder / source.name)
        try:
            print(f"{source.fetch(folder).stat().st_size / 1e6:6.2f} MB  {source.name}")
        except FileNotFoundError as error:
            failed += 1
            print(error, file=sys.stderr)
    if failed:
        print(f"{folder} lacks {counted(failed, 'file')}. Run this again.", file=sys.stderr)
        return 1
    print(f"All data are in {folder}, with the right checksums.")
    if options.folder or os.environ.get("KNOCKKIT_DATA"):
        print("They are read from there wherever the variable KNOCKKIT_DATA names that folder.")
    if absent := [name for name in READERS if not find_spec(name)]:
        print(f"To read them all, also run: pip install {' '.join(absent)}")
    return 0
