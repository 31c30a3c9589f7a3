"""Which code and which default parameters a record is valid for.

A record holds the cells that made it, so it is valid for that version of its lecture. A later
version that computes the same results, and only shows them differently, can be "tied" to the record
by a small file, which `python -m knockkit.runs.ties NAME` writes. The lecture's own file is never
the reference, since that is what a reader edits.
"""

import ast
import difflib
import hashlib
import json
import sys
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from knockkit.base.files import check_format, write_text
from knockkit.base.locations import RECORDS, TIES
from knockkit.runs.catalog import find
from knockkit.runs.parameters import Parameters, assignments

FORMAT = 1
# A reader need not run the cells with these tags, and the students' version has no solutions.
OPTIONAL = {"parameters", "solution", "check"}
# These parameters cannot change a result.
WITHOUT_EFFECT = ("n_jobs", "use_record")

Cell = dict[str, Any]


class Lecture(NamedTuple):
    """One version of a lecture. The code cells are given by their digests, each with its id."""

    defaults: Parameters
    required: dict[str, str]
    optional: dict[str, str]

    @classmethod
    def of(cls, cells: list[Cell]) -> "Lecture":
        lecture = cls({}, {}, {})
        for cell in code_cells(cells):
            tags = set(cell["metadata"].get("tags", []))
            if "parameters" in tags:
                lecture.defaults.update(assignments(source_of(cell)))
            kind = lecture.optional if tags & OPTIONAL else lecture.required
            kind.setdefault(digest(source_of(cell)), cell.get("id", ""))
        for name in WITHOUT_EFFECT:
            lecture.defaults.pop(name, None)
        return lecture


def tied_lectures(record: Path) -> list[Lecture]:
    """The versions of its lecture that a record is valid for, the latest first.

    All have the defaults of the latest.
    """
    content = json.loads(record.read_bytes())
    versions, file = [Lecture.of(content["cells"])], TIES / f"{record.stem}.json"
    if file.exists():
        tie = json.loads(file.read_bytes())
        check_format(file, tie["format"], FORMAT)
        if tie["record"] == content["metadata"]["knockkit"].get("commit"):
            latest = Lecture(*(tie[field] for field in Lecture._fields))
            versions = [latest, versions[0]._replace(defaults=latest.defaults)]
    return versions


def tie(name: str) -> str:
    """Declare that the lecture computes what its record did. Return how their code differs."""
    record, cells = RECORDS / f"{name}.ipynb", read_cells(find(name).path)
    if not record.exists():
        raise ValueError(f"{name} has no record. Make it with `make records NOTEBOOKS={name}`.")
    recorded = json.loads(record.read_bytes())
    about = {"format": FORMAT, "record": recorded["metadata"]["knockkit"]["commit"]}
    text = json.dumps(about | Lecture.of(cells)._asdict(), indent=1)
    write_text(TIES / f"{name}.json", text + "\n")
    old, new = (
        "\n".join(map(source_of, code_cells(version))).splitlines()
        for version in (recorded["cells"], cells)
    )
    return "\n".join(difflib.unified_diff(old, new, f"the record of {name}", name, lineterm=""))


def read_cells(file: Path) -> list[Cell]:
    return json.loads(file.read_bytes())["cells"]


def code_cells(cells: list[Cell]) -> list[Cell]:
    """The code cells that an author wrote, without the one that papermill injects."""
    code = [cell for cell in cells if cell.get("cell_type") == "code"]
    return [cell for cell in code if "injected-parameters" not in cell["metadata"].get("tags", [])]


def source_of(cell: Cell) -> str:
    return "".join(cell["source"])


@cache
def digest(source: str) -> str:
    """A hash of what code does, which comments, docstrings and layout do not change.

    >>> digest("x = f(1,  'a')  # a remark") == digest('x = f(1, "a");') != digest("x = f(2, 'a')")
    True
    """
    try:
        outline = _outline(ast.parse(source))
    except (SyntaxError, ValueError):
        outline = source
    return hashlib.sha256(json.dumps(outline).encode()).hexdigest()[:16]


def _outline(node: Any) -> Any:
    """The syntax tree as lists. Empty fields are left out, as they vary with Python's version."""
    if isinstance(node, list):
        return [_outline(item) for item in node if not _is_docstring(item)]
    match node:
        case ast.Constant(value):
            return ascii(value)
        case ast.JoinedStr(parts):
            return ["f", *(outline for outline in _outline(parts) if outline != "''")]
        case ast.AST():
            fields = {name: _outline(value) for name, value in ast.iter_fields(node)}
            filled = sorted(item for item in fields.items() if item[1] not in (None, []))
            return [type(node).__name__, filled]
    return node


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


if __name__ == "__main__":
    try:
        print(*map(tie, sys.argv[1:]), sep="\n\n")
    except ValueError as error:
        sys.exit(str(error))
