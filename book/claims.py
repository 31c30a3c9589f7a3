"""Claims as a table that a phone can show, and the scoreboard as a page of such tables."""

import csv
from collections.abc import Callable
from html import escape

from book.contents import PAPERS, SCOREBOARD, chapters, record_of
from book.links import href, link
from knockkit.base.locations import RECORDS, ROOT
from knockkit.runs.scoreboard import tally

Row = dict[str, str]
ANCHOR = "table-of-claims"
ORIGINS = {"stand-in": " · on a stand-in", "ours": " · our own claim"}


def claims_table(rows: list[Row], links: Callable[[Row], str] = lambda row: "") -> str:
    """HTML on one line, which Markdown leaves alone."""

    def line(row: Row) -> str:
        text = {name: escape(" ".join(value.split())) for name, value in row.items()}
        error = f" ± {text['standard_error']}" if text["standard_error"] else ""
        published, ours = (
            f"<small>{count} replicates</small>" if (count := text.get(name)) else ""
            for name in ("published_replicates", "replicates")
        )
        place = f"{PAPERS[row['paper']]}, {text['item']}{ORIGINS.get(row.get('origin', ''), '')}"
        return (
            f"<tr><td><small>{place}{links(row)}</small>{text['claim']}</td>"
            f"<td>{text['published']}{published}</td><td>{text['ours']}{error}{ours}</td>"
            f'<td><b class="{text["verdict"].replace(" ", "-")}">{text["verdict"]}</b></td></tr>'
        )

    headings = ("claim", "published", "ours ± s.e.", "verdict")
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    body = "".join(map(line, rows))
    return f'<table class="claims"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def read_scoreboard() -> list[Row]:
    with SCOREBOARD.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def scoreboard_page(rows: list[Row]) -> str:
    known = {notebook.name: notebook for notebook in chapters()}
    if stray := sorted({row["notebook"] for row in rows} - set(known)):
        raise ValueError(f"There is no notebook {stray[0]}. Run `knockkit scoreboard`.")

    def links(row: Row) -> str:
        notebook = known[row["notebook"]]
        return (
            f' · <a href="{href(notebook.path, SCOREBOARD)}">notebook</a>'
            f' · <a href="{href(record_of(notebook), SCOREBOARD, ANCHOR)}">record</a>'
        )

    blocks = [
        "# Scoreboard",
        f"Every claim that the [records]({link(RECORDS, SCOREBOARD)}) test, with a verdict that is "
        "computed. These are the numbers to cite. A simulated number comes with its standard "
        "error (s.e.). "
        f"[The manual]({link(ROOT / 'docs' / 'notebooks.md', SCOREBOARD)}) gives the rules for "
        f"a verdict, and [{SCOREBOARD.name}]({SCOREBOARD.name}) has the same rows.",
        tally(rows),
    ]
    if differing := [row for row in rows if row["verdict"] == "differs"]:
        blocks += ["## Claims that differ", claims_table(differing, links)]
    blocks.append("## All claims, in reading order")
    for name, notebook in known.items():
        if own := [row for row in rows if row["notebook"] == name]:
            blocks += [f"### {notebook.title}", claims_table(own, links)]
    return "\n\n".join(blocks) + "\n"
