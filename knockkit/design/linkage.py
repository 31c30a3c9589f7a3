"""Chains of correlated columns."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from knockkit.base.arrays import Floats, Indices


def single_linkage(correlation: Floats, cutoff: float) -> Indices:
    """Labels from 1. Rounding must not part a pair at the cutoff, as duplicates are at 1."""
    if len(correlation) == 1:
        return np.ones(1, dtype=int)
    distances = np.maximum(1 - np.abs(squareform(correlation, checks=False)), 0)
    return fcluster(linkage(distances, "single"), 1 - cutoff + 1e-10, "distance")
