"""Step 1: check the table and the response, encode them, and keep the names."""

from knockkit.design.base import Design
from knockkit.design.build import make_design
from knockkit.design.matrix import FEWEST_ROWS, check_table

__all__ = ["FEWEST_ROWS", "Design", "check_table", "make_design"]
