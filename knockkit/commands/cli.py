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
        module.describe(
            commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        )
    options = parser.parse_args(arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        return COMMANDS[options.command].run(options)
    except (ValueError, OSError, MemoryError) as error:
        print(f"knockkit {options.command}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Interrupted. Earlier outputs are as they were.", file=sys.stderr)
        return 130
