"""The rivals' view of a table."""

from typing import Any

from knockkit.design import Design, make_design


def uncensored_design(X: Any, y: Any) -> Design:
    design = make_design(X, y)
    if design.family == "survival":
        raise ValueError("This method cannot fit censored times. Use select, which can.")
    return design
