"""One lasso: down a path of penalties, to the one with the least cross-validated error."""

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

RATIO = 0.85
GRID = RATIO ** np.arange(57)
PATH_TOLERANCE = 1e-2
FINAL_TOLERANCE = 1e-4


@dataclass(frozen=True)
class LassoFit:
    """`error` is the cross-validated mean loss, in y's units; NaN for a fixed penalty."""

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
    """Minimise mean loss + penalty x |b|_1. Without `penalties`, the path finds its own.

    Rows with the same code in `units` stay in one fold.
    """
    response, origin, unit, slope_unit = scaled_response(y, model)

    validate = penalties is None or np.size(penalties) > 1
    strata = np.zeros(len(y)) if model == "linear" else (response > 0).astype(float)
    rows = _split(strata, folds, rng, units) if validate else [np.arange(len(y))]
    tall = len(Z) >= 5 * Z.shape[1] and Z.shape[1] <= 500
    path = solver(model, tall)(Z, response, rows)

    grid = None if penalties is None else np.unique(penalties)[::-1] / slope_unit
    penalty, error = _walk(path, grid, validate)
    path.solve(penalty, FINAL_TOLERANCE)
    b = unit * path.coefficients[0]
    error = unit * slope_unit * error if validate else np.nan
    intercept = 0.0 if model == "cox" else float(origin + b[-1])
    return LassoFit(b[:-1], intercept, float(slope_unit * penalty), error)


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
    """y as its solver wants it; then the intercept's origin, and the units of b and the penalty."""
    if model == "linear":
        origin, unit = float(y.mean()), float(y.std()) or 1.0
        return (y - origin) / unit, origin, unit, unit
    if model == "poisson":
        mean = float(y.mean())
        return y / mean, np.log(mean), 1.0, mean
    return (y == y.max()).astype(float) if model == "logistic" else y, 0.0, 1.0, 1.0


def _split(strata: Floats, folds: int, rng: Rng, units: Indices | None = None) -> list[Indices]:
    """Random folds that share each stratum evenly. Units stay whole, so may make fewer folds."""
    if units is not None:
        if np.shape(units) != strata.shape:
            raise ValueError(f"units must have a label for each of the {len(strata)} rows.")
        _, codes, sizes = np.unique(units, return_inverse=True, return_counts=True)
        if len(sizes) < 2:
            raise ValueError("Cross-validation needs two units or more. Give a fixed penalty.")
        dealt = _split(np.bincount(codes, strata) / sizes, min(folds, len(sizes)), rng)
        return [np.flatnonzero(np.isin(codes, fold)) for fold in dealt]
    if folds > len(strata):
        raise ValueError(f"folds={folds} is more than the {len(strata)} rows. Use fewer folds.")
    rows = np.random.default_rng(rng).permutation(len(strata))
    rows = rows[np.argsort(strata[rows], kind="stable")]
    return [np.sort(rows[fold::folds]) for fold in range(folds)]


def _walk(path: "Path", grid: Floats | None, validate: bool) -> tuple[float, float]:
    """Go down the penalties, and leave the full fit at the best. Return it and its error."""
    top = max(np.abs(path.slopes[:, :-1]).max(), 1e-12)
    steps = top * GRID
    if grid is not None:
        # Small steps lead to the user's penalties: a leap would swell the working set.
        gaps = pairwise([max(top, grid[0]), *grid])
        between = [steps[(low < steps) & (steps < high * RATIO**0.5)] for high, low in gaps]
        steps = np.unique(np.concatenate([grid, *between]))[::-1]

    least, best, chosen, since = np.inf, path.state(), steps[0], 0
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
        error, since = path.validation_error() if validate else 0.0, since + 1
        if error < least:
            least, best, chosen, since = error, path.state(), penalty, 0
        elif grid is None and _past_the_best(since, error / least, path.coefficients[0]):
            break
    path.resume_full_fit(best)
    return float(chosen), float(least)


def _past_the_best(steps: int, rise: float, coefficients: Floats) -> bool:
    """With many coefficients the error curve is smooth, and its first rise is final.

    With few, one column that enters can make a bump, and going on costs little.
    """
    return int(np.count_nonzero(coefficients)) >= 100 or steps >= 6 or (steps >= 2 and rise > 1.01)
