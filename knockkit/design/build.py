"""The steps from a table as people keep it to a Design."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Mask
from knockkit.base.checks import is_number
from knockkit.design import hypotheses
from knockkit.design.base import Design
from knockkit.design.copies import copies_of_response
from knockkit.design.encoding import Encoded, encode
from knockkit.design.matrix import as_table, check_size, check_units, check_values, read_only
from knockkit.design.missing import drop_unusable, fill_with_predictions
from knockkit.design.response import encode_response, read_response
from knockkit.design.roles import read_covariates, read_groups
from knockkit.design.units import encode_units, read_units
from knockkit.design.wording import columns_named, joined

FORMED = "The proof takes the groups as given beforehand, and these were formed from X."
FILLED = "Missing values were filled in, so the bound is approximate."


def make_design(
    X: Any,
    y: Any,
    *,
    groups: Any = None,
    covariates: Any = None,
    family: str | None = None,
    units: Any = None,
    tidy: bool = False,
) -> Design:
    """Encode a table, and say in notes all that was done to it. See docs/your_data.md.

    How y relates to X decides nothing here, except that a copy of y is refused.

    Parameters
    ----------
    groups
        A label for each column, as a sequence or by name; a dict from a group's name to its
        columns; or a correlation, which joins the columns that reach it. The rest stay single.
    covariates
        The names or positions of columns that are adjusted for and never tested.
    family, units
        As in `select`. Without `tidy`, counts and ordered classes are never guessed.
    tidy
        Whether rows and columns may be left out, merged or filled. A sampler of the user's may
        describe them by position, so without `tidy` whatever would need that is refused.

    Examples
    --------
    >>> X = pd.DataFrame({"dose": np.arange(15) % 4, "site": list("abc") * 5, "ward": 7})
    >>> design = make_design(X, np.arange(15) ** 2, tidy=True)
    >>> design.columns.tolist(), design.groups, design.tested_as
    (['dose', 'site=b', 'site=c'], array([0, 1, 1]), array([ 0,  1, -1]))
    >>> design.notes[1]
    "Left out, for being constant or empty: 'ward'."
    """
    table = as_table(X)
    names = table.columns
    check_size(len(table), len(names), tidy)
    adjusted = read_covariates(covariates, names)
    given = read_groups(groups, names, adjusted)
    cells, events, used = read_response(y, X, table.index, family, tidy)
    unit_labels, names_units = read_units(units, X, table)

    encoded = encode(table, used, adjusted, names_units & ~adjusted, tidy)
    links: hypotheses.Links = []
    if tidy:
        encoded, used = drop_unusable(encoded, table, used)
    else:
        check_values(encoded.X, names[encoded.origin], table.index)
    check_units(encoded.X, names[encoded.origin])
    _check_some_are_tested(encoded, adjusted)
    response = encode_response(cells, events, used, family, tidy)
    for part in response.parts:
        _refuse_copies(encoded, names, part, len(response.levels), getattr(y, "name", None), tidy)
    unit_codes, about_units = encode_units(unit_labels, used)
    caveats = [FORMED] * is_number(groups)
    if tidy:
        caveats += [FILLED] * bool(np.isnan(encoded.X.min(axis=0)).any())
        encoded, links = hypotheses.merge_duplicates(encoded, adjusted, warn=groups is None)
        _check_some_are_tested(encoded, adjusted)
        encoded = replace(encoded, X=fill_with_predictions(encoded.X, encoded.origin))

    if is_number(groups):
        links += hypotheses.link_correlated(encoded, adjusted, groups)
    tested = np.zeros(len(names), dtype=bool)
    tested[encoded.origin] = tested[[j for _, j in links]] = True
    tested_as, labels = hypotheses.number_hypotheses(names, tested & ~adjusted, given, links)
    if is_number(groups):
        encoded = encoded.noting(hypotheses.describe_groups(tested_as, labels, groups))
    if adjusted.any():
        listed = joined([repr(name) for name in names[adjusted]])
        encoded = encoded.noting(f"Adjusted for, and never tested: {listed}.")
    return Design(
        X=read_only(encoded.X),
        y=read_only(response.y),
        classes=len(response.levels),
        columns=encoded.columns,
        groups=tested_as[encoded.origin],
        labels=labels,
        names=names,
        tested_as=tested_as,
        used=used,
        notes=encoded.notes + response.notes + about_units,
        caveats=tuple(caveats),
        family=response.family,
        response_levels=response.levels,
        units=unit_codes,
        contrasts=tuple(encoded.contrasts),
    )


def _check_some_are_tested(encoded: Encoded, adjusted: Mask) -> None:
    if adjusted[encoded.origin].all():
        raise ValueError(" ".join(["No column of X is left to test.", *encoded.notes]))


def _refuse_copies(
    encoded: Encoded, names: pd.Index, y: Floats, classes: int, name: Any, tidy: bool
) -> None:
    """A simulation may make y equal to a column. So without `tidy` only y's namesake counts."""
    if not tidy:
        if not (isinstance(name, str) and name in names.to_flat_index()):
            return
        encoded = encoded.keep(np.asarray(names.to_flat_index() == name)[encoded.origin])
    if len(copies := copies_of_response(encoded.X, encoded.origin, y, classes)):
        raise ValueError(
            f"X holds a copy of y, up to units or labels, in {columns_named(names[copies])}. "
            "Beside it no other variable can matter: leave it out."
        )
