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
    r"""The covariance of genotypes, tapered by their distance on the genetic map.

    This is a scikit-learn covariance estimator, for genotypes from 0 to 2 on one chromosome. For
    several chromosomes, use `Gaussian(WenStephens(positions), blocks=chromosomes)`.

    Parameters
    ----------
    positions : array_like or Series
        Each column's position in centimorgans, rising along each chromosome. A Series is matched by
        name to a DataFrame with named columns, and may hold other SNPs too.
    population_size : float, default 11418
        Ne, the effective size of the population. The default is the usual figure for people of
        European descent, and tapers far too much for a bred population. `score` gives the
        likelihood of other rows, so `GridSearchCV` can choose it from the genotypes alone.
    panel_size : float, optional
        The number m of individuals, by default the number of rows. A larger m tapers less.

    Attributes
    ----------
    covariance_ : ndarray of shape (p, p)
        The estimate, after `fit`.
    location_ : ndarray of shape (p,)
        The mean of each column, after `fit`.

    See Also
    --------
    Gaussian : Takes this estimator as its `covariance`.
    HiddenMarkov : Draws knockoffs that are genotypes themselves.

    Notes
    -----
    With the sample covariance S, and the distance :math:`d_{jk}` in Morgans, the estimate is

    .. math:: \hat\Sigma_{jk} = (1 - \theta)^2 S_{jk} \exp\Bigl(-\frac{4 N_e d_{jk}}{2m}\Bigr)
        + \theta \Bigl(1 - \frac\theta2\Bigr) \mathbf{1}\{j = k\}.

    Here :math:`\theta = 1 / (1 + 2m \sum_{i<2m} 1/i)` allows for mutation, and keeps the matrix
    positive definite. This is twice the paper's matrix for haplotypes, as a genotype is a sum of
    two. The lecture `genome_wide_study` uses it.

    References
    ----------
    - Wen and Stephens (2010). Using linear predictors to impute allele frequencies from summary or
      pooled genotype data. Eqs. 2.6 to 2.8.

    Examples
    --------
    Two SNPs are equal in the sample, but lie a centimorgan apart.

    >>> import numpy as np
    >>> import knockkit as kk
    >>> genotypes = np.tile([[0, 0], [1, 1], [2, 2]], (100, 1))
    >>> kk.WenStephens(positions=[0, 1]).fit(genotypes).covariance_.round(2)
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
        """Estimate the covariance from the genotypes of one chromosome.

        Parameters
        ----------
        X : array_like or DataFrame of shape (n, p)
            Genotypes from 0 to 2, with no missing values.
        y : None
            Not used. It is there for scikit-learn's conventions.

        Returns
        -------
        WenStephens
            This estimator, with `covariance_` and `location_` set.
        """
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
        """A new estimator for the given `columns` of a table whose columns are named `names`."""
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
