"""The linear lasso at one penalty, from a warm start, for when many similar fits are needed."""

import numpy as np

from knockkit.base.arrays import Floats, Indices


def lasso_at(
    Z: Floats,
    target: Floats,
    penalty: float,
    without: Indices,
    start: Floats | None = None,
    free: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Minimise |target - Z b - free c|^2 / (2 n) + penalty x |b|_1. Return b and the residual.

    Z's columns are centred, and those listed in `without` keep the coefficient zero. The columns of
    `free` are orthonormal, and have no penalty.

    Each round passes over Z once to find the columns that violate the optimality conditions most.
    It then runs coordinate descent on these and on the columns with a nonzero coefficient.
    """
    from knockkit.lasso.kernels import descend

    def without_free(rows: Floats) -> Floats:
        return rows if free is None else rows - rows @ free @ free.T

    (n, p), target = Z.shape, without_free(target)
    b = np.zeros(p) if start is None else start.copy()
    b[without] = 0
    working = np.flatnonzero(b != 0)
    residual = without_free(target - Z[:, working] @ b[working]).astype(np.float32)
    for rounds in range(100):
        slopes = residual @ Z / n
        slopes[without] = 0
        working = working[b[working] != 0]
        excess = np.abs(slopes)
        violation = np.abs(slopes[working] - penalty * np.sign(b[working])).max(initial=0)
        excess[working] = 0
        new = np.flatnonzero(excess > 1.02 * penalty)
        if not len(new) and (rounds or violation < 0.02 * penalty):
            break
        if len(new) > (most := 30 + len(working)):
            new = new[np.argpartition(-excess[new], most)[:most]]
        working = np.append(working, new)
        # `descend` takes column 0 for the intercept. A column of zeros there makes it fit none.
        columns = np.zeros((len(working) + 1, n), dtype=np.float32)
        columns[1:] = without_free(Z.T[working])
        own, slope = np.append(0, b[working])[None], np.append(0, slopes[working].astype(float))
        gram, index = (columns @ columns.T / np.float32(n))[None], np.arange(len(columns))
        descend(gram, np.ones(1), index, own, slope[None], penalty, penalty / 100)
        b[working] = own[0, 1:]
        residual = target.astype(np.float32) - own[0].astype(np.float32) @ columns
    return b, residual.astype(float)
