"""Drawing knockoffs of a discrete Markov chain, for any number of copies, in one sweep.

Step j draws the k copies of X_j independently from its law given the other originals and all
earlier copies (Candes et al. 2018, Algorithm 1; Gimenez and Zou 2019, Algorithm 2). Let Q_j lead
from variable j to j + 1, and x_j^0, ..., x_j^k be the original and its copies. That law is

    P(u) = f_j(u) Q_j(u, x_j+1) / N_j(x_j+1),     N_j(v) = sum over u of f_j(u) Q_j(u, v),

where f_j holds the factors of the joint law so far that tie X_j to its left. f_1 is the initial
law. X_j+1 = v then appears once in the chain's own step and once in each of the k draws, so

    f_j+1(v) = Q_j(x_j^0, v) Q_j(x_j^1, v) ... Q_j(x_j^k, v) / N_j(v)^k.

Products of k + 1 probabilities can underflow, so f is kept as a logarithm. Knockoffs of Markov
chains with one copy are due to Sesia, Sabatti and Candes (2019).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy.special import logsumexp

from knockkit.base.arrays import Codes, Floats
from knockkit.base.seeds import Rng, as_seed, stream
from knockkit.parallel import one_thread
from knockkit.samplers.base import FittedSampler

# Under this size a sum of probabilities may have lost terms to underflow.
TINY = 1e-250


@dataclass(frozen=True, eq=False)
class FittedMarkovChain(FittedSampler):
    """Knockoffs of a Markov chain for one table, as `MarkovChain.fit` returns them.

    Attributes
    ----------
    states : tuple of ndarray
        The values that each column can take.
    codes : ndarray of shape (p, n)
        The table, whose cell in row i and column j is `states[j][codes[j, i]]`.
    initial : ndarray
        The probability of each state of the first column.
    transitions : tuple of ndarray
        The p - 1 transition matrices. The j-th has a row for each of `states[j]`, and a column for
        each of `states[j + 1]`.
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
    knockkit.MarkovChain : The construction and its assumptions.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).binomial(1, 0.4, (100, 4))
    >>> fitted = kk.MarkovChain().fit(X)
    >>> fitted.transitions[0].shape, fitted.sample(rng=0).shape
    ((2, 2), (1, 100, 4))
    """

    codes: Codes = field(repr=False)
    states: tuple[Floats, ...] = field(repr=False)
    initial: Floats = field(repr=False)
    transitions: tuple[Floats, ...] = field(repr=False)
    copies: int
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
        knockoffs = np.empty((self.copies, *self.codes.shape))
        with one_thread():
            for j, versions in enumerate(self.sweep(partial(_draw, stream(as_seed(rng))))):
                knockoffs[:, j] = self.states[j][versions[1:]]
        return knockoffs.transpose(0, 2, 1)

    def stack(self, rng: np.random.Generator) -> Floats:
        stacked = np.empty((self.copies + 1, *self.codes.shape), dtype=np.float32)
        for j, versions in enumerate(self.sweep(partial(_draw, rng))):
            states = self.states[j]
            stacked[:, j] = ((states - states.mean()) / np.ptp(states))[versions]
        return stacked

    def sweep(self, choose: Callable[[Floats, int], Codes]) -> Iterator[Codes]:
        """Each variable's codes in turn, (copies + 1) x n, with the originals first.

        `choose(P, copies)` is given the step's law, as states x n, and returns copies x n codes.
        """
        log_f = np.repeat(_log(self.initial)[:, None], self.codes.shape[1], axis=1)
        for j, Q in enumerate(self.transitions):
            log_Q = _log(Q)
            P = _normalized(log_f + log_Q.take(self.codes[j + 1], axis=1))
            versions = np.vstack([self.codes[j], choose(P, self.copies)])
            yield versions
            log_f = _next_log_f(log_f, Q, log_Q, versions)
        yield np.vstack([self.codes[-1], choose(_normalized(log_f), self.copies)])


def _next_log_f(log_f: Floats, Q: Floats, log_Q: Floats, versions: Codes) -> Floats:
    """log f_j+1 from log f_j, both states x n, up to a constant for each row of the table."""
    # The power k can magnify a rounding error at every step. Summing in sorted order makes even
    # that error the same whichever version is the original, which exchangeability needs.
    log_product = np.zeros((Q.shape[1], versions.shape[1]))
    for codes in np.sort(versions, axis=0):
        log_product += log_Q.T.take(codes, axis=1)
    log_f = log_f - log_f.max(axis=0)
    N = Q.T @ np.exp(log_f)
    # N is 0 only where the product is too. There f stays 0, so any positive N will do.
    log_N = np.log(np.maximum(N, TINY))
    state, row = np.nonzero((N < TINY) & (log_product > -np.inf))
    if row.size:
        log_N[state, row] = logsumexp(log_f[:, row] + log_Q[:, state], axis=0)
    return log_product - (len(versions) - 1) * log_N


def _draw(rng: np.random.Generator, P: Floats, copies: int) -> Codes:
    """Invert each column's distribution function. A state with no chance is never drawn."""
    below = np.cumsum(P, axis=0)
    uniform = rng.random((copies, P.shape[1]))
    codes = np.zeros(uniform.shape, dtype=np.intp)
    for edge in below[:-1] / below[-1]:
        codes += uniform >= edge
    return codes


def _normalized(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max(axis=0))
    return weights / weights.sum(axis=0)


def _log(probabilities: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(probabilities)
