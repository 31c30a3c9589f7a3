"""One hypothesis against a fit that lacks it: mostly for a straight effect, a little for a curve.

The sum of (y's residual x the column's residual) has the mean 0 if either residual is right.
"""

import numpy as np
from scipy.special import ndtri

from knockkit.base.arrays import Floats
from knockkit.randomization.regression import NullFit
from knockkit.randomization.score_test import score_pvalue
from knockkit.randomization.trials import Trial, sided_pvalue
from knockkit.randomization.units import Units, unit_sums

CURVE_SHARE = 0.05


def robust_trial(
    null: NullFit,
    columns: Floats,
    parabola: Floats | None,
    lean: float,
    units: Units | None,
    floor: float = 0.0,
    wide: bool = False,
) -> Trial:
    """Test the columns, and the parabola if there is one. Bonferroni's bound joins the two.

    The straight effect's p-value is raised to `floor`.
    """

    def pvalue_of(V: Floats) -> float:
        return score_pvalue(null.scores, V, null.freedom, units, wide)

    V = null.unexplained(columns)
    pvalue = two_sided = pvalue_of(V)
    sign, direction, curved = 0.0, None, False
    if V.shape[1] == 1 and two_sided < 1:
        direction = unit_sums(null.scores.residual * V[:, 0], units)
        sign, direction = np.sign(direction.sum()), direction / np.linalg.norm(direction)
        pvalue = sided_pvalue(two_sided, sign, lean)
    pvalue = max(pvalue / (1 - CURVE_SHARE * (parabola is not None)), floor / (1 - CURVE_SHARE))

    if parabola is not None:
        by_curve = pvalue_of(null.unexplained(parabola)) / CURVE_SHARE
        bend = pvalue_of(null.unexplained(parabola, beside=V))
        curved = bend < (0.05 if by_curve < pvalue else 1e-3)
        if by_curve < pvalue:
            sign *= two_sided < 0.01
            pvalue, two_sided, direction = by_curve, min(two_sided, by_curve), None
    size = float(-ndtri(max(two_sided, 1e-300) / 2))
    return Trial(min(pvalue, 1), size, float(sign * size), None, lean, direction, curved)


def can_bend(columns: Floats) -> bool:
    """Whether the hypothesis is about one column, with three or more values."""
    between = (columns.min() < columns) & (columns < columns.max())
    return columns.shape[1] == 1 and bool(between.any())
