"""What the default reports beyond single variables: small sets, or else the whole table."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from knockkit.base.arrays import Mask
from knockkit.calibrated.constants import SMALL_SET, WHOLE_SHARE
from knockkit.calibrated.prediction import how_predictable
from knockkit.calibrated.routes import Route
from knockkit.calibrated.sets import FoundSet, find_sets, size
from knockkit.calibrated.whole_table import whole_table_pvalue

GUARANTEE = (
    "The chance that any of the sets holds no variable that matters is meant to be at most "
    "{level:g}. That is Bonferroni's bound on tests of the same kind, and holds as far as they do. "
    "Among the discoveries and the sets together, the expected share of false ones is at most the "
    "sum of the two levels, {both:g}."
)
PREDICTABLE = "y is predictable from the table as a whole{}."
DEPENDENT = "y depends on the table as a whole{}, though no gain in prediction shows."
NO_SMALL_SET = (
    "No {} set of variables could be shown to be indispensable: as far as these rows can tell, "
    "other columns can stand in for any few."
)
NO_DEPENDENCE = (
    "Nor could y be shown to depend on the table as a whole{given} (p = {pvalue:.2g}, where "
    "{needed:.2g} or less is needed), so there is no set to report. That does not show that y is "
    "unrelated to it."
)

_wanted = ContextVar("wanted", default=True)


class SetFindings(NamedTuple):
    """The sets that were found, and their guarantee.

    `about_the_table` is a note for when no variable and no small set was found.
    """

    found: tuple[FoundSet, ...] = ()
    guarantee: str = ""
    about_the_table: str = ""


@contextmanager
def without_sets() -> Iterator[None]:
    """Skip the search for sets, as simulations may. The selected variables stay the same."""
    token = _wanted.set(False)
    try:
        yield
    finally:
        _wanted.reset(token)


def look_for_sets(route: Route, selected: Mask, level: float) -> SetFindings:
    """Find the sets, and test the whole table if no variable and no set is found.

    The whole table's share of the level is set aside whether or not it is tested.
    """
    table, leads = route.table, [one.leads for one in route.tests if one.leads]
    if table is None or len(selected) < 2 or not _wanted.get():
        return SetFindings()
    found = find_sets(table, leads, selected, level)
    guarantee = GUARANTEE.format(level=level, both=min(2 * level, 1))
    if selected.any() or (found and size(table, found[0].members) <= SMALL_SET):
        return SetFindings(tuple(found), guarantee if found else "")

    given = ", given the covariates" if (table.design.groups < 0).any() else ""
    if not found:
        pvalue = whole_table_pvalue(table, [one.model for one in leads])
        if pvalue > (needed := WHOLE_SHARE * level):
            note = NO_DEPENDENCE.format(given=given, pvalue=pvalue, needed=needed)
            return SetFindings(about_the_table=note)
        found = [FoundSet(tuple(range(len(selected))), pvalue / WHOLE_SHARE)]
    predictable, how_well = how_predictable(table)
    verdict = (PREDICTABLE if predictable else DEPENDENT).format(given)
    small = "small" if size(table, range(len(selected))) > SMALL_SET else "smaller"
    note = f"{verdict} {how_well} {NO_SMALL_SET.format(small)}"
    return SetFindings(tuple(found), guarantee, note)
