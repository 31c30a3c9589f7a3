"""Bayesian variable selection as a statistic (Candes et al. 2018, Section 5.2.2, Appendix C)."""

from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats, column_chunks, standardize
from knockkit.base.checks import as_floats, as_vector, check_count, check_level, is_number
from knockkit.base.seeds import Rng, as_seed, stream

# Inverse gamma priors, as (shape, scale), for a y of variance 1. Each weighs as much as two
# observations. The slab's scale is divided by n: it expects effects of a few standard errors.
NOISE_PRIOR = (1.0, 0.5)
SLAB_PRIOR = (1.0, 9.0)


@dataclass(frozen=True)
class PosteriorInclusion:
    r"""Each column's posterior probability of a nonzero coefficient, by Gibbs sampling.

    The parts of the prior that you leave open are learnt from the data, and the units of y then do
    not matter. A wrong prior, or a chain that has not mixed, can cost power but never the guarantee
    of `select`.

    Parameters
    ----------
    variables : int, optional
        The number of columns of X. With it, at most one of a variable and its knockoffs is in the
        model, each as likely as the others. That is the paper's prior, for any number of copies.
        Give it where you can, since the chain then mixes better when knockoffs resemble their
        originals. By default each column of Z enters on its own.
    share : float, optional
        The prior probability that a variable is in the model, or without `variables` that a column
        of Z is. By default it has a uniform prior.
    effect : float, optional
        The standard deviation of a nonzero coefficient, in y's units for one standard deviation of
        a column. By default its square is inverse gamma, with the shape 1 and the scale 9 var(y) /
        n.
    noise : tuple of two floats, optional
        The shape and the scale of the inverse gamma prior on the noise's variance, whose mean is
        scale / (shape - 1). By default they are 1 and var(y) / 2.
    sweeps : int, default 500
        The number of Gibbs sweeps that are averaged, after a tenth as many of burn-in.

    See Also
    --------
    Lasso : The default statistic.

    Notes
    -----
    The model is linear in the standardized columns, with a spike-and-slab prior:

    .. math:: y = a + Zb + N(0, \sigma^2 I), \qquad
        b_j \sim (1 - \mathrm{share}) \, \delta_0 + \mathrm{share} \, N(0, \mathrm{effect}^2).

    The score of column j is the posterior probability that :math:`b_j` is not zero. A binary y is
    fitted as two numbers. The lecture `choosing_a_statistic` compares it with other statistics.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Section 5.2.2 and Appendix C.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((300, 30))
    >>> y = X[:, :12].sum(axis=1) + rng.standard_normal(300)
    >>> statistic = kk.PosteriorInclusion(variables=30)
    >>> result = kk.select(X, y, method=kk.KnockoffFilter(), statistic=statistic, rng=0)
    >>> bool(result.mask[:12].all())
    True
    """

    variables: int | None = None
    share: float | None = None
    effect: float | None = None
    noise: tuple[float, float] | None = None
    sweeps: int = 500

    def __post_init__(self) -> None:
        check_count("sweeps", self.sweeps)
        if self.variables is not None:
            check_count("variables", self.variables)
        if self.share is not None:
            check_level("share", self.share)
        if self.effect is not None and not _is_positive(self.effect):
            raise ValueError(f"effect must be a positive number or None; got {self.effect!r}.")
        if self.noise is not None:
            pair = tuple(self.noise) if np.iterable(self.noise) else ()
            if len(pair) != 2 or not all(map(_is_positive, pair)):
                raise ValueError(
                    "noise must be two positive numbers, the shape and the scale of an inverse "
                    f"gamma prior, such as (5, 4) for a variance near 1; got {self.noise!r}."
                )
            object.__setattr__(self, "noise", tuple(map(float, pair)))

    def __call__(self, Z: Floats, y: Floats, rng: Rng = None) -> Floats:
        """Score each column by its posterior probability of being in the model.

        Parameters
        ----------
        Z : ndarray of shape (n, m)
            The columns to score. With `variables=p`, columns j, p + j, 2p + j, ... are the versions
            of variable j.
        y : ndarray of shape (n,)
            The response.
        rng : int or numpy.random.Generator, optional
            The source of randomness. The same seed gives the same result.

        Returns
        -------
        ndarray of shape (m,)
            The posterior inclusion probabilities.
        """
        from knockkit.scores.gibbs import inclusion_probabilities

        Z, y = _checked(Z, y)
        n, width = Z.shape
        p = self.variables or width
        if width % p:
            raise ValueError(
                f"variables={p} does not divide the {width} columns of originals and knockoffs. "
                "Set it to the number of columns of X, or leave it out."
            )
        unit = float(y.std())
        columns, response = _compressed(Z, (y - y.mean()) / unit)
        probabilities = inclusion_probabilities(
            np.ascontiguousarray(columns.reshape(width // p, p, -1).swapaxes(0, 1)),
            response,
            n - 1,
            float(self.share or 0),
            (float(self.effect or 0) / unit) ** 2,
            (SLAB_PRIOR[0], SLAB_PRIOR[1] / n),
            (self.noise[0], self.noise[1] / unit**2) if self.noise else NOISE_PRIOR,
            int(self.sweeps),
            # The kernel does not take a Generator's lock, so it gets one that no thread shares.
            stream(as_seed(rng)),
        )
        return probabilities.T.ravel()


def _is_positive(value: float) -> bool:
    return is_number(value) and 0 < value < np.inf


def _checked(Z: Floats, y: Floats) -> tuple[Floats, Floats]:
    Z = Z if isinstance(Z, np.ndarray) and Z.dtype == np.float32 else as_floats("Z", Z)
    y = as_vector("y", y)
    if Z.ndim != 2 or len(Z) != len(y) or not Z.size:
        raise ValueError(
            f"Z must have columns, and a row for each of y's {len(y)} values; got {Z.shape}."
        )
    if not (np.isfinite(Z).all() and np.isfinite(y).all()):
        raise ValueError("Z or y holds missing or infinite values. Drop or fill them first.")
    if y.min() == y.max():
        raise ValueError("y is constant, so no column can explain it. Check the response.")
    return Z, y


def _compressed(Z: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Z's standardized columns as rows, and y. A tall table is rotated into a square one.

    The posterior depends on inner products alone, and the rotation keeps them.
    """
    n, width = Z.shape
    columns = np.empty((width, n), dtype=np.float32)
    for chunk in column_chunks(Z):
        columns[chunk] = standardize(Z[:, chunk]).T
    if n < 2 * width:
        return columns, y
    rotated = np.transpose(np.linalg.qr(np.vstack([columns, y]).T, mode="r"))
    return rotated[:-1].astype(np.float32), rotated[-1].copy()
