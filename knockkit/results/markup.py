"""The pieces of a page. All text is escaped here."""

import base64
import io
import warnings
from collections.abc import Callable, Iterable
from html import escape

import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure

from knockkit.results.lettering import label

# Text stays text: it can be edited, and a browser draws it in fonts that have every script.
VECTOR = {"svg.fonttype": "none", "svg.hashsalt": "", "text.parse_math": False, "font.size": 9}
NO_METADATA = {"Creator": None, "Date": None}
NAMES = ("variable", "group", "contrast")


def tag(name: str, text: object, kind: str = "") -> str:
    opening = f'{name} class="{kind}"' if kind else name
    return f"<{opening}>{escape(label(text))}</{name}>"


def bullets(texts: Iterable[str]) -> str:
    return f"<ul>{''.join(tag('li', text) for text in texts)}</ul>"


def table(rows: pd.DataFrame, long: bool = False) -> str:
    """Names may wrap, and one that runs from right to left does not disturb its neighbours."""
    columns = [
        [f"<td>{tag('bdi', cell)}</td>" if title in NAMES else tag("td", cell) for cell in cells]
        for title, cells in rows.items()
    ]
    head = "".join(tag("th", title) for title in rows)
    body = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns, strict=True))
    return (
        f'<div class="scroll{" long" * long}" tabindex="0"><table><thead><tr>{head}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div>"
    )


def figure(draw: Callable[[], Figure], name: str, caption: str) -> str:
    """As SVG, with a link that saves it. A user's own matplotlib settings have no say."""
    with matplotlib.style.context(["default", VECTOR]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        draw().savefig(picture := io.BytesIO(), format="svg", metadata=NO_METADATA)
    address = f"data:image/svg+xml;base64,{base64.b64encode(picture.getvalue()).decode()}"
    return (
        f'<figure><img alt="{escape(caption.partition(". ")[0])}" src="{address}">\n<figcaption>'
        f'{escape(caption)} <a download="{name}.svg" href="{address}">Save as SVG</a></figcaption>'
        "</figure>"
    )
