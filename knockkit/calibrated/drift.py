"""A warning of discoveries that may only share a trend with y, in the order of the rows."""

import numpy as np
from scipy.fft import dct
from scipy.special import betaincc

from knockkit.base.arrays import Floats, Mask, standardize
from knockkit.base.checks import listing
from knockkit.base.notes import Note, Severity
from knockkit.calibrated.constants import CLEAR
from knockkit.design import Design

# A trend shows in the few slowest cosine waves, and seasons in more of them.
FEW, MANY = 3, 20


def warn_of_drift(design: Design, residuals: list[Floats], selected: Mask) -> str:
    """Warn if both y's residual and a discovery drift, unless the rows are sorted by y."""
    if _is_sorted(design.y) or _is_sorted(np.abs(design.y)) or len(design.y) < 5 * FEW:
        return ""
    if not any(_drifts(residual, design) for residual in residuals):
        return ""
    columns = np.flatnonzero(np.append(selected, False)[design.groups])
    drifting = np.unique([design.groups[c] for c in columns if _drifts(design.X[:, c], design)])
    if not len(drifting):
        return ""
    return Note(
        "y drifts along the order of the rows, and so do these discoveries: "
        f"{listing(design.labels[drifting])}. A shared trend alone can make a discovery.",
        "If the rows are in the order of time or place, add that as a column and name it "
        "{covariates}.",
        Severity.DOUBTFUL_LEVEL,
    )


def _drifts(values: Floats, design: Design) -> bool:
    """Whether an F test of the slowest cosines finds a trend in the rows, or in the unit means."""
    if design.units is not None:
        values = np.bincount(design.units, values) / np.bincount(design.units)
    n, squares = len(values), dct(standardize(values), norm="ortho")[1:] ** 2
    return any(
        betaincc(waves / 2, (n - 1 - waves) / 2, min(squares[:waves].sum() / n, 1)) < CLEAR
        for waves in (FEW, MANY)
        if n > 2 * waves
    )


def _is_sorted(y: Floats) -> bool:
    """Whether y runs up or down, or has few values and each in one run of rows."""
    steps = np.diff(y)
    in_runs = np.count_nonzero(steps) == len(np.unique(y)) - 1 < len(y) / 2
    return bool(in_runs or (steps >= 0).all() or (steps <= 0).all())
