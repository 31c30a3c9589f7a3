"""The cross-validated lasso: follow a path of penalties, and keep the one of least error."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import as_vector
from knockkit.base.seeds import Rng

if TYPE_CHECKING:
    from knockkit.lasso.path import Path

# The penalties, as fractions of the smallest one at which all coefficients are zero: 1 to 1e-4.
RATIO = 0.85
GRID = RATIO ** np.arange(57)
# The optimality conditions are met to these fractions of the penalty: along the path, which only
# has to choose the penalty, and in the fit that is returned.
PATH_TOLERANCE = 1e-2
FINAL_TOLERANCE = 1e-4


@dataclass(frozen=True)
class LassoFit:
    """A fitted lasso.

    Attributes
    ----------
    coefficients : ndarray of shape (p,)
        The coefficient of each column.
    intercept : float
        The constant term. It is 0 in Cox's model.
    penalty : float
        The penalty of this fit.
    error : float
        The cross-validated mean loss at that penalty, or NaN if the penalty was fixed.

    See Also
    --------
    knockkit.Lasso : Its ``fit`` returns this object.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> Z = np.random.default_rng(0).standard_normal((200, 3))
    >>> kk.Lasso(penalty=0.5).fit(Z, 2 * Z[:, 0], rng=0).coefficients.round(1).tolist()
    [1.5, 0.0, 0.0]
    """

    coefficients: Floats
    intercept: float
    penalty: float
    error: float


def fit_lasso(
    Z: Floats,
    y: Floats,
    penalties: float | Sequence[float] | None,
    folds: int,
    model: str,
    rng: Rng,
    *,
    units: Indices | None = None,
) -> LassoFit:
    """Minimise mean loss + penalty x |b|_1, at the penalty with the least cross-validated loss.

    One number in `penalties` fixes the penalty, and None stands for `GRID`. Rows with the same code
    in `units` stay in one fold.
    """
    response, origin, unit, penalty_unit = scaled_response(y, model)

    validate = penalties is None or np.size(penalties) > 1
    strata = np.zeros(len(y)) if model == "linear" else (response > 0).astype(float)
    rows = _random_folds(strata, folds, rng, units) if validate else [np.arange(len(y))]
    tall = len(Z) >= 5 * Z.shape[1] and Z.shape[1] <= 500
    path = solver(model, tall)(Z, response, rows)

    grid = None if penalties is None else np.unique(penalties)[::-1] / penalty_unit
    penalty, error = _follow_path(path, grid, validate)
    path.solve(penalty, FINAL_TOLERANCE)
    b = unit * path.coefficients[0]
    error = unit * penalty_unit * error if validate else np.nan
    intercept = 0.0 if model == "cox" else float(origin + b[-1])
    return LassoFit(b[:-1], intercept, float(penalty_unit * penalty), error)


def solver(model: str, tall: bool = False) -> type["Path"]:
    from knockkit.lasso.log_linear import Cox, Poisson
    from knockkit.lasso.path import Linear, Logistic, TallLinear

    linear = TallLinear if tall else Linear
    return {"linear": linear, "logistic": Logistic, "poisson": Poisson, "cox": Cox}[model]


def as_problem(Z: Floats, y: Floats) -> tuple[Floats, Floats]:
    Z, y = np.asarray(Z), as_vector("y", y)
    if Z.ndim != 2 or len(Z) != len(y):
        raise ValueError(f"Z must have a row for each of y's {len(y)} values; got {Z.shape}.")
    return Z, y


def scaled_response(y: Floats, model: str) -> tuple[Floats, float, float, float]:
    """Scale y for its solver. Return it with the `origin`, `unit` and `penalty_unit` that undo it.

    On y's own scale the coefficients are unit x b, the intercept is origin + unit x b_0, and the
    penalty is penalty_unit x the solver's.
    """
    if model == "linear":
        origin, unit = float(y.mean()), float(y.std()) or 1.0
        return (y - origin) / unit, origin, unit, unit
    if model == "poisson":
        mean = float(y.mean())
        return y / mean, np.log(mean), 1.0, mean
    if model == "logistic":
        y = (y == y.max()).astype(float)
    return y, 0.0, 1.0, 1.0


def _random_folds(
    strata: Floats, folds: int, rng: Rng, units: Indices | None = None
) -> list[Indices]:
    """Stratified random folds. A unit is never split, so few units give fewer folds."""
    if units is not None:
        if np.shape(units) != strata.shape:
            raise ValueError(f"units must have a label for each of the {len(strata)} rows.")
        _, codes, sizes = np.unique(units, return_inverse=True, return_counts=True)
        if len(sizes) < 2:
            raise ValueError("Cross-validation needs two units or more. Give a fixed penalty.")
        unit_folds = _random_folds(np.bincount(codes, strata) / sizes, min(folds, len(sizes)), rng)
        return [np.flatnonzero(np.isin(codes, fold)) for fold in unit_folds]
    if folds > len(strata):
        raise ValueError(f"folds={folds} is more than the {len(strata)} rows. Use fewer folds.")
    rows = np.random.default_rng(rng).permutation(len(strata))
    rows = rows[np.argsort(strata[rows], kind="stable")]
    return [np.sort(rows[fold::folds]) for fold in range(folds)]


def _follow_path(path: "Path", grid: Floats | None, validate: bool) -> tuple[float, float]:
    """Lower the penalty step by step. Return the best one and its error, and leave `path` there."""
    largest = max(np.abs(path.slopes[:, :-1]).max(), 1e-12)
    steps = largest * GRID
    if grid is not None:
        # Put steps between the user's penalties: a long step would add too many columns at once.
        intervals = pairwise([max(largest, grid[0]), *grid])
        between = [steps[(low < steps) & (steps < high * RATIO**0.5)] for high, low in intervals]
        steps = np.unique(np.concatenate([grid, *between]))[::-1]

    least_error, best, chosen, steps_since_best = np.inf, path.state(), steps[0], 0
    earlier = best
    for step, penalty in enumerate(steps):
        current = path.state()
        if step >= 2:
            share = (steps[step - 1] - penalty) / (steps[step - 2] - steps[step - 1])
            path.extrapolate(earlier, min(share, 1))
        earlier = current
        path.solve(penalty, PATH_TOLERANCE)
        if grid is not None and penalty not in grid:
            continue
        error = path.validation_error() if validate else 0.0
        steps_since_best += 1
        if error < least_error:
            least_error, best, chosen, steps_since_best = error, path.state(), penalty, 0
        elif grid is None and _past_the_minimum(
            steps_since_best, error / least_error, path.coefficients[0]
        ):
            break
    path.resume_full_fit(best)
    return float(chosen), float(least_error)


def _past_the_minimum(steps: int, rise: float, coefficients: Floats) -> bool:
    """Whether to stop, `steps` after the least error, with an error `rise` times as large.

    With 100 or more coefficients the error curve is smooth, so its first rise is taken as final.
    With fewer, one new column can make a bump, and further steps are cheap.
    """
    return int(np.count_nonzero(coefficients)) >= 100 or steps >= 6 or (steps >= 2 and rise > 1.01)
