"""The lasso's inner loops. A "fit" is the lasso on all rows, or on all but one fold."""

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.base.compiled import compiled

MAX_SWEEPS = 5000


@compiled
def descend(
    grams: Floats,
    scales: Floats,
    index: Indices,
    coefficients: Floats,
    slopes: Floats,
    penalty: float,
    tolerance: float,
) -> None:
    """Coordinate descent on each fit's quadratic model, whose Hessian is scale x gram.

    With H the Hessian, z = slope_j + H_jj b_j, and the update is the soft threshold

        b_j = sign(z) max(|z| - penalty, 0) / H_jj.

    `slopes` is minus the loss's gradient, and is kept up to date. Only the columns in `index`
    move; the first of them is the intercept, which has no penalty.
    """
    size = len(index)
    for fit in range(len(coefficients)):
        gram, scale = grams[fit], scales[fit]
        b, slope = coefficients[fit][index], slopes[fit][index].astype(np.float32)
        for _ in range(MAX_SWEEPS):
            largest = 0.0
            for j in range(size):
                limit = penalty if j else 0.0
                if b[j] == 0 and abs(slope[j]) <= limit:
                    continue
                curvature = scale * gram[j, j]
                if curvature <= 1e-12:
                    continue
                z = slope[j] + curvature * b[j]
                change = np.sign(z) * max(abs(z) - limit, 0.0) / curvature - b[j]
                # Leave a coefficient that is nearly right, unless it belongs at zero.
                if abs(change) * curvature < 0.2 * tolerance and abs(z) > limit:
                    continue
                b[j] += change
                largest = max(largest, abs(change) * curvature)
                step, row = np.float32(change * scale), gram[j]
                for i in range(size):
                    slope[i] -= step * row[i]
            if largest < tolerance:
                break
        for j in range(size):
            coefficients[fit, index[j]], slopes[fit, index[j]] = b[j], slope[j]


@compiled
def violation(index: Indices, coefficients: Floats, slopes: Floats, penalty: float) -> float:
    """The largest violation of the lasso's optimality (KKT) conditions by a column in `index`.

    They are |slope_j| <= penalty where b_j = 0, and slope_j = penalty x sign(b_j) elsewhere.
    """
    worst = 0.0
    for fit in range(len(coefficients)):
        for position, j in enumerate(index):
            limit, b, slope = penalty if position else 0.0, coefficients[fit, j], slopes[fit, j]
            worst = max(worst, abs(slope) - limit if b == 0 else abs(slope - limit * np.sign(b)))
    return worst


@compiled
def predict(columns: Floats, index: Indices, coefficients: Floats) -> Floats:
    """Each fit's linear predictor, skipping zeros, in pieces that stay in the cache."""
    n = columns.shape[1]
    predictions = np.zeros((len(coefficients), n), dtype=np.float32)
    for start in range(0, n, 2048):
        for j in range(len(index)):
            column = columns[j, start : start + 2048]
            for fit in range(len(coefficients)):
                b = np.float32(coefficients[fit, index[j]])
                if b != 0:
                    piece = predictions[fit, start : start + 2048]
                    for i in range(len(column)):
                        piece[i] += b * column[i]
    return predictions


@compiled
def products(columns: Floats, residuals: Floats) -> Floats:
    """residuals @ columns.T, two columns by three fits at a time: the sums stay in registers."""
    (width, n), fits = columns.shape, len(residuals)
    out = np.empty((fits, width), dtype=np.float32)
    for j in range(0, width, 2):
        k = min(j + 1, width - 1)
        x, y = columns[j], columns[k]
        for f in range(0, fits, 3):
            g, h = min(f + 1, fits - 1), min(f + 2, fits - 1)
            a, b, c = residuals[f], residuals[g], residuals[h]
            xa = xb = xc = ya = yb = yc = np.float32(0)
            for i in range(n):
                xa, xb, xc = xa + x[i] * a[i], xb + x[i] * b[i], xc + x[i] * c[i]
                ya, yb, yc = ya + y[i] * a[i], yb + y[i] * b[i], yc + y[i] * c[i]
            out[f, j], out[g, j], out[h, j] = xa, xb, xc
            out[f, k], out[g, k], out[h, k] = ya, yb, yc
    return out


@compiled
def gather(source: Floats, chosen: Indices, order: Indices, target: Floats) -> None:
    """target[j] = source[chosen[j]][order], without the temporary."""
    for j in range(len(chosen)):
        row, out = source[chosen[j]], target[j]
        for i in range(len(order)):
            out[i] = row[np.uintp(order[i])]


@compiled
def extend_grams(grams: Floats, by_fold: Floats, start: int) -> None:
    """Fill in the Gram matrices' rows and columns from `start` on.

    `by_fold` holds each fold's inner products. Fit 0 gets their sum, and fit f + 1 gets that sum
    minus fold f's.
    """
    folds, added, size = by_fold.shape
    for j in range(added):
        total = grams[0, start + j]
        total[:size] = 0
        for fold in range(folds):
            share = by_fold[fold, j]
            for i in range(size):
                total[i] += share[i]
        for fit in range(1, len(grams)):
            row, share = grams[fit, start + j], by_fold[fit - 1, j]
            for i in range(size):
                row[i] = total[i] - share[i]
    for gram in grams:
        for first in range(start, size, 16):
            for i in range(start):
                row = gram[i]
                for j in range(first, min(first + 16, size)):
                    row[j] = gram[j, i]
