"""Links that were written for GitHub, pointed at the book's pages."""

import os
import re
from pathlib import Path
from urllib.parse import quote, unquote

from book.contents import README, SCOREBOARD
from knockkit.base.locations import ROOT

# Code is matched first, so that what looks like a link inside it stays as it is.
LINK = re.compile(
    r"(?P<ticks>`+)(?s:.*?)(?P=ticks)"
    r'|(?P<opening>\]\(|^\[[^\]]+\]: +|<img [^>]*?src=")(?P<target>[^\s)#":]+)(?=[\s)#"]|$)',
    re.MULTILINE,
)


def page_of(file: Path) -> Path:
    """The source that stands for a file or a folder of the project, from the book's root."""
    if file in (ROOT, README):
        return Path("index.md")
    if file == SCOREBOARD:
        file = file.with_suffix(".md")
    elif file.is_dir():
        file = file / ("README.md" if (file / "README.md").exists() else "index.md")
    return file.relative_to(ROOT)


def link(target: Path, page: Path) -> str:
    """The link in Markdown from one file of the project to another."""
    return quote(Path(os.path.relpath(page_of(target), page_of(page).parent)).as_posix())


def href(target: Path, page: Path, anchor: str = "") -> str:
    """The same link in HTML."""
    return link(target, page).rpartition(".")[0] + ".html" + (f"#{anchor}" if anchor else "")


def relink(text: str, page: Path, written_in: Path, linked: set[Path]) -> str:
    """`text` with its links made to work from `page`. What they lead to is added to `linked`.

    A link to nothing is left for Sphinx to report.
    """

    def mended(match: re.Match[str]) -> str:
        if match["ticks"]:
            return match[0]
        target = (written_in / unquote(match["target"])).resolve()
        if not (target.exists() and target.is_relative_to(ROOT)):
            return match[0]
        linked.add(target)
        return match["opening"] + link(target, page)

    return LINK.sub(mended, text)
