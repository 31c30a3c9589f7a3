"""Whether the cells that a kernel has run are still a lecture's experiment.

A reader may run a cell twice, look at a variable, or answer an exercise. Two things count as a
change: one of the lecture's cells was edited or skipped, or one of them used a variable that a cell
of the reader's had set.
"""

import ast
import dis
import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import takewhile
from types import CodeType
from typing import NamedTuple

from knockkit.runs.ties import WITHOUT_EFFECT, Lecture, digest

EDITED = "a cell of the lecture was edited or skipped"
MUTATING_METHODS = {
    *("add", "append", "clear", "discard", "extend", "fill", "insert", "pop", "popitem"),
    *("remove", "reverse", "set_params", "setdefault", "sort", "update"),
}
# Code that may set any variable without naming it. The first is IPython's form of %run.
SETS_ANY_VARIABLE = re.compile(
    r"run_line_magic\('run'|\bexec\(|\bglobals\(\)(\[|\.update)|import \*"
)


class Statement(NamedTuple):
    """The global variables that one statement uses.

    `later` holds those that its functions read when they are called. `imports` gives the origin of
    each name that it imports.
    """

    reads: set[str]
    later: set[str]
    assigns: set[str]
    mutates: set[str]
    imports: dict[str, str]


def find_change(cells: Sequence[str], lecture: Lecture, *, whole: bool = False) -> str | None:
    """Say how these cells, in the order in which they ran, differ from the lecture; or None.

    With `whole`, every required cell must be among them. Otherwise they may stop partway.
    """
    required, keys = list(lecture.required), [digest(source) for source in cells]
    since_opening = set(takewhile(lambda key: key != required[0], reversed(keys)))
    furthest = max((place for place, key in enumerate(required) if key in since_opening), default=0)
    if not set(required if whole else required[: furthest + 1]) <= set(keys):
        return EDITED

    change = None
    altered: set[str] = set()
    defined: dict[str, Statement] = {}
    for key, source in zip(keys, cells, strict=True):
        if key not in lecture.required and key not in lecture.optional:
            altered |= _set_by(source, defined) - {"answer"}
            continue
        if key == required[0]:
            # This cell makes a new `Record`, which compares the parameters by their values.
            change = None
            altered -= {*lecture.defaults, *WITHOUT_EFFECT}
        for statement in _statements(source):
            if used := altered & _needs(statement, defined):
                change = change or f"`{min(used)}` was set outside the lecture's own cells"
                altered |= statement.assigns | statement.mutates
            else:
                altered -= statement.assigns
            defined |= dict.fromkeys(statement.assigns, statement)
    return change


def _set_by(source: str, defined: dict[str, Statement]) -> set[str]:
    """The variables that a reader's cell sets, apart from imports that the lecture also makes."""
    if SETS_ANY_VARIABLE.search(source):
        return set(defined)
    names: set[str] = set()
    for statement in _statements(source):
        names |= statement.assigns | statement.mutates
        for name, origin in statement.imports.items():
            if name in defined and defined[name].imports.get(name) == origin:
                names.discard(name)
    return names.union(*(_set_by(code, defined) for code in _inside_magics(source)))


def _inside_magics(source: str) -> Iterator[str]:
    """The code that a magic such as %%time is given, which IPython passes on as a string."""
    for node in ast.walk(ast.parse(source)) if _statements(source) else ():
        match node:
            case ast.Call(ast.Attribute(attr=name), [*_, ast.Constant(str(code))]):
                if name in ("run_cell_magic", "run_line_magic"):
                    yield code


def _needs(statement: Statement, defined: dict[str, Statement]) -> set[str]:
    """What a statement reads, by itself or through the functions that it uses."""
    needed: set[str] = set()
    waiting = set(statement.reads)
    while waiting:
        needed.add(name := waiting.pop())
        if name in defined:
            waiting |= defined[name].later - needed
    return needed


@cache
def _statements(source: str) -> list[Statement]:
    try:
        return [*map(_statement, ast.parse(source).body)]
    except (SyntaxError, ValueError):
        return []  # Such a cell does not run.


def _statement(node: ast.stmt) -> Statement:
    found = Statement(set(), set(), set(), set(_mutated(node, set())), dict(_imports(node)))
    code = compile(ast.Module([node], []), "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in found.assigns:
            found.reads.add(step.argval)
        elif step.opname in ("STORE_NAME", "STORE_GLOBAL", "DELETE_NAME"):
            found.assigns.add(step.argval)
        elif isinstance(step.argval, CodeType):
            found.later.update(_globals_of(step.argval))
    if not isinstance(node, ast.FunctionDef):
        # A comprehension or a lambda may be evaluated at once.
        found.reads.update(found.later - found.assigns)
    return found


def _globals_of(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
            yield step.argval
        elif isinstance(step.argval, CodeType):
            yield from _globals_of(step.argval)


def _imports(node: ast.stmt) -> Iterator[tuple[str, str]]:
    if isinstance(node, ast.Import | ast.ImportFrom):
        for alias in node.names:
            name = alias.asname or alias.name.partition(".")[0]
            yield name, f"{getattr(node, 'module', '')} {alias.name}"


def _mutated(node: ast.AST, local: set[str]) -> Iterator[str]:
    """The variables that code changes in place, as `table["x"] = 1` or `names.append("x")` do."""
    target = None
    match node:
        case ast.FunctionDef() | ast.Lambda():
            local = local | {*_locals(node)}
        case ast.Global(names):
            yield from names
        case (
            ast.Attribute(ctx=ast.Store() | ast.Del()) | ast.Subscript(ctx=ast.Store() | ast.Del())
        ):
            target = node.value
        case ast.Call(ast.Attribute(owner, method), keywords=keywords):
            # numpy's functions of these names return a new array.
            mutating = method in MUTATING_METHODS and ast.unparse(owner) != "np"
            if mutating or any(keyword.arg == "inplace" for keyword in keywords):
                target = owner
    while isinstance(target, ast.Attribute | ast.Subscript):
        target = target.value
    if isinstance(target, ast.Name) and target.id not in local:
        yield target.id
    for child in ast.iter_child_nodes(node):
        yield from _mutated(child, local)


def _locals(function: ast.AST) -> Iterator[str]:
    for node in ast.walk(function):
        match node:
            case ast.Name(name, ast.Store()) | ast.arg(name):
                yield name
