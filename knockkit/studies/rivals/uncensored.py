"""A table as the rival methods take it: cleaned and encoded, and with no censored response."""

from typing import Any

from knockkit.cleaning import make_design
from knockkit.design import Design
from knockkit.families import FAMILIES


def uncensored_design(X: Any, y: Any) -> Design:
    design = make_design(X, y)
    if FAMILIES[design.family].is_censored:
        raise ValueError("This method cannot fit censored times. Use select, which can.")
    return design
