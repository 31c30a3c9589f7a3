"""From the z-scores and the correlations that a user has to checked blocks."""

from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import as_vector, listing
from knockkit.base.linalg import cholesky, without_dust
from knockkit.models.covariance import RIDGE, as_square, labelled_blocks

# Rounding to two or three digits can push an eigenvalue about this far below zero.
ROUNDING = 0.1


def read_scores(z: Any, n: int) -> tuple[Floats, pd.Index]:
    values = as_vector("z", z)
    names = z.index if isinstance(z, pd.Series) else pd.RangeIndex(len(values))
    if not len(values):
        raise ValueError("z is empty. Give a z-score for each variable.")
    if names.has_duplicates:
        raise ValueError(f"z names {listing(names[names.duplicated()])} more than once. Keep one.")
    if (impossible := np.abs(values) > np.sqrt(n) * (1 + 1e-9)).any():
        raise ValueError(
            f"z is sqrt(n) times a correlation, so with n={n} it cannot be as large as that of "
            f"{listing(names[impossible])}. Check n, and turn a t statistic into "
            "z = t * sqrt(n / (t**2 + n - 2))."
        )
    return values, names


def read_blocks(
    correlation: Any, blocks: Any, names: pd.Index, by_name: bool
) -> list[tuple[Indices, Floats]]:
    """Each block's places in z, and its matrix as given."""
    several = isinstance(correlation, list | tuple) and correlation and np.ndim(correlation[0]) == 2
    parts = list(correlation) if several else [correlation]
    matrices = [as_square("correlation", part) for part in parts]
    sizes = [len(matrix) for matrix in matrices]
    if sum(sizes) != len(names):
        raise ValueError(
            f"correlation must cover z's {len(names)} variables; it covers {sum(sizes)}. "
            "Keep the variables that both have."
        )
    places = np.arange(len(names))
    if by_name and all(_has_names(part, names) for part in parts):
        places = names.get_indexer([name for part in parts for name in part.columns])
        if len(lacking := names.delete(places[places >= 0])):
            raise ValueError(
                f"correlation has no column for z's {listing(lacking)}. Spell the names alike, or "
                "pass arrays to match by position."
            )
    given = list(zip(np.split(places, np.cumsum(sizes)[:-1]), matrices, strict=True))
    if blocks is None:
        return given
    if several:
        raise ValueError("correlation is in blocks already. Leave blocks out.")
    in_order = np.argsort(places)
    return [
        (some, matrices[0][np.ix_(in_order[some], in_order[some])])
        for some in labelled_blocks(blocks, len(names))
    ]


def _has_names(matrix: Any, names: pd.Index) -> bool:
    if not isinstance(matrix, pd.DataFrame):
        return False
    if set(matrix.index) == set(matrix.columns) and not matrix.index.equals(matrix.columns):
        raise ValueError("correlation's rows and columns must be in the same order.")
    return not isinstance(matrix.columns, pd.RangeIndex) or set(matrix.columns) == set(names)


def invertible(matrix: Floats) -> tuple[Floats, float]:
    """The matrix shrunk just enough to be positive definite, and how far below 0 it reached."""
    if not np.allclose(np.diag(matrix), 1, atol=1e-3) or np.abs(matrix - matrix.T).max() > 1e-3:
        raise ValueError(
            "correlation must be symmetric, with ones on its diagonal. Divide a covariance by the "
            "standard deviations, and fill in both triangles."
        )
    matrix, identity, deficit = (matrix + matrix.T) / 2, np.eye(len(matrix)), 0.0
    np.fill_diagonal(matrix, 1)
    if cholesky(matrix + RIDGE / 2 * identity) is None:
        deficit = -np.linalg.eigvalsh(matrix)[0]
    if deficit > ROUNDING:
        raise ValueError(
            f"correlation has the eigenvalue {-deficit:.2g}, so no table has these correlations. "
            "Compute all of them from the same rows, with their signs, and set none to zero."
        )
    ridge = RIDGE + 2 * deficit
    return without_dust((matrix + ridge * identity) / (1 + ridge)), deficit
