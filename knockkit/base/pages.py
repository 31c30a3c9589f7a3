"""HTML from Jinja2 templates, in which every value is escaped."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jinja2 import Environment


@cache
def templates(folder: Path, finalize: Callable[[Any], Any] | None = None) -> "Environment":
    """The templates in a folder. `finalize` sees each value before it is escaped.

    Jinja2 is loaded with the first page, since an analysis needs none.
    """
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    return Environment(
        loader=FileSystemLoader(folder),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=finalize,
        trim_blocks=True,
        lstrip_blocks=True,
    )
