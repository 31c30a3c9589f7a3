"""The test bench of the notebook `your_method`: a new method beside six known ones."""

from knockkit.studies.bench.results import Bench
from knockkit.studies.bench.standing import headline, standing
from knockkit.studies.bench.user_method import load_function

__all__ = ["Bench", "headline", "load_function", "standing"]
