"""The `knockkit` command."""

import argparse
import sys
from collections.abc import Sequence

from knockkit import __version__
from knockkit.commands import data, lab, notebooks, run, scoreboard, select

COMMANDS = {
    "select": select,
    "run": run,
    "notebooks": notebooks,
    "lab": lab,
    "data": data,
    "scoreboard": scoreboard,
}
NO_MEMORY = (
    "The memory ran out. Close other programs, or use fewer columns or a random sample of the "
    "rows. Earlier outputs are as they were."
)
TAKE_NAMES = (
    "--response",
    "--event",
    "--unit",
    "--ignore",
    "--adjust",
    "--categorical",
    "--missing",
)
AS_TEXT = "\0"  # No argument can hold it.


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 0 for success, 1 for a failed notebook, download or check, and 2 for bad input."""
    parser = argparse.ArgumentParser(
        prog="knockkit",
        description="Find the variables that matter, with a bound on false discoveries.",
    )
    parser.add_argument("--version", action="version", version=f"knockkit {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in COMMANDS.items():
        summary = module.__doc__
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.register("type", None, lambda word: word.removeprefix(AS_TEXT))
        module.describe(command)
    options = parser.parse_args(_shielded(sys.argv[1:] if arguments is None else arguments))
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        return COMMANDS[options.command].run(options)
    except MemoryError as error:
        ours = str(error).startswith("The memory")
        print(f"knockkit {options.command}: {error if ours else NO_MEMORY}", file=sys.stderr)
        return 2
    except (ValueError, OSError) as error:
        print(f"knockkit {options.command}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Interrupted. Earlier outputs are as they were.", file=sys.stderr)
        return 130


def _shielded(arguments: Sequence[str]) -> list[str]:
    """Keep argparse from taking a name such as -logP for a flag."""
    words, flag = list(arguments), ""
    for i, word in enumerate(arguments):
        is_value = i > 1 and words[i - 2] == "-p"
        is_name = flag in TAKE_NAMES and word != "-h" and not word.startswith("--")
        if word.startswith("-") and (is_value or is_name):
            words[i] = AS_TEXT + word
        elif word.startswith("-"):
            flag = word
    return words
