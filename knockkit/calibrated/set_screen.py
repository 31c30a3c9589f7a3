"""Screening p-values, which decide which sets to test. Skipping a test never harms the level."""

from functools import cached_property

import numpy as np
from scipy.special import betaincc

from knockkit.base.arrays import Floats
from knockkit.calibrated.columns import Columns
from knockkit.calibrated.constants import SET_SCREEN
from knockkit.calibrated.evidence import Leads


class SetScreen:
    """The screen of the sets for one response.

    `used` holds the hypotheses in the model of y, and `bent` those with a nonlinear term in it. The
    fields of the same names in `leads` hold columns.
    """

    def __init__(self, table: Columns, leads: Leads) -> None:
        self.table, self.leads, groups = table, leads, table.design.groups
        self.used = set(groups[leads.used].tolist()) - {-1}
        self.bent = set(groups[leads.bent].tolist())
        self._roughs: dict[tuple[int, ...], float] = {}

    def is_worth_a_test(self, members: tuple[int, ...], needed: float) -> bool:
        """Whether the set's test has a fair chance of a p-value of at most `needed`.

        The screen is a linear F test, so it cannot rule out a variable that has a nonlinear term.
        In a wide table it loses the share p / n of its degrees of freedom, and about that share of
        log(p-value), so the threshold is relaxed to needed^(1 - p/n).
        """
        table = self.table
        if members[0] not in self.used:
            return self.rough(members) <= needed
        if members[0] in self.bent or table.inverse is None:
            return True
        if not table.is_tall:
            needed **= 1 - table.p / table.n
        return self.rough(members) <= SET_SCREEN * needed

    def rough(self, members: tuple[int, ...]) -> float:
        """The F test's p-value for the first member, given all columns outside the set.

        It is 1 if the table has too few rows for least squares.
        """
        table = self.table
        if table.inverse is None:
            return 1.0
        if members not in self._roughs:
            (b, left), columns = self._least_squares, table.of(list(members))
            own = table.design.groups[columns] == members[0]
            # Regress the set's columns on all others. These are the Gram matrix of the residuals,
            # and their inner products with y.
            gram = np.linalg.inv(table.inverse[np.ix_(columns, columns)])
            scores = gram @ b[columns]
            gain = scores[own] @ np.linalg.solve(gram[np.ix_(own, own)], scores[own])
            share = np.clip(gain / (left + scores @ b[columns]), 0, 1)
            df = max(table.n - 1 - table.p + len(columns) - own.sum(), 1)
            self._roughs[members] = float(betaincc(own.sum() / 2, df / 2, share))
        return self._roughs[members]

    @cached_property
    def _least_squares(self) -> tuple[Floats, float]:
        """y's slopes on all the columns, and its residual sum of squares."""
        assert self.table.inverse is not None
        y = self.leads.response - self.leads.response.mean()
        b = self.table.inverse @ (y @ self.table.Z)
        return b, float(np.sum((y - self.table.Z @ b) ** 2)) + 1e-12
