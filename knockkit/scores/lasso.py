"""The lasso's coefficients as importances (Candes et al. 2018, Eq. 3.7).

`plain_lasso` is the linear lasso at one penalty. `Lasso` finds the same coefficients with the
compiled solver in `knockkit.lasso`, and adds cross-validation and the other models.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import as_vector, check_choice, check_count
from knockkit.base.seeds import Rng
from knockkit.lasso.fit import LassoFit, as_problem, fit_lasso


def plain_lasso(Z: Floats, y: Floats, penalty: float, sweeps: int = 200) -> Floats:
    """Minimise |y - Z b|^2 / (2n) + penalty |b|_1 by coordinate descent, for standardized Z."""
    b = np.zeros(Z.shape[1])
    for _ in range(sweeps):
        for j, column in enumerate(Z.T):
            unpenalized = b[j] + column @ (y - Z @ b) / len(y)
            b[j] = np.sign(unpenalized) * max(abs(unpenalized) - penalty, 0)
    return b


@dataclass(frozen=True)
class Lasso:
    r"""The absolute value of each column's lasso coefficient, in the model that suits y.

    This is the default statistic. The model is logistic if y takes two values, and otherwise
    linear. Inside `select` it is Poisson for counts, Cox's for censored times, and linear in the
    mid-ranks for ordered classes.

    Parameters
    ----------
    penalty : float or sequence of float, optional
        A number fixes the penalty. Several numbers are a grid to cross-validate over. By default
        the grid falls from the least penalty that selects nothing, until the error is clearly past
        its minimum. The penalty with the least error is used.
    folds : int, default 5
        The number of folds in the cross-validation.
    model : {"auto", "linear", "logistic", "poisson", "cox"}, default "auto"
        The model, if it is not to be chosen from y. Outside `select`, "cox" takes positive times,
        negated where censored. Tied times are treated by Breslow's method.

    See Also
    --------
    LassoSignedMax : The penalty at which each column enters the lasso.
    PosteriorInclusion : A Bayesian statistic.

    Notes
    -----
    As in glmnet and scikit-learn, the linear model's coefficients are

    .. math:: (\hat a, \hat b) = \arg\min_{a, b} \frac{1}{2n} \|y - a - Zb\|^2
        + \mathrm{penalty} \cdot \|b\|_1.

    The other models have the mean negative log-likelihood as their first term. Inside `select` the
    columns have variance 1, and y keeps its units. With one copy, :math:`W_j` is the absolute
    coefficient of variable j minus that of its knockoff: the lasso coefficient difference. The
    lecture `choosing_a_statistic` compares it with other statistics.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Section 3.2, Eq. 3.7.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((300, 30))
    >>> y = X[:, :12].sum(axis=1) + rng.standard_normal(300)
    >>> statistic = kk.Lasso(penalty=0.2)
    >>> kk.select(X, y, method=kk.KnockoffFilter(), statistic=statistic, rng=0).selected
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]

    On its own:

    >>> kk.Lasso(penalty=0.5).fit(X[:, :3], 2 * X[:, 0]).coefficients.round(1)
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
        """Score each column by the absolute value of its coefficient.

        Parameters
        ----------
        Z : ndarray of shape (n, m)
            The columns to score, with means near 0 and variances near 1. In `select` these are the
            variables and their knockoffs.
        y : ndarray of shape (n,)
            The response.
        rng : int or numpy.random.Generator, optional
            The source of the folds.

        Returns
        -------
        ndarray of shape (m,)
            The scores, which are 0 for the columns that the lasso leaves out.
        """
        return np.abs(self.fit(Z, y, rng).coefficients)

    def fit(
        self, Z: Floats, y: Floats, rng: Rng = None, *, units: Indices | None = None
    ) -> LassoFit:
        """Fit the lasso to Z as it is, without standardizing it.

        Parameters
        ----------
        Z : ndarray of shape (n, m)
            The columns to score, with means near 0 and variances near 1. In `select` these are the
            variables and their knockoffs.
        y : ndarray of shape (n,)
            The response.
        rng : int or numpy.random.Generator, optional
            The source of the folds.
        units : ndarray of int, shape (n,), optional
            A label for each row. Rows with the same label stay in one fold.

        Returns
        -------
        LassoFit
            The `coefficients`, the `intercept` and the `penalty` that was used.
        """
        Z, y = as_problem(Z, y)
        return fit_lasso(Z, y, self.penalty, self.folds, self.model_for(y), rng, units=units)

    def model_for(self, y: Floats) -> str:
        """The name of the model that is fitted to this y. An error says if y does not suit it."""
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
