"""Rows that were used to choose the variables, put back as their own knockoffs."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Mask, column_chunks
from knockkit.base.checks import check_count, counted, listing
from knockkit.base.seeds import Rng, as_seed, stream
from knockkit.design import FEWEST_ROWS, check_table
from knockkit.parallel import one_thread
from knockkit.samplers.adapter import as_fitted, as_sampler
from knockkit.samplers.base import FittedSampler, Sampler, SamplerFunction

STANDS_IN = (
    "A discovery matters given the other columns of this table, and may stand in for a variable "
    "that was left out."
)


@dataclass(frozen=True, eq=False)
class Recycled(Sampler):
    r"""Knockoffs that equal the originals on the rows that were used to choose the variables.

    Rows whose y helped to choose X's columns favour those columns over any knockoffs that are drawn
    later. If they serve as their own knockoffs they favour neither, and still help the statistic to
    fit.

    Parameters
    ----------
    sampler : sampler or callable
        A model-X sampler, such as `Gaussian()`. It is fitted to the other rows alone, and makes
        their knockoffs.
    rows : array_like of bool or of int
        The recycled rows, as a mask or as positions counted from 0, never as labels. Choose them at
        random, before looking at y.

    See Also
    --------
    cluster_columns : Finds the clusters from which such rows may choose representatives.
    Gaussian : The usual sampler for the other rows.

    Notes
    -----
    If :math:`X^{(1)}` holds the recycled rows and :math:`X^{(2)}` the others, the knockoffs are

    .. math:: \tilde X = \begin{bmatrix} X^{(1)} \\ \tilde X^{(2)} \end{bmatrix}.

    A discovery then matters given the other columns of this table, and may stand in for a variable
    that was left out. The lecture `genome_wide_study` uses the construction.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Section 7 and Appendix G.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).standard_normal((100, 4))
    >>> sampler = kk.Recycled(kk.Gaussian(), rows=range(20))
    >>> knockoffs = sampler.fit(X, copies=3).sample(rng=0)
    >>> np.allclose(knockoffs[:, :20], X[:20]), np.allclose(knockoffs[:, 20:], X[20:])
    (True, False)

    To select with it, pass it to `select` as the `sampler`.
    """

    sampler: Sampler | SamplerFunction
    rows: ArrayLike

    def __post_init__(self) -> None:
        if not as_sampler(self.sampler).suits_any_analysis:
            raise ValueError(
                "Recycled is for model-X knockoffs, which suit any statistic and any y, and "
                f"{type(self.sampler).__name__} does not. Wrap a sampler such as Gaussian(), or "
                "leave the used rows out."
            )

    def fit(self, X: Any, copies: int = 1) -> "FittedRecycled":
        """Fit the sampler to the rows that are not recycled.

        Parameters
        ----------
        X : array_like or DataFrame of shape (n, p)
            The table of numbers to make knockoffs of, with no missing values.
        copies : int, default 1
            The number of knockoff copies of each variable in one draw.

        Returns
        -------
        FittedRecycled
            An object whose `sample` draws knockoffs.
        """
        check_count("copies", copies)
        X, names = check_table(X)
        recycled = _as_mask(self.rows, len(X))
        fresh = X[~recycled]
        fresh.flags.writeable = False
        if len(fresh) < FEWEST_ROWS:
            raise ValueError(
                f"rows leaves {len(fresh)} of X's {len(X)} rows to make knockoffs of, and at least "
                f"{FEWEST_ROWS} are needed. Recycle fewer."
            )
        if (constant := fresh.min(axis=0) == fresh.max(axis=0)).any():
            raise ValueError(
                f"X varies only on the recycled rows in {listing(names[constant])}, so no knockoff "
                "could differ from the original. Leave such columns out."
            )
        mean = fresh.mean(axis=0, dtype=float)
        spread = np.concatenate(
            [fresh[:, c].std(axis=0, dtype=float) for c in column_chunks(fresh)]
        )
        table = pd.DataFrame(fresh, columns=names, copy=False)
        inner = as_fitted(as_sampler(self.sampler).fit(table, copies))
        assumption = (
            f"y was used to choose the variables on the {counted(recycled.sum(), 'recycled row')} "
            "at most, the other rows are independent of those and were not picked by their y, "
            f"and among the other rows {inner.assumption}"
        )
        caveat = f"{inner.caveat} {STANDS_IN}".strip()
        return FittedRecycled(
            inner, recycled, X[recycled], mean, spread, assumption, caveat, inner.notes
        )


@dataclass(frozen=True, eq=False)
class FittedRecycled(FittedSampler):
    """Knockoffs with recycled rows for one table, as `Recycled.fit` returns them.

    Attributes
    ----------
    recycled : ndarray of bool, shape (n,)
        True for the rows on which the knockoffs equal the originals.
    inner : object
        The sampler, fitted to the other rows.
    mean, spread : ndarray of shape (p,)
        The mean and the standard deviation of each column, over the other rows.
    assumption : str
        What must be true of the data for the knockoffs to be valid.
    caveat : str
        Why that assumption holds only approximately. It is empty if nothing was estimated.
    notes : tuple of str
        What else a user should know about the fit.

    See Also
    --------
    knockkit.Recycled : The construction and its assumptions.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).standard_normal((100, 4))
    >>> fitted = kk.Recycled(kk.Gaussian(), rows=range(20)).fit(X)
    >>> int(fitted.recycled.sum()), fitted.sample(rng=0).shape
    (20, (1, 100, 4))
    """

    inner: FittedSampler
    recycled: Mask = field(repr=False)
    kept: Floats = field(repr=False)
    mean: Floats = field(repr=False)
    spread: Floats = field(repr=False)
    assumption: str
    caveat: str
    notes: tuple[str, ...]

    def sample(self, rng: Rng = None) -> Floats:
        """Draw one set of knockoffs.

        Parameters
        ----------
        rng : int or numpy.random.Generator, optional
            The source of randomness. The same seed gives the same result.

        Returns
        -------
        ndarray of shape (copies, n, p)
            The knockoffs, in the units of X.
        """
        with one_thread():
            fresh = self._fresh(stream(as_seed(rng)))[1:]
        knockoffs = np.empty((len(fresh), len(self.recycled), len(self.mean)))
        knockoffs[:, ~self.recycled] = self.mean + self.spread * fresh.transpose(0, 2, 1)
        knockoffs[:, self.recycled] = self.kept
        return knockoffs

    def stack(self, rng: np.random.Generator) -> Floats:
        """Each version is centred within both sets of rows.

        If all rows were centred together, the difference between the two sets would depend on the
        mean that the sampler estimated. Only a known mean would then give exact knockoffs.
        """
        fresh = self._fresh(rng)
        fresh -= fresh.mean(axis=2, keepdims=True)
        stacked = np.empty((*fresh.shape[:2], len(self.recycled)), dtype=np.float32)
        stacked[:, :, ~self.recycled] = fresh
        if len(self.kept):
            kept = self.kept - self.kept.mean(axis=0, dtype=float)
            stacked[:, :, self.recycled] = (kept / self.spread).T
        return stacked

    def _fresh(self, rng: np.random.Generator) -> Floats:
        """The other rows' versions, in units in which their originals are standardized."""
        fresh = self.inner.stack(rng)
        # Undo the inner sampler's own centring and scaling, which its originals reveal.
        fresh -= fresh[0].mean(axis=1, dtype=float, keepdims=True).astype(np.float32)
        fresh /= fresh[0].std(axis=1, keepdims=True)
        return fresh


def _as_mask(rows: ArrayLike, n: int) -> Mask:
    given = np.asarray(rows)
    if given.dtype == bool and given.shape == (n,):
        return given.copy()
    if given.ndim != 1 or (given.size and given.dtype.kind not in "iu"):
        raise ValueError(
            f"rows must be a True or False for each of X's {n} rows, or whole-number positions; "
            f"got the shape {given.shape} and the type {given.dtype}. "
            "For labels, pass X.index.isin(labels)."
        )
    mask = np.isin(np.arange(n), given)
    if mask.sum() != len(given):
        raise ValueError(
            f"rows must hold distinct positions from 0 to {n - 1}; its {len(given)} values name "
            f"{counted(int(mask.sum()), 'row')}. For a mask, use True and False, not 1 and 0."
        )
    return mask
