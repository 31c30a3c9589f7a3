"""A statistic and a response in the forms that suit each other.

Each form of y is a function of y alone, so it can change the power and never the guarantee.
"""

from dataclasses import replace

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.lasso.breslow import martingale_residuals
from knockkit.scores.lasso import Lasso
from knockkit.scores.one_against_rest import OneAgainstRest
from knockkit.scores.statistic import Statistic

OWN_MODEL = {"count": "poisson", "survival": "cox"}


def suit(statistic: Statistic, y: Floats, family: str) -> tuple[Statistic, Floats]:
    """The statistic, and the y to give it. The family and y are those of a Design."""
    own = OWN_MODEL.get(family)
    if own and isinstance(statistic, Lasso) and statistic.model in ("auto", own):
        return replace(statistic, model=own), y
    if family == "classes" and y.max() > 1:
        return statistic if _takes_codes(statistic) else OneAgainstRest(statistic), y
    if family == "ordinal" and _takes_codes(statistic):
        return statistic, y
    return statistic, as_numbers(y, family)


def unsuited(statistic: Statistic) -> Statistic:
    """The statistic for a method that has a residual of its own for each family."""
    if isinstance(statistic, Lasso) and statistic.model in OWN_MODEL.values():
        return replace(statistic, model="auto")
    return statistic


def check_family(statistic: Statistic, family: str) -> None:
    for own, model in OWN_MODEL.items():
        if isinstance(statistic, Lasso) and statistic.model == model and family != own:
            raise ValueError(
                f'Lasso(model="{model}") is for family="{own}", and y was taken as "{family}". '
                "Name the family, or leave the model out."
            )
    if family == "survival" and _classifies(statistic):
        raise ValueError(
            f"A classifier cannot fit censored times; got {statistic!r}. Use Lasso(), which fits "
            "Cox's model, or a regressor, which is given the log-rank scores."
        )


def as_numbers(y: Floats, family: str) -> Floats:
    """What least squares may fit: for ordered classes and times, the scores of their rank tests.

    Mid-ranks and log-rank scores are, up to scale and origin, the residuals of proportional odds
    and of Cox's model before any column has entered.

    >>> as_numbers(np.array([0, 0, 0, 1, 2]), "ordinal")
    array([0.3, 0.3, 0.3, 0.7, 0.9])
    """
    if family == "ordinal":
        shares = np.bincount(codes := y.astype(int)) / len(y)
        return (np.cumsum(shares) - shares / 2)[codes]
    return martingale_residuals(y, np.zeros(len(y))) if family == "survival" else y


def _takes_codes(statistic: Statistic) -> bool:
    is_function = callable(statistic) and not type(statistic).__module__.startswith("knockkit.")
    return is_function or _classifies(statistic)


def _classifies(statistic: Statistic) -> bool:
    from sklearn.base import BaseEstimator, is_classifier

    return isinstance(statistic, BaseEstimator) and is_classifier(statistic)
