"""The steps from a table as people keep it to a Design."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Mask
from knockkit.base.checks import check_choice, is_number
from knockkit.design import hypotheses
from knockkit.design.base import Design
from knockkit.design.copies import copies_of_response
from knockkit.design.encoding import Encoded, encode
from knockkit.design.leaks import warn_of_leaks
from knockkit.design.matrix import as_table, check_size, check_units, check_values, read_only
from knockkit.design.missing import (
    drop_infinite,
    drop_mostly_empty,
    drop_unusable,
    fill_with_predictions,
    find_gaps,
)
from knockkit.design.missing_codes import warn_of_codes
from knockkit.design.refusals import Problems, Refusal
from knockkit.design.response import (
    Response,
    encode_response,
    read_response,
    without_rare_classes,
)
from knockkit.design.roles import Roles, read_groups, read_roles
from knockkit.design.tie_groups import group_ties
from knockkit.design.times import adjust_for_times
from knockkit.design.units import encode_units, read_units
from knockkit.design.wording import columns_named, joined
from knockkit.families import FAMILIES

FORMED = "The proof takes the groups as given beforehand, and these were formed from X."
NO_Y = "Left out, for a missing y: {} of {} rows. The result is about the rest."
FILLED = "Missing values were filled in, so the bound is approximate."
STEPS = 4


def make_design(
    X: Any,
    y: Any,
    *,
    groups: Any = None,
    covariates: Any = None,
    family: str | None = None,
    units: Any = None,
    categorical: Any = None,
    numeric: Any = None,
    tidy: bool = False,
    advance: Callable[[], object] = lambda: None,
) -> Design:
    """Encode a table, and say in notes all that was done to it. See docs/your_data.md.

    How y relates to X decides nothing here, except that a copy of y is refused. It may warn.

    Parameters
    ----------
    groups
        A label for each column, as a sequence or by name; a dict from a group's name to its
        columns; or a correlation, which joins the columns that reach it. The rest stay single.
    covariates
        The names or positions of columns that are adjusted for and never tested.
    family, units, categorical, numeric
        As in `select`. Without `tidy`, counts and ordered classes are never guessed.
    tidy
        Whether rows and columns may be left out, merged or filled. A sampler of the user's may
        describe them by position, so without `tidy` whatever would need that is refused.
    advance
        Called after each of up to `STEPS` long steps, for a progress bar.

    Examples
    --------
    >>> X = pd.DataFrame({"dose": np.arange(15) % 4, "site": list("abc") * 5, "ward": 7})
    >>> design = make_design(X, np.arange(15) ** 2, tidy=True)
    >>> design.columns.tolist(), design.groups, design.tested_as
    (['dose', 'site=b', 'site=c'], array([0, 1, 1]), array([ 0,  1, -1]))
    >>> design.notes[1]
    "Left out, for being constant or empty: 'ward'."
    """
    if family is not None:
        check_choice("family", family, tuple(FAMILIES))
    table = as_table(X)
    names = table.columns
    check_size(len(table), len(names), tidy)
    unit_labels, unit_column = read_units(units, X, table)
    roles = read_roles(names, covariates, categorical, numeric, unit_column)
    given = read_groups(groups, names, roles.adjusted)
    table, roles, about_times = adjust_for_times(table, roles) if tidy else (table, roles, [])
    adjusted = roles.adjusted

    encoded, response, used = _read(table, X, y, family, roles, tidy, about_times)
    advance()
    unit_codes, about_units = encode_units(unit_labels, used)
    caveats = [FORMED] * is_number(groups)
    links: hypotheses.Links = []
    near: list[hypotheses.Pair] = []
    gaps: dict[int, Mask] = {}
    if tidy:
        caveats += [FILLED] * bool(np.isnan(encoded.X.min(axis=0)).any())
        warnings = warn_of_codes(encoded.X, encoded.columns, response.parts[0])
        encoded, links, near = hypotheses.merge_duplicates(encoded, adjusted)
        advance()
        gaps = find_gaps(encoded)
        encoded = replace(encoded, X=fill_with_predictions(encoded.X, encoded.origin))
        warnings += _warn_of_leaks(encoded, names, response)
        advance()
        encoded, ties = group_ties(encoded, names, adjusted, groups is None or is_number(groups))
        caveats += [FORMED] * bool(ties and FORMED not in caveats)
        encoded, links = encoded.noting(*warnings), links + ties
        _check_some_are_tested(encoded, adjusted)

    if is_number(groups):
        links += hypotheses.link_correlated(encoded, adjusted, groups)
    tested = np.zeros(len(names), dtype=bool)
    tested[encoded.origin] = tested[[j for link in links for j in link]] = True
    tested_as, labels = hypotheses.number_hypotheses(names, tested & ~adjusted, given, links)
    if is_number(groups):
        encoded = encoded.noting(hypotheses.describe_groups(tested_as, labels, groups))
    elif groups is None:
        encoded = encoded.noting(*hypotheses.describe_near(near, tested_as))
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
        gaps={c: gaps[j] for c, j in enumerate(encoded.origin.tolist()) if j in gaps},
        times=tuple(np.flatnonzero((roles.times & adjusted)[encoded.origin]).tolist()),
    )


def _read(
    table: pd.DataFrame,
    X: Any,
    y: Any,
    family: str | None,
    roles: Roles,
    tidy: bool,
    notes: list[str],
) -> tuple[Encoded, Response, Mask]:
    """X and y as numbers, in the rows that the mask keeps; or one error for all their problems."""
    problems, names = Problems(), table.columns
    cells, events, used = None, None, np.ones(len(table), dtype=bool)
    with problems.noted():
        cells, events, used = read_response(y, X, table.index, family, tidy)
        if not used.all():
            notes.append(NO_Y.format(np.sum(~used), len(used)))
        if tidy:
            used, about_rare = without_rare_classes(cells, used, family)
            notes += about_rare
    encoded = encode(table, used, roles, tidy, problems).noting(*notes)
    if tidy:
        encoded = drop_infinite(encoded, table, problems)
        encoded = drop_mostly_empty(encoded, names, used, roles, problems)
        encoded, used = drop_unusable(encoded, names, used)
    else:
        with problems.noted():
            check_values(encoded.X, names[encoded.origin], table.index)
        problems.raise_all()
    with problems.noted():
        check_units(encoded.X, names[encoded.origin])
    if not problems.found:
        _check_some_are_tested(encoded, roles.adjusted)
    if cells is not None:
        with problems.noted():
            response = encode_response(cells, events, used, family, tidy)
            _refuse_copies(encoded, names, response, getattr(y, "name", None), tidy)
    problems.raise_all()
    return encoded, response, used


def _warn_of_leaks(encoded: Encoded, names: pd.Index, response: Response) -> tuple[str, ...]:
    if not FAMILIES[response.family].is_ordered and len(response.levels) > 2:
        return ()
    return warn_of_leaks(encoded.X, names[encoded.origin], response.parts[0])


def _check_some_are_tested(encoded: Encoded, adjusted: Mask) -> None:
    if adjusted[encoded.origin].all():
        raise ValueError(" ".join(["No column of X is left to test.", *encoded.notes]))


def _refuse_copies(
    encoded: Encoded, names: pd.Index, response: Response, name: Any, tidy: bool
) -> None:
    """A simulation may make y equal to a column. So without `tidy` only y's namesake counts."""
    if not tidy:
        if not (isinstance(name, str) and name in names.to_flat_index()):
            return
        encoded = encoded.keep(np.asarray(names.to_flat_index() == name)[encoded.origin])
    X, origin, classes = encoded.X, encoded.origin, len(response.levels)
    if not X.size:
        return
    copies = np.hstack([copies_of_response(X, origin, part, classes) for part in response.parts])
    if len(copies):
        raise Refusal(
            f"X holds a copy of y, up to units or labels, in {columns_named(names[copies])}. "
            "Beside it no other variable can matter: leave it out.",
            names[copies],
        )
