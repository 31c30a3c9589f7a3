"""What is not imported. benchmarks/ has the times."""

import subprocess
import sys

from knockkit.base.locations import DATA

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


def test_select_loads_only_what_it_needs():
    example = ["select", str(DATA / "example.csv"), "--response=y", "--ignore=id"]
    printed, modules = loaded(
        "import sys, knockkit\n"
        "assert 'numpy' not in sys.modules\n"
        "knockkit.select\n"
        "heavy = {'jinja2', 'joblib', 'matplotlib', 'numba', 'scipy.special'}\n"
        "assert not heavy & set(sys.modules)\n"
        f"from knockkit.commands.cli import main; assert main({example}) == 0"
    )
    assert printed and not modules & {"cvxpy", "jinja2", "matplotlib", "scipy.stats", "sklearn"}


def test_a_kernel_or_a_worker_loads_no_notebook_machinery():
    _, modules = loaded("from knockkit import studies; studies.setup()")
    assert not modules & {"cvxpy", "nbformat", "papermill", "scipy.stats", "sklearn"}
