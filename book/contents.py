"""What the book holds, in reading order."""

from pathlib import Path

from knockkit.base.locations import DATA, NOTEBOOKS, RECORDS, ROOT
from knockkit.runs.catalog import Notebook, notebooks

README = ROOT / "README.md"
SCOREBOARD = RECORDS.parent / "scoreboard.csv"
PAPERS = {
    "candes-2018": "Candes et al. (2018)",
    "gimenez-zou-2019": "Gimenez and Zou (2019)",
    "nguyen-2020": "Nguyen et al. (2020)",
    "ren-barber-2024": "Ren and Barber (2024)",
    "subsequent-work": "Subsequent work",
}


def parts() -> dict[str, list[Notebook]]:
    """The notebooks under the heading of each part."""
    first, *others = notebooks().values()
    folders = {citation: NOTEBOOKS / paper.replace("-", "_") for paper, citation in PAPERS.items()}
    return {"Start": [first]} | {
        heading: [notebook for notebook in others if notebook.path.parent == folder]
        for heading, folder in (folders | {"In practice": NOTEBOOKS}).items()
    }


def chapters() -> list[Notebook]:
    return [notebook for part in parts().values() for notebook in part]


def record_of(notebook: Notebook) -> Path:
    return RECORDS / f"{notebook.name}.ipynb"


def manual() -> list[Path]:
    """The pages in the order of the README's closing table, and then any that it leaves out."""
    readme = README.read_text(encoding="utf-8")

    def place(page: Path) -> int:
        found = readme.rfind(f"({page.relative_to(ROOT).as_posix()})")
        return found if found >= 0 else len(readme)

    return sorted([*sorted((ROOT / "docs").glob("*.md")), DATA / "README.md"], key=place)
