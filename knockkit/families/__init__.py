"""One class for each kind of response, and the regression that serves them all."""

from knockkit.families.base import Family
from knockkit.families.classes import Classes, Ordinal
from knockkit.families.numbers import Count, Numeric
from knockkit.families.survival import Survival

__all__ = ["FAMILIES", "Classes", "Count", "Family", "Numeric", "Ordinal", "Survival"]

FAMILIES: dict[str, Family] = {
    family.name: family for family in (Numeric(), Classes(), Count(), Ordinal(), Survival())
}
