"""Do z-scores fit a correlation matrix? They should be Sigma b + N(0, Sigma), with b sparse."""

import numpy as np
from scipy.special import chdtri

from knockkit.base.arrays import Floats
from knockkit.lasso.summaries import descend

# The chance of a false alarm that each check allows itself, where no variable matters.
ALARM = 0.01
# The square of the z-score from which a value counts as an outlier.
OUTLIER = 9.0
# The values of g that `unrelated_share` tries.
SHARES = np.append(0, np.geomspace(1e-5, 1, 51))


def flipped_signs(z: Floats, correlation: Floats, tests: int) -> list[int]:
    """The variables whose z fits the others far better with the opposite sign.

    With the precision matrix P, each t = P z / sqrt(diag P) is standard normal but for the signals.
    A flip must lower z'P z by more than chance allows in so many `tests`. It must also leave fewer
    outliers among the t: a wrong sign disturbs its neighbours' too, and a signal does not.
    """
    z, precision = z.copy(), np.linalg.inv(correlation)
    root, least = np.sqrt(np.diag(precision)), chdtri(1, ALARM / tests)
    found: list[int] = []
    while True:
        u = precision @ z
        gain = 4 * z * (u - z * root**2)
        gain[found] = 0
        suspects = np.flatnonzero(gain > least)
        after = (u - 2 * z[suspects, None] * precision[suspects]) / root
        suspects = suspects[_outliers(after) < _outliers(u / root) - 1]
        if not suspects.size:
            return found
        found.append(int(suspects[gain[suspects].argmax()]))
        z[found[-1]] *= -1


def unrelated_share(z: Floats, correlation: Floats, tests: int) -> float:
    """The maximum likelihood estimate of g, if z's noise has the covariance (1 - g) Sigma + g I.

    It is 0 unless a likelihood ratio test rejects g = 0.
    Strong signals are taken out first, by least squares on those that a lasso finds.
    """
    penalty, b = np.sqrt(2 * np.log(len(z) + 1)), np.zeros((1, len(z)))
    descend(
        z[None],
        np.ascontiguousarray(correlation),
        np.zeros((len(z), len(z))),
        b,
        penalty,
        0.0,
        1e-3,
    )
    strong = np.flatnonzero(b)
    effects = np.linalg.solve(correlation[np.ix_(strong, strong)], z[strong])
    eigenvalues, vectors = np.linalg.eigh(correlation)
    noise = (z - correlation[:, strong] @ effects) @ vectors
    variances = (1 - SHARES[:, None]) * eigenvalues + SHARES[:, None]
    deviance = np.sum(np.log(variances) + noise**2 / variances, axis=1)
    is_clear = deviance[0] - deviance.min() > chdtri(1, ALARM / tests)
    return float(SHARES[deviance.argmin()]) if is_clear else 0.0


def _outliers(t: Floats) -> Floats:
    """A soft count of the values beyond three standard deviations."""
    return np.minimum(t**2 / OUTLIER, 1).sum(axis=-1)
