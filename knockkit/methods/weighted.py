"""Derandomized knockoffs in which some variables are favoured beforehand."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.checks import as_vector
from knockkit.formulas.evidence import weighted_evalues
from knockkit.methods.side_information import WithSideInformation


@dataclass(frozen=True)
class Weighted(WithSideInformation):
    r"""Derandomized knockoffs in which some variables are favoured beforehand, by weights.

    A favoured variable needs to pass the threshold in fewer draws, and the others in more.
    Misleading weights cost power, never the guarantee. Equal weights give `Derandomized`.

    Parameters
    ----------
    weights : array_like, Series or dict
        A number of at least 0 for each column of X, larger where a signal is likelier, and fixed
        without a look at the data. Only their ratios matter, and 0 rules a variable out. `select`
        matches a Series or a dict by name, and gives a group the mean of its members' weights.
        Duplicated columns count as a group. `decide` takes the weights in the order given.
    draws : int, default 50
        The number of independent draws of knockoffs. More draws take longer, and make the selection
        depend less on the seed.
    copies : int, default 1
        The number of knockoff copies of each variable in one draw.
    inner_fdr : float, optional
        The level of each draw's threshold. By default it is half of `fdr`. It affects the power,
        never the guarantee.
    offset : float, default 1
        The constant that is added to the count of negative statistics when each draw's threshold is
        set. It too affects the power alone.

    See Also
    --------
    Adaptive : Learns from the data how side information relates to the signals.
    Derandomized : The same method without weights.

    Notes
    -----
    With the weights u, and each draw's threshold T as in `Derandomized`, the method applies `e_bh`
    to the mean over the draws of

    .. math:: e_j = \mathrm{copies} \cdot p \cdot
        \frac{u_j \, \mathbf{1}\{W_j \ge T\}}{u_j + \sum_k u_k \, \mathbf{1}\{W_k \le -T\}}.

    The lecture `environments_and_side_information` explains it.

    References
    ----------
    - Ren and Barber (2024). Derandomised knockoffs: leveraging e-values for false discovery rate
      control. Eq. A.6, Algorithm A.3 and Theorem A.4.

    Examples
    --------
    The first twelve of thirty variables matter, and earlier work pointed to the first fifteen.

    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((300, 30))
    >>> y = X[:, :12].sum(axis=1) + rng.standard_normal(300)
    >>> method = kk.Weighted([3] * 15 + [1] * 15, draws=10, copies=2)
    >>> kk.select(X, y, fdr=0.1, method=method, rng=0).selected
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]

    With statistics of your own:

    >>> method = kk.Weighted([9, 9, 1, 1], draws=1, inner_fdr=0.7)
    >>> method.decide([5, 4, -3, 2], fdr=0.6).evidence
    array([3.6, 3.6, 0. , 2. ])
    >>> method
    Weighted(weights=<4 values>, draws=1, copies=1, inner_fdr=0.7, offset=1)
    """

    weights: Any
    draws: int = 50
    copies: int = 1
    inner_fdr: float | None = None
    offset: float = 1
    _argument = "weights"

    def __post_init__(self) -> None:
        super().__post_init__()
        if np.shape(self.weights)[1] > 1:
            raise ValueError(
                "weights must be one number for each column of X. Adaptive takes several."
            )
        if not as_vector("weights", self._u, low=0).any():
            raise ValueError("weights are zero for every variable. Make some of them positive.")

    @cached_property
    def _u(self) -> Floats:
        return np.ravel(self.weights)

    def _evalues(self, W: Floats, inner_fdr: float) -> Floats:
        return weighted_evalues(W, self._u, inner_fdr, copies=self.copies, offset=self.offset)
