"""Does the Gaussian model fit X? The answer looks at X alone.

Under the model, a column's residual from its conditional mean is normal, and independent of the
other columns. A knockoff or a resample replaces that residual by such noise. The limits below lie
far beyond chance, so that a warning means a misfit that is large enough to matter.
"""

import numpy as np
import pandas as pd
from scipy.special import betaincc, ndtri

from knockkit.base.arrays import Floats, Mask, column_chunks, standardize
from knockkit.base.checks import counted, listing
from knockkit.design import Design
from knockkit.models.whitened_residuals import WhitenedResiduals, least_squares

# A fault is reported if more than this share of the variables has it.
TOLERATED_SHARE = 0.05
# The correlation that a residual may keep with another column. A shrunken estimate of the
# covariance leaves some by design, so it is allowed more than a known covariance is.
ALLOWED_IF_KNOWN, ALLOWED_IF_SHRUNKEN = 0.2, 0.8


def misfit(whitened: WhitenedResiduals, design: Design, *, shrunken: bool = False) -> str:
    """A clause that says how the residuals contradict the model, or "" if they do not."""
    values = standardize(whitened.values)
    # A fit to the table itself can absorb an extreme row, so the columns are checked too.
    columns = [_heavy_tailed(standardize(design.X[:, part])) for part in column_chunks(design.X)]
    extreme = np.isin(whitened.owners, design.groups[np.concatenate(columns)])
    faults = {"have rare or extreme values": extreme | _heavy_tailed(values)}
    if shrunken or whitened.correlation is not None:
        allowed = ALLOWED_IF_SHRUNKEN if shrunken else ALLOWED_IF_KNOWN
        related = _still_related(values, whitened, design, allowed)
        faults["follow other columns more closely than the model allows"] = related
    if whitened.correlation is not None:
        faults["vary more than the covariance allows"] = _too_wide(whitened.values)
    clauses = []
    for fault, found in faults.items():
        names = design.labels[np.unique(whitened.owners[found])]
        if len(names) > TOLERATED_SHARE * len(design.labels):
            clauses.append(f"{_some(names, design)} {fault}")
    return ", and ".join(clauses)


def still_predictable(whitened: WhitenedResiduals, design: Design) -> str:
    """A clause that names the residuals which the other columns still predict, or "" if none.

    An F test of each residual on all the other columns finds many weak correlations, which no
    single one shows. It needs more rows than columns, and depends on X through X'X alone.
    """
    n, p = design.X.shape
    if n < p + 10:
        return ""
    (*_, exact, residual_df), left = least_squares(design), np.empty(len(whitened.owners))
    for place, j in enumerate(whitened.owners):
        # A whitened residual combines X's columns. Only its part along these is unpredictable.
        unpredictable = exact.values[:, exact.owners == j]
        left[place] = np.sum((standardize(whitened.values[:, [place]]).T @ unpredictable / n) ** 2)
    df = residual_df + exact.sizes[whitened.owners]
    chance = betaincc(np.maximum(n - 1 - df, 1) / 2, df / 2, np.clip(1 - left, 0, 1))
    found = (chance < 0.01 / len(left)) & (left * (n - 1) / df < 0.9)
    names = design.labels[np.unique(whitened.owners[found])]
    fault = "can be predicted from the other columns better than the model allows"
    return f"{_some(names, design)} {fault}" if len(names) else ""


def _some(names: pd.Index, design: Design) -> str:
    among = counted(len(design.labels), "variable")
    return f"{len(names)} of the {among} ({listing(names, most=4)})"


def _heavy_tailed(values: Floats) -> Mask:
    """The columns whose kurtosis is over 6, as that of a 0/1 column with under 12% ones is.

    If most columns have a kurtosis over 5, chance cannot explain that, and 5 is the limit. Both
    limits are higher where rows are few.
    """
    squares = values**2
    kurtosis = np.einsum("ij,ij->j", squares, squares) / len(values)
    error = np.sqrt(24 / len(values))
    suspect = kurtosis > 3 + max(2, 3 * error)
    return suspect if suspect.sum() > max(2, len(suspect) / 2) else kurtosis > 3 + max(3, 8 * error)


def _too_wide(values: Floats) -> Mask:
    return values.var(axis=0) > 1.2 + 6 * np.sqrt(2 / len(values))


def _still_related(
    values: Floats, whitened: WhitenedResiduals, design: Design, allowed: float
) -> Mask:
    (n, p), closest = design.X.shape, np.zeros(values.shape[1])
    for part in column_chunks(design.X):
        correlations = np.abs(values.T @ standardize(design.X[:, part])) / n
        others = whitened.owners[:, None] != design.groups[part]
        closest = np.maximum(closest, (correlations * others).max(axis=1))
    by_chance = np.tanh(-ndtri(1e-4 / p) / np.sqrt(n - 3))
    return closest > max(allowed, by_chance)
