"""The fixed-X procedure: its knockoffs, with the statistics for which they are valid."""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.samplers.fixed_design import FixedDesign
from knockkit.scores.lasso import Lasso
from knockkit.scores.signed_max import LassoSignedMax


@dataclass(frozen=True, eq=False)
class FixedX(FixedDesign):
    """Fixed-X knockoffs (Barber and Candes 2015), which assume nothing about the law of X.

    They assume instead that y follows a linear model, with an intercept and independent Gaussian
    noise of one variance. One copy needs n >= 2p + 1 rows, and each further copy p more.

    The statistic must depend on the data through Z'Z and Z'y alone. So `select` accepts
    `LassoSignedMax()`, which is then its default, and `Lasso(penalty=number)` with a number
    chosen without a look at y. It refuses other statistics, and any y but plain numbers.

    Parameters
    ----------
    diagonal
        A method of `knockkit.diagonal`, applied to X's sample correlation, or the vector s that
        it returned.

    Examples
    --------
    >>> X = np.random.default_rng(0).exponential(size=(21, 10))
    >>> knockoffs = FixedX().fit(X).sample(rng=0)[0]
    >>> np.allclose(knockoffs.T @ knockoffs, X.T @ X)
    True
    """

    default_statistic = LassoSignedMax()

    def check_analysis(self, statistic: object, y: Floats) -> None:
        """Refuse a response or a statistic for which these knockoffs guarantee nothing."""
        if len(np.unique(y)) == 2:
            raise ValueError(
                "FixedX needs a linear model with Gaussian noise, which a binary y cannot follow. "
                "Use sampler=Gaussian(), which assumes nothing about y."
            )
        one_penalty = type(statistic) is Lasso and isinstance(statistic.penalty, float)
        known = one_penalty or type(statistic) is LassoSignedMax
        if not known or getattr(statistic, "model", None) == "logistic":
            raise ValueError(
                "FixedX keeps its guarantee only with a statistic that depends on the data through "
                "Z'Z and Z'y alone. Cross-validation and logistic fits do not, and other "
                f"statistics cannot be checked; got {statistic!r}. Use LassoSignedMax() or "
                "Lasso(penalty=number) with the linear model, or else sampler=Gaussian()."
            )
