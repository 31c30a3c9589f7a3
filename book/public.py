"""The public names: what the reference shows, and what `python -m book.validate` checks."""

import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import Any

MODULES = ("knockkit", "knockkit.studies", "knockkit.datasets", "knockkit.tables")
# `as_csv` is there for the command line, and is not kept from release to release.
NOT_PUBLIC = {"knockkit.tables.as_csv"}
# The package calls these on a method, a sampler or a statistic, and users do not. They are
# described where they are first defined, for those who write a subclass.
HOOKS = {
    *("prepare", "run", "statistic_name"),
    *("check_analysis", "fill_gaps", "fit_groups", "most_copies", "suits_any_analysis", "title"),
    *("describe", "for_block", "models", "refuse_factors", "stack", "sweep"),
    *("is_logistic", "model_for", "needs_shared_credit"),
}


@dataclass(frozen=True)
class Entry:
    """A page of the reference. A result is a class that users get back and never construct."""

    name: str
    value: Any
    is_result: bool = False

    @property
    def members(self) -> dict[str, Any]:
        """A class's public methods and properties, less those inherited from other libraries."""
        if not inspect.isclass(self.value):
            return {}
        found: dict[str, Any] = {}
        for base in filter(_is_ours, self.value.__mro__):
            for name, member in vars(base).items():
                is_public = name == "__call__" or not (name.startswith("_") or name in HOOKS)
                if is_public and (inspect.isroutine(member) or is_property(member)):
                    found.setdefault(name, member)
        return found


def is_property(member: Any) -> bool:
    return isinstance(member, property | cached_property)


def entries() -> list[Entry]:
    """Each exported function and class, and then the classes that those return."""
    found = [entry for name in MODULES for entry in _exported(import_module(name), name)]
    found = [entry for entry in found if entry.name not in NOT_PUBLIC]
    returned_by_functions = {_returned(e.value) for e in found if inspect.isfunction(e.value)}
    found = [Entry(e.name, e.value, e.value in returned_by_functions) for e in found]
    # The list grows as it is read, so that what a result's methods return is found too.
    for entry in found:
        for result in map(_returned, (entry.value, *entry.members.values())):
            if result is not None and all(result is not known.value for known in found):
                found.append(Entry(f"{result.__module__}.{result.__name__}", result, True))
    return found


def _exported(module: ModuleType, prefix: str) -> Iterator[Entry]:
    own = [name for name, value in vars(module).items() if name[0] != "_" and _is_ours(value)]
    for name in getattr(module, "__all__", own):
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from _exported(value, f"{prefix}.{name}")
        elif hasattr(module, "__all__") or value.__module__.startswith(module.__name__):
            yield Entry(f"{prefix}.{name}", value)


def _returned(function: Any) -> type | None:
    if not inspect.isfunction(function):
        return None
    annotation = function.__annotations__.get("return")
    if isinstance(annotation, str):
        annotation = function.__globals__.get(annotation)
    return annotation if inspect.isclass(annotation) and _is_ours(annotation) else None


def _is_ours(value: Any) -> bool:
    is_defined = inspect.isclass(value) or inspect.isfunction(value)
    return is_defined and value.__module__.startswith("knockkit.")
