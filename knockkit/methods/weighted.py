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
    """The weighted version of Ren and Barber's (2024) Algorithm A.3.

    A winner's e-value is divided by the losers' weights, relative to its own. So a favoured
    variable needs to pass fewer draws' thresholds, and the others more. Misleading weights cost
    power, never the guarantee. Equal weights give `Derandomized`, whose other arguments these are.

    Parameters
    ----------
    weights
        A number of at least 0 for each column of X, larger where a signal is likelier, and fixed
        without a look at the data. Only their ratios matter, and 0 rules a variable out. `select`
        matches a Series or a dict by name, and gives a group the mean of its members' weights.
        Duplicates count as a group. `decide` sees no names, and takes them in the order given.

    Examples
    --------
    >>> method = Weighted([9, 9, 1, 1], draws=1, inner_fdr=0.7)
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
