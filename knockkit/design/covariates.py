"""Covariates whose numbers may be codes, as of sites, for which a straight line cannot adjust."""

import numpy as np

from knockkit.base.arrays import Floats

BY_LEVEL = (
    "Covariates with few whole numbers, adjusted for level by level: {}. To fit a straight line, "
    "name such a column in numeric=."
)
AS_A_LINE = (
    "Warning: With your own sampler, covariates with few whole numbers are fitted as a straight "
    "line: {}. If they are codes, as of sites, false discoveries follow: name them in categorical=."
)


def has_few_levels(numbers: Floats) -> bool:
    """Three or more whole numbers, and rows enough to spend a coefficient on each.

    Up to 30 levels, or any number that run on from 0 or 1, need 3 rows each on average. Up to 100
    others, such as ages in years, need 10.

    >>> has_few_levels(np.arange(300) // 30), has_few_levels(np.arange(300) // 5 + 18)
    (True, False)
    """
    seen = numbers[np.isfinite(numbers)]
    levels = np.unique(seen)
    if (count := len(levels)) < 3 or (np.trunc(levels) != levels).any():
        return False
    numbered = levels[0] in (0, 1) and levels[-1] - levels[0] == count - 1 and count <= 1000
    if count <= 30 or numbered:
        return len(seen) >= 3 * count
    return count <= 100 and len(seen) >= 10 * count
