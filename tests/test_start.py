"""What is not imported. benchmarks/ has the times."""

import subprocess
import sys

LIBRARIES = {"joblib", "matplotlib", "numba", "numpy", "pandas", "scipy", "sklearn", "cvxpy"}


def loaded(code):
    code += "\nimport sys; print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout, set(done.stderr.split())


def test_help_loads_no_numerical_library():
    printed, modules = loaded(
        "from contextlib import suppress\n"
        "from knockkit.commands.cli import COMMANDS, main\n"
        "for words in [[], *([name] for name in COMMANDS)]:\n"
        "    with suppress(SystemExit): main([*words, '--help'])"
    )
    assert "usage: knockkit [-h]" in printed and "usage: knockkit select" in printed
    assert not modules & LIBRARIES
