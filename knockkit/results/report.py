"""A selection as a page that stands alone: it loads nothing and runs nothing."""

import base64
import io
import platform
import warnings
from html import escape
from importlib.metadata import version

from matplotlib.figure import Figure

from knockkit.results.plot import figure_size
from knockkit.results.rehearsal import Rehearsal
from knockkit.results.rehearsal_plot import SIZE
from knockkit.results.selection import Selection
from knockkit.results.text import as_html, evidence_columns, hypotheses, label

MOST_PLOTTED = 30
LIBRARIES = ("knockkit", "numpy", "scipy", "pandas", "scikit-learn", "numba")
MEANINGS = {
    "e_value": "An e-value is evidence that a variable matters, and larger is stronger.",
    "p_value": (
        "A p-value is evidence about one variable, and smaller is stronger. It takes no account of "
        "how many were tested."
    ),
    "frequency": "The frequency is the share of draws that selected a variable.",
    "q_value": "The q-value is the least level at which the same evidence selects a variable.",
    "sign": "The sign is the effect's direction, or ? if it has none. No guarantee covers it.",
    "share_won": "A variable wins a draw if it beats its knockoffs, its irrelevant look-alikes.",
    "group": "The members of a group share one verdict, which does not say which of them matters.",
}

PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 46em; margin: 2em auto; padding: 0 1em; }}
h1, p, code, td:first-child {{ overflow-wrap: anywhere; }}
table {{ border-collapse: collapse; display: block; overflow-x: auto; }}
th, td + td {{ white-space: nowrap; }}
th, td {{ padding: 0.2em 0.7em; text-align: right; border-bottom: 1px solid #ddd; }}
th:first-child, td:first-child {{ text-align: left; }}
img {{ max-width: 100%; }}
</style>
<h1>{title}</h1>
{selection}
<img alt="The statistics of the strongest variables" src="data:image/png;base64,{picture}">
<h2>How to read this</h2>
<p>A discovery tells something about the response that the other columns do not. It need not be a
cause, and a variable that was not selected may still matter.</p>
<p>{meanings}</p>
{rehearsal}<h2>To repeat it</h2>
{command}
<p>Seed {seed}, with {versions}.</p>
</html>
"""


def as_report(
    result: Selection, subject: str, command: str = "", rehearsal: Rehearsal | None = None
) -> str:
    """`subject` ends the title "What matters for ...", and `command` is what made the result."""
    filled = [name for name in result.table if result.table[name].notna().any()]
    explained = dict.fromkeys([*evidence_columns(result), *filled])
    versions = {**{name: version(name) for name in LIBRARIES}, "Python": platform.python_version()}
    return PAGE.format(
        title=escape(label(f"What matters for {subject}")),
        selection=as_html(result, most=None),
        picture=_picture(result),
        rehearsal=_rehearsal(rehearsal) if rehearsal else "",
        meanings=" ".join(MEANINGS[name] for name in explained if name in MEANINGS),
        command=f"<p><code>{escape(label(command))}</code></p>" if command else "",
        seed=result.seed,
        versions=escape(", ".join(f"{name} {number}" for name, number in versions.items())),
    )


def _picture(result: Selection) -> str:
    rows = min(len(hypotheses(result)), MOST_PLOTTED)
    figure = Figure(figsize=figure_size(rows), layout="constrained")
    result.plot(figure.subplots(), most=MOST_PLOTTED)
    return _png(figure)


def _rehearsal(rehearsal: Rehearsal) -> str:
    picture = _png(rehearsal.plot(Figure(figsize=SIZE, layout="constrained")))
    image = f'<img alt="Errors and power by effect size" src="data:image/png;base64,{picture}">'
    return f"<h2>On planted responses</h2>\n{rehearsal._repr_html_()}\n{image}\n"


def _png(figure: Figure) -> str:
    picture = io.BytesIO()
    with warnings.catch_warnings():
        # The table above the plot shows in full any name that the plot's font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(picture, format="png", dpi=130, metadata={"Software": None})
    return base64.b64encode(picture.getvalue()).decode()
