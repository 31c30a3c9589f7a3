"""Encode X and y as numbers, and remember where each column came from."""

from importlib import import_module
from typing import Any

from knockkit.design.base import Design
from knockkit.design.matrix import FEWEST_ROWS, check_table

__all__ = ["FEWEST_ROWS", "Design", "check_table"]


def __getattr__(name: str) -> Any:
    """Released notebooks import `make_design` from here. It cleans, so it lives a layer above."""
    if name == "make_design":
        return import_module("knockkit.cleaning").make_design
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
