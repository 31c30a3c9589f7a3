"""Turns what a docstring mentions into links: a lecture, a page of the manual, a public name."""

import re
from functools import cache
from typing import Any

from book.public import entries
from knockkit.base.locations import ROOT
from knockkit.runs.catalog import notebooks

MENTION = re.compile(
    r"``.*?``|:`[^`]*`"  # Literals and roles are matched first, so that they stay as they are.
    r"|(?P<kind>lecture|notebook)(?P<space>\s+)`(?P<lecture>\w+)`"
    r"|(?P<page>(?:docs|data)/\w+)\.md"
    r"|^(?P<indent> +)(?P<returned>[A-Z]\w+)$"  # The type under Returns has a line of its own.
    r"|`(?P<name>[\w.]+)(?P<call>\(\))?`|`[^`]*`",
    re.DOTALL | re.MULTILINE,
)
# These are also names of arguments, and are linked only if written with `knockkit.` before them.
AMBIGUOUS = {"diagonal"}


@cache
def targets() -> dict[str, str]:
    """The full name of each public name, by the ways in which a docstring may write it."""
    found = {entry.name: entry.name for entry in entries()}
    for entry in entries():
        module, _, short = entry.name.rpartition(".")
        if (module == "knockkit" or entry.is_result) and short not in AMBIGUOUS:
            found[short] = entry.name
    return found


def linked(text: str) -> str:
    """The text with links in reStructuredText."""
    return MENTION.sub(_link, text)


def _link(match: re.Match[str]) -> str:
    if lecture := notebooks().get(match["lecture"]):
        page = lecture.path.relative_to(ROOT).with_suffix("").as_posix()
        return f"{match['kind']}{match['space']}:doc:`{match['lecture']} </{page}>`"
    if match["page"]:
        return f":doc:`/{match['page']}`"
    if match["returned"] in targets():
        return f"{match['indent']}:py:obj:`~{targets()[match['returned']]}`"
    if match["name"] in targets():
        return f":py:obj:`{match['name']}{match['call'] or ''} <{targets()[match['name']]}>`"
    return match[0]


def add_links(app: Any, what: str, name: str, obj: Any, options: Any, lines: list[str]) -> None:
    """Sphinx's hook for a docstring, which is changed in place. Examples stay as they are."""
    paragraphs = "\n".join(lines).split("\n\n")
    changed = [text if text.lstrip().startswith(">>>") else linked(text) for text in paragraphs]
    lines[:] = "\n\n".join(changed).split("\n")
