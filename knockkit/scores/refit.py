"""The lasso, fitted again and again with other values in one column."""

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.seeds import Rng
from knockkit.lasso.fit import scaled_response, solver
from knockkit.scores.lasso import Lasso

TOLERANCE = 1e-3
# Columns whose gradient is above this share of the penalty are likely to enter in a refit.
NEARLY_IN = 0.8


class ColumnRefits:
    """Refits of the lasso with new values in column j, each started from the fit to Z.

    Column j of Z must be zero.

    The penalty and the start depend on the other columns and y alone, and no refit affects
    the next. So `score` is one fixed function of the column, converged or not, and a
    randomization test that uses it is exact.
    """

    def __init__(self, lasso: Lasso, Z: Floats, y: Floats, j: int, rng: Rng) -> None:
        fit, model = lasso.fit(Z, y, rng), lasso.model_for(y)
        response, origin, self.unit, slope_unit = scaled_response(y, model)
        self.j, self.penalty = j, fit.penalty / slope_unit
        self.start = solver(model)(Z, response, [np.arange(len(y))])
        coefficients = np.append(fit.coefficients, fit.intercept - origin) / self.unit
        self.start.move_to(coefficients, NEARLY_IN * self.penalty)

    def score(self, column: Floats) -> tuple[float, float]:
        """Refit with `column` as column j, and return |b_j| and its coefficient b_j."""
        # By the KKT conditions, a column whose gradient is within the penalty stays out.
        if abs(self.start.residuals[0] @ column) <= self.penalty:
            return 0.0, 0.0
        path = self.start.with_column(self.j, column)
        path.solve(self.penalty, TOLERANCE)
        coefficient = float(self.unit * path.coefficients[0, self.j])
        return abs(coefficient), coefficient
