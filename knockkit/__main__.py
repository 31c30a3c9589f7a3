"""`python -m knockkit` is the `knockkit` command."""

from knockkit.commands.cli import program

if __name__ == "__main__":
    raise SystemExit(program())
