"""The inner loop that hides the originals from a statistic."""

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.base.compiled import compiled


@compiled
def shuffle_and_standardize(stacked: Floats, places: Indices) -> None:
    """Move version v of variable j to places[v, j], with mean 0 and variance 1."""
    versions, p, n = stacked.shape
    held = np.empty((versions, n), dtype=np.float32)
    for j in range(p):
        for version in range(versions):
            column, out = stacked[version, j], held[places[version, j]]
            total = squares = 0.0
            for i in range(n):
                total += column[i]
            mean = total / n
            for i in range(n):
                squares += (column[i] - mean) ** 2
            scale = np.sqrt(n / squares) if squares > 0 else 0.0
            for i in range(n):
                out[i] = (column[i] - mean) * scale
        for version in range(versions):
            column, out = held[version], stacked[version, j]
            for i in range(n):
                out[i] = column[i]
