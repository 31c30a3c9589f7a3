"""Checks a user's z-scores and correlations, and splits them into independent blocks."""

from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import as_floats, is_numbered, listing
from knockkit.base.linalg import cholesky, flush_tiny
from knockkit.design.matrix import MOST_SQUARED
from knockkit.models.covariance import RIDGE, as_square, labelled_blocks, named_places

# Rounding to two or three digits can push an eigenvalue about this far below zero.
ROUNDING = 0.1
NO_VARIANCE = (
    "That happens to a variable that does not vary, such as a monomorphic SNP. Leave it out of "
    "both z and correlation."
)


def read_scores(z: Any, n: int) -> tuple[Floats, pd.Index]:
    z = pd.Series(z) if isinstance(z, dict) else z
    values = as_floats("z", z)
    if values.ndim != 1 or not len(values):
        raise ValueError(f"z must hold a z-score for each variable; got the shape {values.shape}.")
    names = z.index if isinstance(z, pd.Series) else pd.RangeIndex(len(values))
    if names.has_duplicates:
        raise ValueError(f"z names {listing(names[names.duplicated()])} more than once. Keep one.")
    if np.isnan(values).any():
        raise ValueError(f"z is missing for {listing(names[np.isnan(values)])}. {NO_VARIANCE}")
    if (impossible := np.abs(values) > np.sqrt(n) * (1 + 1e-9)).any():
        raise ValueError(
            f"z is sqrt(n) times a correlation, so with n={n} it cannot be as large as that of "
            f"{listing(names[impossible])}. Check n, and turn a t statistic into "
            "z = t * sqrt(n / (t**2 + n - 2))."
        )
    return values, names


def read_blocks(correlation: Any, blocks: Any, names: pd.Index) -> list[tuple[Indices, Floats]]:
    """Each block's places in z, and its matrix as given."""
    several = isinstance(correlation, list | tuple) and correlation and np.ndim(correlation[0]) == 2
    parts = list(correlation) if several else [correlation]
    if several and blocks is not None:
        raise ValueError("correlation is in blocks already. Leave blocks out.")
    if blocks is None:
        _check_width(max(map(len, map(np.atleast_1d, parts))))
    if is_numbered(names) and isinstance(correlation, pd.DataFrame) and len(names) == len(parts[0]):
        names = correlation.columns  # An unnamed z is in the matrix's order.
    parts, places = named_places("correlation", parts, names)
    matrices = [_as_square(part) for part in parts]
    sizes = [len(matrix) for matrix in matrices]
    if sum(sizes) != len(names):
        raise ValueError(
            f"correlation must cover z's {len(names)} variables; it covers {sum(sizes)}. "
            "Keep the variables that both have."
        )
    places = np.arange(len(names)) if places is None else places
    if blocks is None:
        return list(zip(np.split(places, np.cumsum(sizes)[:-1]), matrices, strict=True))
    in_order, cut = np.argsort(places), labelled_blocks(blocks, names)
    _check_width(max(map(len, cut)))
    return [(some, matrices[0][np.ix_(in_order[some], in_order[some])]) for some in cut]


def _check_width(p: int) -> None:
    if p > MOST_SQUARED:
        raise ValueError(
            f"A block of {p:,} variables is too large: the limit is {MOST_SQUARED:,}, and the time "
            "grows as the cube of the number. Pass blocks=labels, or a list of matrices, to cut it "
            "where the correlations are weak."
        )


def _as_square(matrix: Any) -> Floats:
    values = as_floats("correlation", matrix)
    if values.ndim == 2 and (missing := np.isnan(values).sum(axis=0)).any():
        names = matrix.columns if isinstance(matrix, pd.DataFrame) else pd.RangeIndex(len(missing))
        worst = listing(names[missing == missing.max()])
        raise ValueError(f"correlation has missing values, most of all for {worst}. {NO_VARIANCE}")
    return as_square("correlation", values)


def invertible(matrix: Floats) -> tuple[Floats, float]:
    """The matrix shrunk until it is positive definite, and the size of any negative eigenvalue."""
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
            "Compute all of them from the same rows, as r and not r squared, and set none to zero."
        )
    ridge = RIDGE + 2 * deficit
    return flush_tiny((matrix + ridge * identity) / (1 + ridge)), deficit
