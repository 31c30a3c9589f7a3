"""Adapts a statistic to the family of the response, and the response to the statistic.

Each form of y is a function of y alone, so it can change the power and never the guarantee.
"""

from dataclasses import replace

from knockkit.base.arrays import Floats
from knockkit.families import FAMILIES
from knockkit.scores.lasso import Lasso
from knockkit.scores.one_against_rest import OneAgainstRest
from knockkit.scores.statistic import Statistic

# The lasso's models that serve one family only, and those families.
OWN_MODELS = {family.lasso_model: name for name, family in FAMILIES.items() if family.lasso_model}


def suit(statistic: Statistic, y: Floats, family: str) -> tuple[Statistic, Floats]:
    """The statistic, and the y to give it. The family and y are those of a Design."""
    kind = FAMILIES[family]
    if (
        (own := kind.lasso_model)
        and isinstance(statistic, Lasso)
        and statistic.model in ("auto", own)
    ):
        return replace(statistic, model=own), y
    if kind.has_classes and y.max() > 1 and _takes_codes(statistic):
        return statistic, y
    if len(kind.responses(y)) > 1:
        return OneAgainstRest(statistic), y
    return statistic, kind.as_numbers(y)


def unsuited(statistic: Statistic) -> Statistic:
    """The statistic without a family's own model, for a method that treats each family itself."""
    if isinstance(statistic, Lasso) and statistic.model in OWN_MODELS:
        return replace(statistic, model="auto")
    return statistic


def check_family(statistic: Statistic, family: str) -> None:
    if isinstance(statistic, Lasso) and (own := OWN_MODELS.get(statistic.model, family)) != family:
        raise ValueError(
            f'Lasso(model="{statistic.model}") is for family="{own}", and y was taken as '
            f'"{family}". Name the family, or leave the model out.'
        )
    if FAMILIES[family].is_censored and _classifies(statistic):
        raise ValueError(
            f"A classifier cannot fit censored times; got {statistic!r}. Use Lasso(), which fits "
            "Cox's model, or a regressor, which is given the log-rank scores."
        )


def _takes_codes(statistic: Statistic) -> bool:
    """Whether it is given classes as 0, 1, 2, ...: a user's function or a classifier is."""
    is_function = callable(statistic) and not type(statistic).__module__.startswith("knockkit.")
    return is_function or _classifies(statistic)


def _classifies(statistic: Statistic) -> bool:
    from sklearn.base import BaseEstimator, is_classifier

    return isinstance(statistic, BaseEstimator) and is_classifier(statistic)
