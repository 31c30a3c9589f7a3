"""The user's roles for columns, such as `covariates` and `groups`, as positions."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_hashable, is_list_like

from knockkit.base.arrays import Mask
from knockkit.base.checks import is_number, listing, suggestion

FORMS = (
    "groups must be a label for each column, a dict such as {'size': ['height', 'weight']}, "
    "or a correlation strictly between 0 and 1"
)


@dataclass(frozen=True)
class Roles:
    """A mask of the user's columns for each role.

    `adjusted` marks the covariates. `aside` marks the column of unit labels, unless it is also a
    covariate.
    """

    adjusted: Mask
    categorical: Mask
    numeric: Mask
    aside: Mask

    def kind(self, j: int) -> str:
        return "categorical" if self.categorical[j] else "numeric" if self.numeric[j] else ""


def read_roles(
    names: pd.Index, covariates: Any, categorical: Any, numeric: Any, unit: int | None
) -> Roles:
    """Turn the arguments that name columns into masks, and check that they agree.

    `unit` is the position of the column that holds the units, if one does.
    """
    adjusted = _mask("covariates", covariates, names)
    labels, numbers = _mask("categorical", categorical, names), _mask("numeric", numeric, names)
    if adjusted.all():
        raise ValueError("Every column is a covariate, so none is left to test. Name fewer.")
    if (both := labels & numbers).any():
        raise ValueError(f"{listing(names[both])} cannot be both categorical and numeric.")
    return Roles(adjusted, labels, numbers, (np.arange(len(names)) == unit) & ~adjusted)


def _mask(what: str, wanted: Any, names: pd.Index) -> Mask:
    mask = np.zeros(len(names), dtype=bool)
    if wanted is not None:
        mask[_positions(what, wanted, _places(names))] = True
    return mask


def read_groups(groups: Any, names: pd.Index, adjusted: Mask) -> dict[int, Any]:
    """Map the position of each column that the user put in a group to the group's label.

    The result is empty if `groups` is None or a threshold on the correlation.

    >>> read_groups({"size": ["b", "c"]}, pd.Index(["a", "b", "c"]), np.zeros(3, dtype=bool))
    {1: 'size', 2: 'size'}
    """
    if groups is None or (is_number(groups) and 0 < groups < 1):
        return {}
    if not is_list_like(groups, allow_sets=False):
        raise ValueError(f"{FORMS}; got {groups!r}.")
    places = _places(names)
    if isinstance(groups, Mapping | pd.Series):
        if any(is_list_like(value) for _, value in groups.items()):
            return _from_lists(groups, places, adjusted)
        given = {_position("groups", key, places): label for key, label in groups.items()}
    else:
        given = dict(enumerate(groups.tolist() if hasattr(groups, "tolist") else groups))
        if not all(is_hashable(label) for label in given.values()):
            raise ValueError(f"{FORMS}; got a list of lists. Give each list a name, in a dict.")
        if len(given) != len(names):
            raise ValueError(f"{FORMS}; got {len(given)} labels for {len(names)} columns.")
    return {j: label for j, label in given.items() if not (adjusted[j] or pd.isna(label))}


def _from_lists(groups: Any, places: dict[Any, int], adjusted: Mask) -> dict[int, Any]:
    given: dict[int, Any] = {}
    names = list(places)
    for label, members in groups.items():
        for j in _positions(f"The group {label!r}", members, places):
            if adjusted[j]:
                raise ValueError(
                    f"Column {names[j]!r} is a covariate, which is never tested, and also in the "
                    f"group {label!r}. Choose one."
                )
            if given.setdefault(j, label) != label:
                raise ValueError(
                    f"Column {names[j]!r} is in the groups {given[j]!r} and {label!r}. "
                    "Groups must not overlap: choose one, or join them."
                )
    for label in groups.keys():  # noqa: SIM118 (a Series would give its values)
        if isinstance(label, str) and label in places and places[label] not in given:
            raise ValueError(
                f"The group {label!r} has the name of a column outside it. Rename the group."
            )
    return given


def position_of(what: str, name: Any, names: pd.Index) -> int:
    return _position(what, name, _places(names))


def _places(names: pd.Index) -> dict[Any, int]:
    return {name: j for j, name in enumerate(names)}


def _positions(what: str, wanted: Any, places: dict[Any, int]) -> list[int]:
    one = not is_list_like(wanted) or (isinstance(wanted, tuple) and wanted in places)
    return [_position(what, name, places) for name in ([wanted] if one else wanted)]


def _position(what: str, name: Any, places: dict[Any, int]) -> int:
    """The position of a column. A whole number is a position only if no name is a number."""
    if isinstance(name, bool | np.bool_) or not is_hashable(name):
        raise ValueError(f"{what} must list columns by name or position; got {name!r}.")
    if name in places:
        return places[name]
    if isinstance(name, Integral) and not any(is_number(known) for known in places):
        if 0 <= int(name) < len(places):
            return int(name)
        raise ValueError(
            f"{what} names the position {name}, and X's columns run from 0 to {len(places) - 1}."
        )
    raise ValueError(
        f"{what} names {name!r}, which is no column of X. {suggestion(str(name), places)}"
    )
