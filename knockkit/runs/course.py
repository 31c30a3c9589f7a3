"""The course as it is handed out: a folder with the notebooks at its top, and the manual."""

import posixpath
import re
from collections.abc import Collection
from pathlib import Path

import nbformat

from knockkit.base.locations import CONTENTS, DATA, MANUAL, NOTEBOOKS, ROOT, SCOREBOARD
from knockkit.runs.catalog import Notebook, notebooks
from knockkit.runs.student import for_students

# A link to a file of the project. Code and formulas are matched first, so that they are left alone.
LINK = re.compile(
    r"(?P<ticks>`+).*?(?P=ticks)|(?P<dollars>\$\$?).*?(?P=dollars)"
    r"|(?P<image>!?)\[(?P<text>[^\[\]]*)\]\((?P<path>[\w./-]+)(?P<anchor>#[^)\s]*)?\)",
    re.DOTALL,
)


def course(*, student: bool) -> dict[str, str]:
    """The text of each file, by its path in the course's folder.

    >>> "(docs/your_data.md)" in course(student=False)["your_data.ipynb"]
    True
    """
    files = [CONTENTS, *(notebook.path for notebook in notebooks().values())]
    files += [*sorted(MANUAL.glob("*.md")), DATA / "README.md", DATA / "example.csv", SCOREBOARD]
    return {_place(file): _text(file, files, student) for file in files}


def _place(file: Path) -> str:
    return file.relative_to(NOTEBOOKS if file.is_relative_to(NOTEBOOKS) else ROOT).as_posix()


def _text(file: Path, files: Collection[Path], student: bool) -> str:
    if file.suffix != ".ipynb":
        text = file.read_text(encoding="utf-8")
        return relinked(text, file, files) if file.suffix == ".md" else text
    content = Notebook(file).read()
    for cell in content.cells:
        if cell.cell_type == "markdown":
            cell.source = relinked(cell.source, file, files)
    return nbformat.writes(for_students(content) if student else content) + "\n"


def relinked(markdown: str, file: Path, included: Collection[Path]) -> str:
    """Rewrite the links of `file` for the course's folder. A link that leaves it becomes text.

    >>> page = "[Begin](../notebooks/start_here.ipynb), then [test](../tests)."
    >>> relinked(page, MANUAL / "page.md", [NOTEBOOKS / "start_here.ipynb"])
    '[Begin](../start_here.ipynb), then test.'
    """

    def moved(link: re.Match[str]) -> str:
        if link["path"] is None:
            return link[0]
        target = (file.parent / link["path"]).resolve()
        if target not in included:
            return link["text"]
        path = posixpath.relpath(f"/{_place(target)}", posixpath.dirname(f"/{_place(file)}"))
        return f"{link['image']}[{link['text']}]({path}{link['anchor'] or ''})"

    return LINK.sub(moved, markdown)
