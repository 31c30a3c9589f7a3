"""Builds the book afresh. A warning or a broken link fails the build."""

import shutil
import sys
from pathlib import Path

from sphinx.cmd.build import build_main

from book.broken_links import broken_links
from book.sources import write_sources
from knockkit.base.locations import ROOT

FOLDER = ROOT / "build" / "book"


def main() -> int:
    source, site = FOLDER / "source", FOLDER / "html"
    # Sphinx does not repeat its warnings about a page that it has read before.
    shutil.rmtree(FOLDER, ignore_errors=True)
    write_sources(source)
    options = ["--quiet", "--fail-on-warning", "--jobs", "auto"]
    folders = ["--conf-dir", Path(__file__).parent, "--doctree-dir", FOLDER / "trees", source, site]
    failed = build_main([*options, *map(str, folders)])
    if broken := broken_links(site):
        print(*(f"Broken link in {link}" for link in broken), sep="\n", file=sys.stderr)
    if failed or broken:
        print(f"Each file in {source} is made from its namesake in {ROOT}.", file=sys.stderr)
        return 1
    print(f"Open {site / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
