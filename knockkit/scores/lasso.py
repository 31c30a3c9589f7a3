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
    """The size of each column's lasso coefficient, in the model that suits y.

    That is logistic if y takes two values, else linear. Inside `select` it is Poisson for counts,
    Cox's for censored times, and linear in the mid-ranks for ordered classes.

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
        "linear", "logistic", "poisson" or "cox" overrides the choice by y. Outside `select`, "cox"
        takes positive times, negated where censored. Ties are treated as by Breslow.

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
        check_choice("model", self.model, ("auto", "linear", "logistic", "poisson", "cox"))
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
        return fit_lasso(Z, y, self.penalty, self.folds, self.model_for(y), rng, units=units)

    def model_for(self, y: Floats) -> str:
        if self.model == "poisson" and (y.min() < 0 or y.max() == 0):
            raise ValueError('model="poisson" needs counts, and not all 0. Use "linear".')
        if self.model == "cox" and (y.max() <= 0 or not (y.all() and np.isfinite(y).all())):
            raise ValueError(
                'model="cox" needs positive times, negated where censored, and at least one event.'
            )
        if self.model in ("poisson", "cox"):
            return self.model
        return "logistic" if self.is_logistic(y) else "linear"

    def is_logistic(self, y: Floats) -> bool:
        binary = bool(y.min() < y.max() and np.all((y == y.min()) | (y == y.max())))
        if self.model == "logistic" and not binary:
            raise ValueError('model="logistic" needs a y with exactly two values. Use "linear".')
        return binary and self.model in ("auto", "logistic")
