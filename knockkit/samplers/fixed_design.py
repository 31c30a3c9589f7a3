"""Fixed-X knockoffs: columns with the inner products that exchangeability asks for, exactly.

With standardized columns, Sigma = X'X / n and D = diag(s), one copy is

    X - X Sigma^-1 D  +  sqrt(n) U (2 D - D Sigma^-1 D)^(1/2),

where U has orthonormal columns, orthogonal to X and to the constant (Barber and Candes 2015,
Section 2; Ren and Barber 2024, Appendix A.1). It is the Gaussian draw with sqrt(n) U in place of
normal noise, and several copies are built in the same way from p such columns each.

Why any number of copies is valid: let Z hold all versions, centred, and y = a + X b + N(0, v I).
Then Z'y is normal with the covariance v Z'Z, and the mean for a version of variable j is
n (Sigma b)_j, less n s_j b_j for a knockoff. Where b_j = 0, permuting the versions changes neither
that mean nor Z'Z. So scores that depend on Z'Z and Z'y alone are exchangeable within each null
variable, which is all that Lemma 3.2 of Gimenez and Zou (2019) needs.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import helmert, qr

from knockkit.base.arrays import Floats
from knockkit.base.checks import check_choice, check_count, counted, for_each_column, listing
from knockkit.base.linalg import SINGULAR, flush_tiny
from knockkit.base.seeds import Rng, as_seed, stream
from knockkit.design import check_table
from knockkit.parallel import one_thread
from knockkit.samplers.base import FittedSampler, Sampler
from knockkit.samplers.diagonals import DIAGONALS, too_close


@dataclass(frozen=True, eq=False)
class FittedFixedX(FittedSampler):
    """Fixed-X knockoffs for one table, as `FixedX.fit` returns them.

    Attributes
    ----------
    s : ndarray of shape (p,)
        The diagonal. Column j has the sample correlation 1 - s_j with each of its knockoffs.
    copies : int
        The number of copies in a draw.
    assumption : str
        What must be true of the data for the knockoffs to be valid.
    caveat : str
        Why that assumption holds only approximately. It is empty if nothing was estimated.
    notes : tuple of str
        What else a user should know about the fit.

    See Also
    --------
    knockkit.FixedX : The construction and its assumptions.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).exponential(size=(40, 4))
    >>> kk.FixedX().fit(X, copies=2).sample(rng=0).shape
    (2, 40, 4)
    """

    originals: Floats = field(repr=False)
    centres: Floats = field(repr=False)
    basis: Floats = field(repr=False)
    factor: Floats = field(repr=False)
    s: Floats
    mean: Floats = field(repr=False)
    spread: Floats = field(repr=False)
    copies: int
    notes: tuple[str, ...]
    assumption = (
        "y is an intercept plus a linear function of X plus independent Gaussian noise of one "
        "variance (the homoskedastic Gaussian linear model)"
    )
    caveat = ""
    fixed_x = True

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
            knockoffs = self._draw(stream(as_seed(rng)))
        return self.mean + self.spread * knockoffs.transpose(0, 2, 1)

    def stack(self, rng: np.random.Generator) -> Floats:
        return np.concatenate([self.originals[None], self._draw(rng)], dtype=np.float32)

    def _draw(self, rng: np.random.Generator) -> Floats:
        p, n = self.originals.shape
        noise = rng.standard_normal((self.copies * p, n))
        noise -= noise @ self.basis @ self.basis.T
        U, R = qr(noise.T, mode="economic", overwrite_a=True, check_finite=False)
        U = (U * np.copysign(np.sqrt(n), np.diag(R))).T.reshape(self.copies, p, n)
        differences = np.tensordot(helmert(self.copies).T, U[1:], axes=1)
        return self.centres + self.factor @ U[0] + np.sqrt(self.s)[:, None] * differences


@dataclass(frozen=True, eq=False)
class FixedDesign(Sampler):
    """The knockoffs of `FixedX`, which adds the rules for the statistic."""

    diagonal: str | ArrayLike = "entropy"

    def __post_init__(self) -> None:
        if isinstance(self.diagonal, str):
            check_choice("diagonal", self.diagonal, DIAGONALS)

    def fit(self, X: Any, copies: int = 1) -> FittedFixedX:
        """Compute the diagonal and the factors that all draws for this table share.

        Parameters
        ----------
        X : array_like or DataFrame of shape (n, p)
            The table of numbers to make knockoffs of, with no missing values.
        copies : int, default 1
            The number of knockoff copies of each variable in one draw.

        Returns
        -------
        FittedFixedX
            An object whose `sample` draws knockoffs.
        """
        check_count("copies", copies)
        X, names = check_table(X)
        n, p = X.shape
        _check_rows(n, p, copies)
        mean, spread = X.mean(axis=0, dtype=float), X.std(axis=0, dtype=float)
        X = (X - mean) / spread
        with one_thread():
            correlation = X.T @ X / n
            values, vectors = np.linalg.eigh(correlation)
            _check_rank(vectors[:, values < SINGULAR], names)
            if isinstance(self.diagonal, str):
                s = DIAGONALS[self.diagonal](flush_tiny(correlation), copies)
            else:
                s = for_each_column("diagonal", self.diagonal, names, low=0)
            whitening = vectors / np.sqrt(values)
            whitened = X @ whitening
            centres = X.T - s[:, None] * whitening @ whitened.T
            factor = _noise_factor(whitening @ whitening.T, s, copies)
        basis = np.column_stack([np.ones(n), whitened]) / np.sqrt(n)
        notes = too_close(names[s < 0.01])
        return FittedFixedX(X.T, centres, basis, factor, s, mean, spread, copies, notes)

    def most_copies(self, n: int, p: int) -> int:
        """The most copies with n >= (copies + 1) p + 1. A given vector s is taken to be for one."""
        return (n - 1) // p - 1 if isinstance(self.diagonal, str) else 1


def _noise_factor(precision: Floats, s: Floats, copies: int) -> Floats:
    """A root of (k + 1)/k D - D Sigma^-1 D, which the equi and SDP diagonals make singular."""
    root = np.sqrt(s)
    noise = (copies + 1) / copies * np.eye(len(s)) - root[:, None] * precision * root
    values, vectors = np.linalg.eigh(noise)
    if values[0] < -1e-5:
        raise ValueError(
            f"diagonal is too large for X's sample correlation with copies={copies}. Compute it "
            f"with knockkit.diagonal(np.corrcoef(X, rowvar=False), copies={copies})."
        )
    return root[:, None] * vectors * np.sqrt(values.clip(min=0))


def _check_rows(n: int, p: int, copies: int) -> None:
    if n < (needed := (copies + 1) * p + 1):
        fewer = f"copies={(n - 1) // p - 1}" if n > 2 * p else f"at most {(n - 1) // 2} columns"
        raise ValueError(
            f"FixedX needs at least {needed} rows for {counted(copies, 'copy', 'copies')} of "
            f"{counted(p, 'column')} and an intercept; X has {n}. Use {fewer}, or "
            "sampler=Gaussian(), which works for any number of rows."
        )


def _check_rank(null_vectors: Floats, names: pd.Index) -> None:
    if null_vectors.size:
        involved = names[np.linalg.norm(null_vectors, axis=1) > 1e-4]
        raise ValueError(
            f"X is collinear in the columns {listing(involved)}: a combination of them is "
            "constant, so a linear model cannot tell their effects apart. Leave out "
            f"{null_vectors.shape[1]} of them, such as a duplicate or one level of a category."
        )
