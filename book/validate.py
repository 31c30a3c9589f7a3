"""Checks the public docstrings with numpydoc: `python -m book.validate [PREFIX ...]`.

A prefix such as `knockkit.datasets` or `knockkit.Lasso` limits it to the names that begin so.
"""

import sys
from collections.abc import Iterator

from numpydoc.validate import validate

from book.public import entries, is_property

# ES01 asks for a paragraph after the summary, which a plain function does not need.
IGNORED = {"ES01"}
# A method is shown on its class's page, which has the See Also (SA01) and the example (EX01).
IGNORED_FOR_METHODS = IGNORED | {"SA01", "EX01"}
# A property is described as an attribute is, by a noun (SS05) and with no Returns (RT01).
IGNORED_FOR_PROPERTIES = IGNORED_FOR_METHODS | {"SS05", "RT01"}
# Users never construct a result, so it lists Attributes in place of Parameters (PR01).
IGNORED_FOR_RESULTS = IGNORED | {"PR01"}


def checks() -> Iterator[tuple[str, set[str]]]:
    """Each public name, and the checks that do not apply to it."""
    for entry in entries():
        yield entry.name, IGNORED_FOR_RESULTS if entry.is_result else IGNORED
        for name, member in entry.members.items():
            ignored = IGNORED_FOR_PROPERTIES if is_property(member) else IGNORED_FOR_METHODS
            yield f"{entry.name}.{name}", ignored


def faults(name: str, ignored: set[str]) -> list[str]:
    errors = validate(name)["errors"]
    return [f"{name}: {code} {message}" for code, message in errors if code not in ignored]


def main(prefixes: list[str]) -> int:
    chosen = [check for check in checks() if check[0].startswith(tuple(prefixes) or "")]
    if not chosen:
        print(f"No public name begins with {' or '.join(prefixes)}.", file=sys.stderr)
        return 2
    failed = [found for name, ignored in chosen if (found := faults(name, ignored))]
    for found in failed:
        print(*found, sep="\n")
    print(f"{len(chosen) - len(failed)} of {len(chosen)} public docstrings are valid.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
