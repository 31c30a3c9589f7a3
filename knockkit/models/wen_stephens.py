"""The covariance of genotypes, tapered by their distance on the genetic map."""

from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import digamma
from sklearn.covariance import EmpiricalCovariance, empirical_covariance
from sklearn.utils.validation import validate_data

from knockkit.base.arrays import Floats, Indices
from knockkit.base.checks import as_vector, is_number, listing


class WenStephens(EmpiricalCovariance):
    """The estimate of Wen and Stephens (2010, Eqs. 2.6 to 2.8), for genotypes from 0 to 2.

    With S the sample covariance, d the distance in Morgans, and m the number of individuals,

        covariance = (1 - theta)^2 S exp(-4 Ne d / (2m)) + theta (1 - theta / 2) I,

    entry by entry. theta, a little under 1 / (2m log 2m), allows for mutation and keeps the matrix
    positive definite. This is twice their matrix for haplotypes, as a genotype is a sum of two.

    It describes one chromosome. For several, use `Gaussian(WenStephens(...), blocks=chromosomes)`.

    Parameters
    ----------
    positions
        Each column's place in centimorgans, rising along each chromosome. A Series is matched by
        name to a DataFrame with named columns, and may hold other SNPs too.
    population_size
        Ne, the effective size of the population. The default is the usual figure for people of
        European descent, and tapers far too much for a bred population. `score` gives the
        likelihood of other rows, so `GridSearchCV` can choose this from the genotypes alone.
    panel_size
        m, by default the number of rows. A larger m tapers less.

    Examples
    --------
    >>> twins = np.tile([[0, 0], [1, 1], [2, 2]], (100, 1))
    >>> WenStephens(positions=[0, 1]).fit(twins).covariance_.round(2)
    array([[0.67, 0.31],
           [0.31, 0.67]])
    """

    store_precision = False

    def __init__(
        self,
        positions: ArrayLike,
        *,
        population_size: float = 11418,
        panel_size: float | None = None,
    ) -> None:
        self.positions = positions
        self.population_size = population_size
        self.panel_size = panel_size

    def fit(self, X: Any, y: None = None) -> Self:
        """Estimate `covariance_` and `location_` from the genotypes of one chromosome."""
        genotypes = validate_data(self, X, dtype=float, ensure_min_samples=2)
        n, p = genotypes.shape
        names = X.columns if isinstance(X, pd.DataFrame) else pd.RangeIndex(p)
        morgans = self._positions_of(names, np.arange(p)) / 100
        Ne = _at_least("population_size", self.population_size, 0)
        m = n if self.panel_size is None else _at_least("panel_size", self.panel_size, 1)
        if genotypes.min() < 0 or genotypes.max() > 2:
            raise ValueError(
                f"WenStephens needs genotypes from 0 to 2; X runs from {genotypes.min():g} to "
                f"{genotypes.max():g}. Do not standardize them, and fill in missing calls."
            )

        harmonic = digamma(2 * m) + np.euler_gamma  # 1 + 1/2 + ... + 1/(2m - 1)
        theta = 1 / (2 * m * harmonic + 1)
        taper = np.exp(-4 * Ne * np.abs(morgans[:, None] - morgans) / (2 * m))
        tapered = empirical_covariance(genotypes) * taper
        self.covariance_ = (1 - theta) ** 2 * tapered + theta * (1 - theta / 2) * np.eye(p)
        self.location_ = genotypes.mean(axis=0)
        return self

    def for_block(self, names: pd.Index, columns: Indices) -> Self:
        """A new estimator for some columns of the table that has these names."""
        settings = self.get_params() | {"positions": self._positions_of(names, columns)}
        return type(self)(**settings)

    def _positions_of(self, names: pd.Index, columns: Indices) -> Floats:
        given = self.positions
        if isinstance(given, pd.Series) and not names.equals(pd.RangeIndex(len(names))):
            if len(absent := names.difference(given.index, sort=False)):
                raise ValueError(
                    f"positions has no entry for {listing(absent)}. Index it by the names of X's "
                    "columns, or pass positions.to_numpy() to match by order."
                )
            given = given.loc[names]
        positions = as_vector("positions", given)
        if len(positions) != len(names) or not np.isfinite(positions).all():
            raise ValueError(
                f"positions must hold a finite number for each of X's {len(names)} columns; "
                f"got {len(positions)} values, {np.isfinite(positions).sum()} of them finite."
            )
        if (falls := np.diff(positions[columns]) < 0).any():
            raise ValueError(
                f"positions falls at column {listing(names[columns][1:][falls], most=1)}. For "
                "several chromosomes pass blocks=chromosomes, and sort each one's columns by "
                "position."
            )
        return positions[columns]


def _at_least(name: str, value: Any, least: float) -> float:
    if not (is_number(value) and least <= value < np.inf):
        raise ValueError(f"{name} must be a number of at least {least}; got {value!r}.")
    return float(value)
