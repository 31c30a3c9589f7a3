"""A notebook's parameters: its defaults fix their names and types."""

import ast
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from knockkit.base.checks import is_number, suggestion
from knockkit.base.files import check_format

FORMAT = 1
KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}

# One item of a list: the text up to a comma that is outside quotes and round brackets.
ITEM = re.compile(r"""\s*(?:(['"])(.*?)\1\s*(?=,|$)|((?:\([^()]*\)|[^,])+))""")

Parameters = dict[str, Any]


class Written(NamedTuple):
    """A value as YAML reads it, and its spelling in the file.

    A parameter that is text needs the spelling: YAML reads the name 1.10 as 1.1, and NO as false.
    """

    value: Any
    spelling: Any


def assignments(source: str, strict: bool = False) -> Parameters:
    """The plain values that a cell assigns. If `strict`, the cell may hold nothing else."""
    values = {}
    try:
        statements = ast.parse(source).body
    except SyntaxError as error:
        if strict:
            raise ValueError(f"The parameters cell is not valid Python: {error}.") from None
        return {}
    for statement in statements:
        try:
            (name,) = statement.targets  # type: ignore[attr-defined]
            values[name.id] = _literal(statement.value)  # type: ignore[attr-defined]
        except (AttributeError, ValueError):
            if strict:
                raise ValueError(
                    f"The parameters cell holds `{ast.unparse(statement)}`, which would keep its "
                    "old inputs. Assign plain values there, and derive in the next cell."
                ) from None
    return values


def check_parameters(given: Mapping[str, Any], defaults: Parameters) -> Parameters:
    """The given values, in the types of the defaults. Raise an error if one does not fit."""
    checked = {}
    for name, value in given.items():
        if name not in defaults:
            raise ValueError(f"There is no parameter {name!r}. {suggestion(str(name), defaults)}")
        try:
            value = (
                _value_or_spelling(defaults[name], *value) if isinstance(value, Written) else value
            )
            checked[name] = _convert(defaults[name], value)
        except (ValueError, OverflowError, yaml.YAMLError):
            raise ValueError(
                f"The parameter {name!r} must be {_kind(defaults[name])}, like its default "
                f"{defaults[name]!r}; got {value!r}."
            ) from None
    return checked


def read_parameters(file: Path, spelt: bool = False) -> Parameters:
    """A parameter set: flat YAML, as `papermill -f` reads it, with its version in a comment.

    With `spelt`, each value is a `Written`, so that `check_parameters` can use its spelling.
    """
    text = file.read_text(encoding="utf-8-sig")
    if version := re.match(r"# knockkit parameters, format (\d+)", text):
        check_format(file, int(version[1]), FORMAT)
    try:
        values = yaml.safe_load(text) or {}
    except yaml.YAMLError as error:
        raise ValueError(f"{file} is not valid YAML: {error}") from None
    if not isinstance(values, dict):
        raise ValueError(f"{file} must hold lines of the form `name: value`.")
    if not (spelt and values):
        return values
    spellings = yaml.load(text, yaml.BaseLoader)
    return {name: Written(value, spellings.get(name, value)) for name, value in values.items()}


def _literal(node: ast.expr) -> Any:
    """A plain value. papermill writes infinity and nan as calls of float."""
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "float" and len(node.args) == 1:
        return float(ast.literal_eval(node.args[0]))
    return ast.literal_eval(node)


def _value_or_spelling(default: Any, value: Any, spelling: Any) -> Any:
    """The spelling if the default is text and YAML would alter it, and otherwise YAML's value."""
    if isinstance(value, list) and isinstance(default, list | tuple):
        typical = _typical(default) if default else ""
        return [_value_or_spelling(typical, *pair) for pair in zip(value, spelling, strict=True)]
    is_plain = value is None or (is_number(value) and str(value) == spelling)
    return (
        spelling if _holds_text(default) and isinstance(spelling, str) and not is_plain else value
    )


def _holds_text(default: Any) -> bool:
    """Whether the default is a string or a list of strings. An empty list counts as one."""
    if isinstance(default, list | tuple):
        return all(isinstance(item, str) for item in default)
    return isinstance(default, str)


def _split_names(text: str) -> list[str]:
    """The names in a text such as "a, b" or "['a', 'b']"."""
    if listed := re.fullmatch(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]|\((.*,.*|)\)", text.strip()):
        text = text if re.search("[()]", listed[2] or "") else listed[1] or listed[2] or ""
    names = [quoted or bare.strip() for _, quoted, bare in ITEM.findall(text)]
    return [name for name in names if name]


def _convert(default: Any, value: Any) -> Any:
    """The value in the type of the default. Raise ValueError if that is not possible."""
    if isinstance(default, str) and (isinstance(value, str) or is_number(value)):
        return str(value)
    if isinstance(default, list | tuple):
        if isinstance(value, str) and _holds_text(default):
            value = _split_names(value)
        elif isinstance(value, str):
            value = yaml.load(f"[{value.strip().strip('[]()')}]", yaml.BaseLoader)
        items = value if isinstance(value, list | tuple) else [value]
        if default and not items:
            raise ValueError
        return [_convert(_typical(default), item) if default else item for item in items]
    if is_number(default) and (is_number(value) or isinstance(value, str)):
        number = int(value) if re.fullmatch(r"-?\d+", str(value)) else float(value)
        if math.isfinite(number) and (isinstance(default, float) or number % 1 == 0):
            return type(default)(number)
        raise ValueError
    value = yaml.safe_load(value) if isinstance(value, str) else value
    if default is None or type(value) is type(default):
        return value
    raise ValueError


def _typical(items: Any) -> Any:
    """The item that sets a list's type: a float if there is one, and otherwise the first."""
    return max(items, key=lambda item: isinstance(item, float), default=None)


def _kind(default: Any) -> str:
    if isinstance(default, list | tuple):
        return f"a list in which each item is {_kind(_typical(default))}"
    return KINDS.get(type(default), "a plain value")
