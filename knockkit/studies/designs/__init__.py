"""The papers' simulated data sets, in which it is known which variables matter."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy.special import expit

from knockkit.base.arrays import Floats, Mask
from knockkit.samplers.diagonals import diagonal as solve_diagonal
from knockkit.samplers.gaussian import Gaussian


@dataclass(frozen=True)
class Simulated:
    """A simulated data set, together with its true coefficients.

    Attributes
    ----------
    X : ndarray of shape (n, p)
        The variables.
    y : ndarray of shape (n,)
        The response. A binary one holds 0 and 1.
    beta : ndarray of shape (p,)
        The true coefficients. A variable is null if its coefficient is zero.

    See Also
    --------
    respond : Simulate a response for any table.
    candes : The design of Candes et al.
    nguyen : The design of Nguyen et al.
    ren_barber : The design of Ren and Barber.

    Examples
    --------
    >>> import numpy as np
    >>> from knockkit.studies import designs
    >>> data = designs.candes(np.random.default_rng(0), n=100, p=20, signals=4, amplitude=5)
    >>> data.score(data.signals)
    {'fdp': 0.0, 'power': 1.0, 'discoveries': 4}
    """

    X: Floats
    y: Floats
    beta: Floats

    @property
    def signals(self) -> Mask:
        """A mask that is True for the variables whose coefficient is not zero."""
        return self.beta != 0

    def score(self, selected: ArrayLike) -> dict[str, float]:
        """Compare a selection with the truth.

        Parameters
        ----------
        selected : array_like of bool, of shape (p,)
            True for each selected variable, as in `Selection.mask`.

        Returns
        -------
        dict
            The false discovery proportion "fdp", the "power" and the number of "discoveries".

        Notes
        -----
        With R selected variables, of which V are null::

            fdp = V / max(R, 1)
            power = (R - V) / max(number of signals, 1)

        The false discovery rate is the mean of "fdp" over data sets.
        """
        mask = np.asarray(selected)
        if mask.dtype != bool or mask.shape != self.beta.shape:
            raise ValueError("score needs a mask with a True or False for each variable.")
        true, count = int(np.sum(mask & self.signals)), int(mask.sum())
        return {
            "fdp": (count - true) / max(count, 1),
            "power": true / max(int(self.signals.sum()), 1),
            "discoveries": count,
        }


def ar1(p: int, rho: float) -> Floats:
    """Make the correlation matrix of a first-order autoregressive process, AR(1).

    Parameters
    ----------
    p : int
        The number of variables.
    rho : float
        The correlation of neighbouring variables, between -1 and 1.

    Returns
    -------
    ndarray of shape (p, p)
        The matrix whose entry (i, j) is ``rho ** abs(i - j)``.

    See Also
    --------
    ar1_rows : Draw Gaussian rows with this covariance.
    ar1_sampler : Exact knockoffs for such rows.

    Examples
    --------
    >>> from knockkit.studies import designs
    >>> designs.ar1(3, 0.5)
    array([[1.  , 0.5 , 0.25],
           [0.5 , 1.  , 0.5 ],
           [0.25, 0.5 , 1.  ]])
    """
    return float(rho) ** np.abs(np.subtract.outer(np.arange(p), np.arange(p)))


def ar1_rows(
    rng: np.random.Generator, n: int, p: int, rho: float, dtype: DTypeLike = float
) -> Floats:
    """Draw independent Gaussian rows with mean zero and the covariance ``ar1(p, rho)``.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    n, p : int
        The numbers of rows and of variables.
    rho : float
        The correlation of neighbouring variables, between -1 and 1.
    dtype : {float, numpy.float32}, default float
        The precision. Single precision halves the memory, and gives other random numbers.

    Returns
    -------
    ndarray of shape (n, p)
        The table.

    See Also
    --------
    ar1 : The covariance matrix.
    ar1_sampler : Exact knockoffs for these rows.

    Notes
    -----
    The columns are drawn in turn from independent standard normal columns Z, so no p x p matrix is
    formed::

        X_1 = Z_1,    X_j = rho X_(j-1) + sqrt(1 - rho^2) Z_j

    Examples
    --------
    >>> import numpy as np
    >>> from knockkit.studies import designs
    >>> X = designs.ar1_rows(np.random.default_rng(0), n=10_000, p=2, rho=0.5)
    >>> np.cov(X, rowvar=False).round(1)
    array([[1. , 0.5],
           [0.5, 1. ]])
    """
    columns = np.empty((p, n), dtype=dtype)
    rng.standard_normal(out=columns, dtype=columns.dtype)
    for j in range(1, p if rho else 0):
        columns[j] = rho * columns[j - 1] + np.sqrt(1 - rho**2) * columns[j]
    return columns.T


@lru_cache(maxsize=8)
def ar1_sampler(
    p: int, rho: float, diagonal: str = "entropy", copies: int = 1, variance: float = 1
) -> Gaussian:
    """Make a sampler of exact Gaussian knockoffs for AR(1) rows.

    The sampler is cached, so an experiment may call this in every replicate, and each process
    solves for the diagonal only once.

    Parameters
    ----------
    p : int
        The number of variables.
    rho : float
        The correlation of neighbouring variables, between -1 and 1.
    diagonal : str, default "entropy"
        The method by which `knockkit.diagonal` chooses the vector s. At ``rho=0``, s is 1 for every
        variable, whatever the method.
    copies : int, default 1
        The number of knockoff copies for which s is solved. Give the method the same number.
    variance : float, default 1
        The variance of each variable.

    Returns
    -------
    knockkit.Gaussian
        A sampler that knows the mean, zero, and the covariance, ``variance * ar1(p, rho)``.

    See Also
    --------
    ar1_rows : Draw the rows.
    ren_barber_sampler : The sampler of Ren and Barber's simulations.

    References
    ----------
    - Candes, E., Fan, Y., Janson, L. and Lv, J. (2018). Panning for gold: 'model-X' knockoffs for
      high dimensional controlled variable selection. Journal of the Royal Statistical Society B
      80:551-577. Section 3.1.1.
    - Gimenez, J. R. and Zou, J. (2019). Improving the stability of the knockoff procedure: multiple
      simultaneous knockoffs and entropy maximization. Proceedings of Machine Learning Research
      89:2184-2192. Section 3.2.

    Examples
    --------
    >>> import numpy as np
    >>> from knockkit.studies import designs
    >>> X = designs.ar1_rows(np.random.default_rng(0), n=100, p=5, rho=0.5)
    >>> sampler = designs.ar1_sampler(p=5, rho=0.5, copies=2)
    >>> sampler.fit(X, copies=2).sample(rng=1).shape
    (2, 100, 5)
    """
    if rho == 0:
        blocks = [variance * np.eye(min(64, p - start)) for start in range(0, p, 64)]
        return Gaussian(blocks, np.zeros(p), np.ones(p))
    s = solve_diagonal(ar1(p, rho), diagonal, copies)
    return Gaussian(variance * ar1(p, rho), np.zeros(p), s)


def sparse_effects(rng: np.random.Generator, p: int, signals: int, size: float) -> Floats:
    """Draw coefficients of one size, with random signs, for randomly chosen variables.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    p : int
        The number of variables.
    signals : int
        The number of coefficients that are not zero.
    size : float
        The absolute value of each of these.

    Returns
    -------
    ndarray of shape (p,)
        The coefficients.

    See Also
    --------
    respond : Simulate a response from the coefficients.

    Examples
    --------
    >>> import numpy as np
    >>> from knockkit.studies import designs
    >>> beta = designs.sparse_effects(np.random.default_rng(0), p=5, signals=2, size=0.3)
    >>> np.sort(np.abs(beta))
    array([0. , 0. , 0. , 0.3, 0.3])
    """
    beta = np.zeros(p)
    beta[rng.choice(p, signals, replace=False)] = size * rng.choice([-1, 1], signals)
    return beta


def respond(rng: np.random.Generator, X: Floats, beta: Floats, logistic: bool = False) -> Simulated:
    """Simulate a linear or a logistic response for a given table.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    X : ndarray of shape (n, p)
        The variables, simulated or real. They are used as they are, without standardizing.
    beta : ndarray of shape (p,)
        The true coefficients.
    logistic : bool, default False
        Whether the response is binary.

    Returns
    -------
    Simulated
        The table, the response and the true coefficients.

    See Also
    --------
    sparse_effects : Draw the coefficients.
    knockkit.rehearse : Measure a method on a table by simulating many responses.

    Notes
    -----
    Neither model has an intercept. For a row x::

        linear:    y = x'beta + standard normal noise
        logistic:  P(y = 1) = 1 / (1 + exp(-x'beta))

    Examples
    --------
    >>> import numpy as np
    >>> from knockkit.studies import designs
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((50, 3))
    >>> data = designs.respond(rng, X, np.array([1.0, 0, 0]), logistic=True)
    >>> np.unique(data.y), data.signals
    (array([0., 1.]), array([ True, False, False]))
    """
    mean = X[:, beta != 0] @ beta[beta != 0]
    y = rng.random(len(X)) < expit(mean) if logistic else mean + rng.standard_normal(len(X))
    return Simulated(X, y.astype(float), beta)


def candes(
    rng: np.random.Generator,
    *,
    n: int,
    p: int,
    signals: int,
    amplitude: float,
    rho: float = 0,
    logistic: bool = False,
) -> Simulated:
    """Draw a data set as in the simulations of Candes et al. (2018).

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    n, p : int
        The numbers of rows and of variables.
    signals : int
        The number of variables that matter. Their places and signs are random.
    amplitude : float
        The size of their coefficients, on the paper's scale.
    rho : float, default 0
        The correlation of neighbouring variables. The rows are Gaussian and AR(1).
    logistic : bool, default False
        Whether the response is logistic. Otherwise it is linear, with standard normal noise.

    Returns
    -------
    Simulated
        The table, the response and the true coefficients.

    See Also
    --------
    ar1_sampler : Exact knockoffs for this design.
    nguyen : The design of Nguyen et al.
    ren_barber : The design of Ren and Barber.

    Notes
    -----
    The paper's variables have the variance 1/n, and these have the variance 1. The coefficients are
    ``amplitude / sqrt(n)`` to make up for it, so an amplitude means what it does in the paper.

    References
    ----------
    - Candes, E., Fan, Y., Janson, L. and Lv, J. (2018). Panning for gold: 'model-X' knockoffs for
      high dimensional controlled variable selection. Journal of the Royal Statistical Society B
      80:551-577. Section 5.

    Examples
    --------
    >>> import numpy as np
    >>> from knockkit.studies import designs
    >>> data = designs.candes(np.random.default_rng(0), n=100, p=20, signals=3, amplitude=3.5)
    >>> np.abs(data.beta[data.signals])
    array([0.35, 0.35, 0.35])
    """
    X = ar1_rows(rng, n, p, rho)
    return respond(rng, X, sparse_effects(rng, p, signals, amplitude / np.sqrt(n)), logistic)


def nguyen(
    rng: np.random.Generator,
    *,
    n: int = 500,
    p: int = 1000,
    rho: float = 0.5,
    sparsity: float = 0.06,
    snr: float = 3,
) -> Simulated:
    """Draw a data set as in the simulations of Nguyen et al. (2020).

    The defaults are the paper's.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    n : int, default 500
        The number of rows.
    p : int, default 1000
        The number of variables.
    rho : float, default 0.5
        The correlation of neighbouring variables. The rows are Gaussian and AR(1).
    sparsity : float, default 0.06
        The share of the variables that matter. Their places are random, and their coefficients are
        1.
    snr : float, default 3
        The signal-to-noise ratio, as a ratio of norms and not of variances.

    Returns
    -------
    Simulated
        The table, the response and the true coefficients.

    See Also
    --------
    ar1_sampler : Exact knockoffs for this design.
    candes : The design of Candes et al.
    ren_barber : The design of Ren and Barber.

    Notes
    -----
    With a standard normal vector e::

        y = X beta + sigma e,    sigma = ||X beta|| / (snr ||e||)

    References
    ----------
    - Nguyen, T.-B., Chevalier, J.-A., Thirion, B. and Arlot, S. (2020). Aggregation of multiple
      knockoffs. Proceedings of Machine Learning Research 119:7283-7293. Section 5.1.

    Examples
    --------
    >>> import numpy as np
    >>> from knockkit.studies import designs
    >>> data = designs.nguyen(np.random.default_rng(0), n=50, p=100)
    >>> mean = data.X @ data.beta
    >>> print(data.signals.sum(), round(np.linalg.norm(mean) / np.linalg.norm(data.y - mean), 6))
    6 3.0
    """
    X = ar1_rows(rng, n, p, rho)
    beta = np.abs(sparse_effects(rng, p, round(sparsity * p), 1))
    mean, noise = X @ beta, rng.standard_normal(n)
    return Simulated(X, mean + noise * np.linalg.norm(mean) / (snr * np.linalg.norm(noise)), beta)


def ren_barber(
    rng: np.random.Generator,
    *,
    amplitude: float,
    n: int = 1000,
    p: int = 800,
    signals: int = 80,
    rho: float = 0.5,
    logistic: bool = False,
    deviations: Floats | None = None,
) -> Simulated:
    """Draw a data set as in the simulations of Ren and Barber (2024).

    The signals are evenly spaced, and their signs alternate. The defaults give the paper's linear
    design. Its logistic design has ``p=600`` and ``signals=50``.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    amplitude : float
        The mean size of the signals, before the division by sqrt(n).
    n : int, default 1000
        The number of rows.
    p : int, default 800
        The number of variables.
    signals : int, default 80
        The number of variables that matter.
    rho : float, default 0.5
        The correlation of neighbouring variables. The rows are Gaussian and AR(1).
    logistic : bool, default False
        Whether the response is logistic. Otherwise it is linear, with standard normal noise.
    deviations : ndarray, optional
        Each signal's size minus the amplitude. The first `signals` values are used. The authors'
        values are the column "deviation" of ``load_published("ren_barber_coefficients")``. By
        default they are standard normal and drawn anew for each data set, whereas the paper draws
        them once.

    Returns
    -------
    Simulated
        The table, the response and the true coefficients.

    See Also
    --------
    ren_barber_sampler : The knockoffs that the authors used.
    knockkit.datasets.load_published : The authors' deviations and results.

    Notes
    -----
    Counting from 1, signal k is the variable ``k * (p // signals)``, and its coefficient is::

        (-1)^(k - 1) (amplitude + deviation_k) / sqrt(n)

    References
    ----------
    - Ren, Z. and Barber, R. F. (2024). Derandomised knockoffs: leveraging e-values for false
      discovery rate control. Journal of the Royal Statistical Society B 86:122-154. Section 4.

    Examples
    --------
    >>> import numpy as np
    >>> from knockkit.studies import designs
    >>> rng, fixed = np.random.default_rng(0), np.array([1, -1])
    >>> designs.ren_barber(rng, amplitude=5, n=4, p=4, signals=2, deviations=fixed).beta
    array([ 0.,  3.,  0., -2.])
    """
    if deviations is not None and len(deviations) < signals:
        raise ValueError(
            f"deviations needs a value for each of the {signals} signals; got {len(deviations)}. "
            "Use fewer signals, or leave it out to have the sizes drawn."
        )
    sizes = (
        rng.normal(amplitude, 1, signals)
        if deviations is None
        else amplitude + np.asarray(deviations)[:signals]
    )
    beta = np.zeros(p)
    places = p // signals * np.arange(1, signals + 1) - 1
    beta[places] = (-1) ** np.arange(signals) * sizes / np.sqrt(n)
    return respond(rng, ar1_rows(rng, n, p, rho), beta, logistic)


@lru_cache(maxsize=4)
def ren_barber_sampler(p: int) -> Gaussian:
    """Make the sampler of exact knockoffs that Ren and Barber's scripts use.

    It suits `ren_barber` at ``rho=0.5``. Its diagonal s comes from the approximate semidefinite
    program (ASDP).

    Parameters
    ----------
    p : int
        The number of variables.

    Returns
    -------
    knockkit.Gaussian
        A sampler of one knockoff copy that knows the mean, zero, and the covariance,
        ``ar1(p, 0.5)``.

    See Also
    --------
    ren_barber : Draw the data.
    ar1_sampler : Exact knockoffs with another correlation or diagonal.

    Notes
    -----
    For up to 500 variables the ASDP is the plain semidefinite program, whose s is larger than at
    the paper's sizes. So that a small table behaves like the paper's, a table with p < 600 gets the
    first p entries of the s for 600 variables. These are feasible for it too.

    References
    ----------
    - Ren, Z. and Barber, R. F. (2024). Derandomised knockoffs: leveraging e-values for false
      discovery rate control. Journal of the Royal Statistical Society B 86:122-154. Section 4.
    - Candes, E., Fan, Y., Janson, L. and Lv, J. (2018). Panning for gold: 'model-X' knockoffs for
      high dimensional controlled variable selection. Journal of the Royal Statistical Society B
      80:551-577. Section 3.4.2.

    Examples
    --------
    >>> from knockkit.studies import designs
    >>> designs.ren_barber_sampler(3).diagonal.round(2)
    array([0.78, 0.52, 0.52])
    """
    return Gaussian(ar1(p, 0.5), np.zeros(p), solve_diagonal(ar1(max(p, 600), 0.5), "asdp")[:p])
