"""A notebook without its solutions."""

import copy
from itertools import pairwise

from nbformat import NotebookNode, v4

from knockkit.runs.catalog import tagged


def for_students(content: NotebookNode) -> NotebookNode:
    """The students' version, in which each exercise has one place to answer, and no solution.

    >>> tags = ["exercise", "solution", "check"]
    >>> cells = [v4.new_code_cell(f"the {tag}", metadata={"tags": [tag]}) for tag in tags]
    >>> [cell.source for cell in for_students(v4.new_notebook(cells=cells)).cells]
    ['the exercise', 'answer = ...', 'the check']
    """
    content = copy.deepcopy(content)
    for cell in tagged(content, "check"):
        cell.outputs, cell.execution_count = [], None
    starts = [number for number, cell in enumerate(content.cells) if _is(cell, "exercise")]
    sections = [content.cells[start:end] for start, end in pairwise([0, *starts, None])]
    content.cells = [cell for section in sections for cell in _unsolved(section)]
    return content


def _unsolved(section: list[NotebookNode]) -> list[NotebookNode]:
    """The cells from one exercise to the next, with a cell to answer in place of the solution."""
    solutions = [cell for cell in section if _is(cell, "solution")]
    if not solutions:
        return section
    if any(_is(cell, "check") for cell in section):
        place = v4.new_code_cell("answer = ...")
    elif any(cell.cell_type == "code" for cell in solutions):
        place = v4.new_code_cell("# Your answer")
    else:
        place = v4.new_markdown_cell("*Your answer*")
    place.id, place.metadata.tags = solutions[0].id, ["answer"]
    cells = [cell for cell in section if not _is(cell, "solution")]
    cells.insert(section.index(solutions[0]), place)
    return cells


def _is(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])
