"""The lasso's coefficients as importances (Candes et al. 2018, Eq. 3.7)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import as_vector, check_choice, check_count
from knockkit.base.seeds import Rng
from knockkit.lasso.fit import LassoFit, as_problem, fit_lasso


@dataclass(frozen=True)
class Lasso:
    """The size of each column's lasso coefficient: logistic if y takes two values, else linear.

    The objective is the mean loss (half the squared error, or the negative log-likelihood) plus
    penalty x `|b|_1`, with a free intercept, as in glmnet and scikit-learn's `Lasso`. Inside
    `select` the columns have variance 1, and y keeps its units.

    Parameters
    ----------
    penalty
        A number fixes the penalty. Several are a grid to cross-validate over. By default the grid
        falls from the least penalty that selects nothing, until the error is clearly past its
        minimum. The penalty with the least error is used.
    folds
        The number of folds in the cross-validation.
    model
        "linear" or "logistic" overrides the choice by y.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> Z = rng.standard_normal((200, 3))
    >>> Lasso(penalty=0.5).fit(Z, 2 * Z[:, 0]).coefficients.round(1)
    array([1.5, 0. , 0. ])
    """

    penalty: float | Sequence[float] | None = None
    folds: int = 5
    model: str = "auto"

    def __post_init__(self) -> None:
        check_count("folds", self.folds, least=2)
        check_choice("model", self.model, ("auto", "linear", "logistic"))
        if self.penalty is not None:
            grid = as_vector("penalty", np.atleast_1d(self.penalty))
            if not (grid.size and np.isfinite(grid).all() and (grid > 0).all()):
                raise ValueError(
                    f"penalty must be a positive number or several of them; got {self.penalty!r}."
                )
            frozen = tuple(grid.tolist()) if np.ndim(self.penalty) else float(grid[0])
            object.__setattr__(self, "penalty", frozen)

    def __call__(self, Z: Floats, y: Floats, rng: Rng = None) -> Floats:
        return np.abs(self.fit(Z, y, rng).coefficients)

    def fit(
        self, Z: Floats, y: Floats, rng: Rng = None, *, units: Indices | None = None
    ) -> LassoFit:
        """Fit to Z as it is, whose columns should have a mean near 0 and a variance near 1.

        Rows with the same label in `units` stay in one fold.
        """
        Z, y = as_problem(Z, y)
        return fit_lasso(Z, y, self.penalty, self.folds, self.is_logistic(y), rng, units=units)

    def is_logistic(self, y: Floats) -> bool:
        binary = bool(y.min() < y.max() and np.all((y == y.min()) | (y == y.max())))
        if self.model == "logistic" and not binary:
            raise ValueError('model="logistic" needs a y with exactly two values. Use "linear".')
        return binary and self.model != "linear"
