"""The steps from a table as people keep it to a Design. docs/your_data.md has their rules.

How y relates to X decides nothing here, except that a duplicate of y is refused. It may warn.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from knockkit.base.checks import check_choice
from knockkit.base.notes import Note
from knockkit.cells.columns import read_columns
from knockkit.cleaning import checks, columns, dependencies, identifiers, missing, response
from knockkit.cleaning.draft import Draft
from knockkit.cleaning.groups import form_hypotheses
from knockkit.cleaning.repeats import find_repeats
from knockkit.cleaning.shared_labels import count_shared_labels_once
from knockkit.design import Design, matrix
from knockkit.design.encoding import encode
from knockkit.design.response import read_response
from knockkit.design.roles import read_groups, read_roles
from knockkit.design.units import encode_units, read_units
from knockkit.families import FAMILIES
from knockkit.parallel.progress import steps_bar

ADJUSTED = Note("Adjusted for, and never tested: {}.")


class Road(NamedTuple):
    """`finds_sets` says that it leads to the default's tests, which need no independent columns."""

    limits: matrix.Limits
    steps: list[Callable[[Draft], None]]
    finds_sets: bool = False


def encode_columns(draft: Draft) -> None:
    read = {j: column for j, column in draft.columns.items() if draft.kept[j]}
    plain = draft.kept & ~np.isin(np.arange(len(draft.kept)), list(read))
    rest = draft.used, draft.roles.adjusted, draft.limits
    draft.encoded, notes = encode(draft.table, plain, read, *rest)
    draft.notes += notes


def raise_problems(draft: Draft) -> None:
    """Raise one error with all the problems that the earlier steps have gathered."""
    with draft.problems.noted():
        matrix.check_magnitudes(draft.encoded.X, draft.names[draft.encoded.origin])
    draft.problems.raise_all()


BY_DEFAULT = Road(
    matrix.DEFAULT_LIMITS,
    [
        response.leave_out_rows_without_y,
        response.leave_out_rare_classes,
        columns.mend_words_among_numbers,
        identifiers.adjust_for_times,
        columns.adjust_level_by_level,
        identifiers.leave_out_identifiers,
        identifiers.leave_out_tallies,
        columns.leave_out_unusable,
        count_shared_labels_once,
        encode_columns,
        missing.refuse_infinite_values,
        missing.leave_out_mostly_empty,
        missing.leave_out_constants,
        missing.leave_out_incomplete_rows,
        response.guess_counts_and_order,
        response.encode_y,
        response.refuse_small_classes,
        response.refuse_duplicates_of_y,
        raise_problems,
        checks.warn,
        dependencies.merge_duplicates,
        missing.fill_missing,
        dependencies.group_dependencies,
    ],
)
# A sampler of the user's may describe rows and columns by position. So each must keep its place,
# and whatever the steps above would leave out or fill is refused.
FOR_OWN_SAMPLER = Road(
    matrix.OWN_SAMPLER_LIMITS,
    [
        response.refuse_rows_without_y,
        columns.refuse_words_among_numbers,
        columns.mend_words_among_numbers,
        columns.refuse_unusable,
        encode_columns,
        missing.refuse_missing_and_constant,
        response.encode_y,
        response.refuse_small_classes_among_many,
        response.refuse_y_itself,
        raise_problems,
        checks.warn,
        columns.warn_of_unadjusted_levels,
    ],
)


def road_for(sampler: object, finds_sets: bool = False) -> Road:
    return BY_DEFAULT._replace(finds_sets=finds_sets) if sampler is None else FOR_OWN_SAMPLER


def prepare_design(
    road: Road,
    X: Any,
    y: Any,
    *,
    groups: Any = None,
    covariates: Any = None,
    family: str | None = None,
    units: Any = None,
    categorical: Any = None,
    numeric: Any = None,
    progress: bool | None = False,
) -> Design:
    """Read X and y, take them through the road's steps, and note all that was done to them.

    The options are those of `select`.

    >>> import pandas as pd
    >>> X = pd.DataFrame({"dose": np.arange(15) % 4, "site": list("abc") * 5, "ward": 7})
    >>> design = prepare_design(BY_DEFAULT, X, np.arange(15) ** 2)
    >>> design.columns.tolist(), design.origin, design.tested_as
    (['dose', 'site=b', 'site=c'], array([0, 1, 1]), array([ 0,  1, -1]))
    >>> design.notes[1]
    "Left out, for being constant or empty: 'ward'."
    """
    if family is not None:
        check_choice("family", family, tuple(FAMILIES))
    table = matrix.as_table(X)
    matrix.check_size(len(table), table.shape[1], road.limits)
    unit_labels, unit_column = read_units(units, X, table)
    roles = read_roles(table.columns, covariates, categorical, numeric, unit_column)
    given_groups = read_groups(groups, table.columns, roles.adjusted)
    y_name, has_units = getattr(y, "name", None), units is not None
    draft = Draft(table, roles, groups, family, y_name, has_units, road.limits, road.finds_sets)

    with steps_bar(len(road.steps) + 1, "Preparing", progress) as advance:
        _read_cells(draft, X, y)
        for step in road.steps:
            step(draft)
            advance()
        tested_as, labels = form_hypotheses(draft, given_groups)
    encoded, adjusted, notes = draft.encoded, draft.roles.adjusted, draft.notes
    notes += ADJUSTED.about(draft.quoted(adjusted))
    unit_codes = None if unit_labels is None else encode_units(unit_labels, draft.used, notes)
    return Design(
        X=matrix.read_only(encoded.X),
        y=matrix.read_only(draft.y.y),
        classes=len(draft.y.levels),
        columns=encoded.columns,
        groups=tested_as[encoded.origin],
        origin=encoded.origin,
        labels=labels,
        names=draft.names,
        tested_as=tested_as,
        used=draft.used,
        notes=tuple(notes),
        caveats=tuple(dict.fromkeys(draft.caveats)),
        family=draft.y.family,
        response_levels=draft.y.levels,
        units=unit_codes,
        comparisons=tuple(encoded.comparisons),
        missing={
            c: draft.missing[j] for c, j in enumerate(encoded.origin.tolist()) if j in draft.missing
        },
        times=tuple(np.flatnonzero((draft.times & adjusted)[encoded.origin]).tolist()),
        repeats=None if has_units else find_repeats(encoded.X, draft.y.y),
        for_own_sampler=road is FOR_OWN_SAMPLER,
    )


def _read_cells(draft: Draft, X: Any, y: Any) -> None:
    unread = draft.kept & (~matrix.holds_numbers(draft.table) | draft.roles.categorical)
    kinds = {j: draft.roles.kind(j) for j in np.flatnonzero(unread).tolist()}
    draft.columns = read_columns(draft.table, kinds, draft.notes, draft.problems)
    draft.kept[[j for j in kinds if j not in draft.columns]] = False
    with draft.problems.noted():
        draft.response = read_response(y, X, draft.table.index, draft.family, draft.notes)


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
    """The Design that `select` makes: by default if `tidy`, and otherwise for a user's sampler."""
    options = {"groups": groups, "covariates": covariates, "family": family, "units": units}
    road = BY_DEFAULT if tidy else FOR_OWN_SAMPLER
    design = prepare_design(road, X, y, **options, categorical=categorical, numeric=numeric)
    advance()
    return design
