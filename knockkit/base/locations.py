"""Where the notebooks, their parameter sets, the published numbers and the manual are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries them inside the package. In a checkout they lie beside it.
ROOT = PACKAGE / "compendium" if (PACKAGE / "compendium").is_dir() else PACKAGE.parent

NOTEBOOKS = ROOT / "notebooks"
CONTENTS = NOTEBOOKS / "README.md"
MANUAL = ROOT / "docs"
DATA = ROOT / "data"
PARAMETERS = ROOT / "papermill_runs" / "parameters"
RECORDS = ROOT / "papermill_runs" / "records"
TIES = ROOT / "papermill_runs" / "ties"
SCOREBOARD = ROOT / "papermill_runs" / "scoreboard.csv"
