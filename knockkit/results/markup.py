"""A result's HTML, from the templates beside this file, and the figures that go into it."""

import base64
import io
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from knockkit.base.pages import templates
from knockkit.results.formatting import label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FOLDER = Path(__file__).with_name("templates")
# Text stays text: it can be edited, and a browser draws it in fonts that have every script.
VECTOR = {"svg.fonttype": "none", "svg.hashsalt": "", "text.parse_math": False, "font.size": 9}
NO_METADATA = {"Creator": None, "Date": None}


class Picture(NamedTuple):
    """A figure: `address` is a data URL with the whole SVG, and `name` is its file's name."""

    name: str
    address: str


def render(template: str, **values: Any) -> str:
    return templates(FOLDER, _printable).get_template(f"{template}.html.j2").render(values)


def picture(name: str, draw: "Callable[[], Figure]") -> Picture:
    """Draw a figure as SVG, in a fixed style that ignores the user's matplotlib settings."""
    import matplotlib.style

    with matplotlib.style.context(["default", VECTOR]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        draw().savefig(file := io.BytesIO(), format="svg", metadata=NO_METADATA)
    return Picture(name, f"data:image/svg+xml;base64,{base64.b64encode(file.getvalue()).decode()}")


def _printable(value: Any) -> Any:
    """Replace the control characters in text. HTML from a template is left as it is."""
    return value if hasattr(value, "__html__") else label(value)
