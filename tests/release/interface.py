"""A description of the package as it imports, and what a later description lacks of it."""

import ast
import dataclasses
import inspect
import re
import runpy
import textwrap
import typing
from argparse import ArgumentParser
from functools import reduce
from importlib import import_module
from unittest import mock

from knockkit.locations import ROOT
from knockkit.runs.catalog import notebooks

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
GATHERING = ("VAR_POSITIONAL", "VAR_KEYWORD")


def resolve(name):
    """What `module:first.second` stands for after `from module import first`."""
    module, _, attributes = name.partition(":")
    if not attributes:
        return import_module(module)
    path = attributes.split(".")
    return reduce(getattr, path, __import__(module, fromlist=path[:1]))


def is_ours(value):
    return str(getattr(value, "__module__", "")).partition(".")[0] == "knockkit"


def describe(value, depth=2):
    """A function's arguments, a class's members, and those of a class of ours that is returned."""
    value = getattr(value, "py_func", value)
    if not (callable(value) and is_ours(value)):
        return {}
    described = {"arguments": [*map(_argument, inspect.signature(value).parameters.values())]}
    if inspect.isclass(value):
        described["members"] = _members(value, depth)
    elif depth and (returned := _returned(value)):
        described["returns"] = {"members": _members(returned, depth - 1)}
    return described


def _argument(argument):
    text = f"{argument.kind.name} {argument.name}"
    return text if argument.default is argument.empty else f"{text}={argument.default!r}"


def _members(owner, depth):
    names = {*dir(owner), *_set_on_self(owner)}
    if dataclasses.is_dataclass(owner):
        names |= {field.name for field in dataclasses.fields(owner)}
    members = {name: getattr(owner, name, None) for name in sorted(names) if name[0] != "_"}
    return {
        name: describe(member, depth) if inspect.isroutine(member) else {}
        for name, member in members.items()
    }


def _set_on_self(owner):
    for base in filter(is_ours, owner.__mro__):
        for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(base)))):
            match node:
                case ast.Attribute(ast.Name("self"), name, ast.Store()):
                    yield name


def _returned(function):
    hint = inspect.signature(function).return_annotation
    if isinstance(hint, str):
        hint = inspect.unwrap(function).__globals__.get(hint)
    return next(filter(is_ours, filter(inspect.isclass, (hint, *typing.get_args(hint)))), None)


def breaks(old, new, name):
    """Each way in which a use of `old` would fail on `new`, or mean something else."""
    if "arguments" in old:
        if "arguments" not in new:
            yield f"{name} can no longer be called"
            return
        yield from (f"{name}: {why}" for why in _changes(old["arguments"], new["arguments"]))
    for member, described in old.get("members", {}).items():
        if member in new.get("members", {}):
            yield from breaks(described, new["members"][member], f"{name}.{member}")
        else:
            yield f"{name}.{member} is gone"
    if "returns" in old:
        yield from breaks(old["returns"], new.get("returns", {}), f"{name}()")


def _changes(old, new):
    old, new = _by_name(old), _by_name(new)
    for name, (place, kind, default) in old.items():
        if name not in new:
            yield f"{name} is gone"
            continue
        new_place, new_kind, new_default = new[name]
        if new_kind != kind and (new_kind != "POSITIONAL_OR_KEYWORD" or kind in GATHERING):
            yield f"{name} was {kind} and is {new_kind}"
        elif kind in (*POSITIONAL, "VAR_POSITIONAL") and new_place != place:
            yield f"{name} has moved"
        if default and new_default != default:
            yield f"the default of {name} was {default} and is {new_default or 'gone'}"
    for name, (_, kind, default) in new.items():
        if name not in old and not default and kind not in GATHERING:
            yield f"{name} is new and has no default"


def _by_name(arguments):
    """A default that is a function is written with its address, which differs from run to run."""
    arguments = [re.sub(r" at 0x\w+>", ">", argument) for argument in arguments]
    parts = [argument.replace(" ", "=", 1).split("=", 2) for argument in arguments]
    return {name: (place, kind, "".join(rest)) for place, (kind, name, *rest) in enumerate(parts)}


class _Built(BaseException):
    """Carries the parser out of the command, before anything is run."""


def describe_commands():
    def stop(parser, *_, **__):
        raise _Built(parser)

    try:
        with mock.patch.object(ArgumentParser, "parse_known_args", stop):
            runpy.run_module("knockkit", run_name="__main__")
    except _Built as built:
        return dict(_flags(built.args[0], "knockkit"))


def _flags(parser, command):
    yield command, {}
    positions = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        if isinstance(action.choices, dict):
            for name, subparser in action.choices.items():
                yield from _flags(subparser, f"{command} {name}")
            continue
        default = action.default
        if hasattr(default, "as_posix"):
            default = default.as_posix().removeprefix(f"{ROOT.as_posix()}/")
        kind = getattr(action.type, "__name__", "str")
        described = {
            "takes": f"{type(action).__name__} {action.nargs} {kind}",
            "default": repr(default),
            "choices": action.choices and [*action.choices],
            "required": action.required,
        }
        for flag in action.option_strings or [f"<{positions.index(action) + 1}>"]:
            yield f"{command} {flag}", described


def flag_breaks(old, new):
    for flag, was in old.items():
        if (now := new.get(flag)) is None:
            yield f"{flag} is gone"
        elif was:
            if not now["required"] and was["required"]:  # It may have become optional.
                now = now | {"takes": now["takes"].replace(" ? ", " None ")}
            for key in ("takes", "default"):
                if was[key] != now[key]:
                    yield f"{flag}: {key} was {was[key]} and is {now[key]}"
            if now["choices"] and not set(was["choices"] or [None]) <= set(now["choices"]):
                yield f"{flag} has fewer choices"
    for flag, now in new.items():
        in_old_command = flag.rpartition(" ")[0] in old
        if in_old_command and now.get("required") and not old.get(flag, {}).get("required"):
            yield f"{flag} is newly required"


def describe_notebooks():
    return {
        name: {
            "sizes": ["quick", "record", "paper"] if notebook.has_record else ["quick"],
            "parameters": notebook.defaults(),
        }
        for name, notebook in notebooks().items()
    }
