"""The API reference: a page for each module, with the names in its `__all__`."""

import inspect
from importlib import import_module

MODULES = ("knockkit", "knockkit.studies", "knockkit.datasets")
DIRECTIVES = {
    "Functions": ".. autofunction:: {member}",
    "Classes": ".. autoclass:: {member}\n   :members:{inherited}",
    "Modules": ".. automodule:: {module}.{member}\n   :members:",
}
# The classes whose bases hold a part of what users call.
INHERITED = dict.fromkeys(("FixedX", "Selection"), "\n   :inherited-members:")


def reference_page(name: str) -> str:
    """In reStructuredText: a table of the names, and then the docstring of each."""
    module = import_module(name)
    members = {member: getattr(module, member) for member in module.__all__}
    summary = "\n".join(f"   {member}" for member in members)
    blocks = [
        f"{name}\n{'=' * len(name)}",
        f".. automodule:: {name}",
        f".. autosummary::\n   :signatures: none\n\n{summary}",
    ]
    for heading, directive in DIRECTIVES.items():
        if chosen := [member for member, value in members.items() if _kind(value) == heading]:
            blocks.append(f"{heading}\n{'-' * len(heading)}")
            blocks += [
                directive.format(member=member, module=name, inherited=INHERITED.get(member, ""))
                for member in chosen
            ]
    return "\n\n".join(blocks) + "\n"


def _kind(value: object) -> str:
    if inspect.ismodule(value):
        return "Modules"
    return "Classes" if inspect.isclass(value) else "Functions"
