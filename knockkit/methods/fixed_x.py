"""The fixed-X procedure: its knockoffs, with the statistics for which they are valid."""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.samplers.fixed_design import FixedDesign
from knockkit.scores.lasso import Lasso
from knockkit.scores.signed_max import LassoSignedMax


@dataclass(frozen=True, eq=False)
class FixedX(FixedDesign):
    r"""Fixed-X knockoffs (Barber and Candes 2015), which assume nothing about the law of X.

    They assume instead that y follows a linear model, with an intercept and independent Gaussian
    noise of constant variance. They need n >= (copies + 1) p + 1 rows.

    Parameters
    ----------
    diagonal : str or array_like of shape (p,), default "entropy"
        A method of `knockkit.diagonal`, which is applied to X's sample correlation, or the vector s
        that it returned.

    See Also
    --------
    Gaussian : Assumes a law for X, and nothing about y.
    LassoSignedMax : The default statistic for these knockoffs.

    Notes
    -----
    With standardized columns, :math:`\Sigma = X'X / n` and :math:`D = \operatorname{diag}(s)`, one
    copy is

    .. math:: \tilde X = X - X \Sigma^{-1} D + \sqrt{n} \, U (2D - D \Sigma^{-1} D)^{1/2},

    where U has random orthonormal columns that are orthogonal to X and to the constant. The module
    `knockkit.samplers.fixed_design` extends the proof to several copies.

    The statistic must depend on the data through Z'Z and Z'y alone, where Z holds the variables and
    their knockoffs. So `select` accepts `LassoSignedMax()`, and `Lasso(penalty=number)` with a
    number chosen without a look at y. It refuses other statistics, and any y but plain numbers. The
    lecture `fixed_x_and_robustness` explains the method.

    References
    ----------
    - Barber and Candes (2015). Controlling the false discovery rate via knockoffs. Section 2.
    - Ren and Barber (2024). Derandomised knockoffs: leveraging e-values for false discovery rate
      control. Appendix A.1.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((300, 30))
    >>> y = X[:, :12].sum(axis=1) + rng.standard_normal(300)
    >>> kk.select(X, y, method=kk.KnockoffFilter(), sampler=kk.FixedX(), rng=0).selected
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]

    The knockoffs have exactly the inner products of the originals:

    >>> knockoffs = kk.FixedX().fit(X).sample(rng=0)[0]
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
