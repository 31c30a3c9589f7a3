"""The Markov chain sampler, which checks or estimates the chain's states and probabilities."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from knockkit.base.arrays import Codes, Floats
from knockkit.base.checks import as_floats, as_vector, check_count, counted, listing
from knockkit.design import check_table
from knockkit.models.markov import estimate_chain, long_memory
from knockkit.samplers.base import Sampler
from knockkit.samplers.markov_draws import FittedMarkovChain

MOST_STATES = 32
ASSUMPTION = "the rows of X are independent and each is a Markov chain along the columns with the "
CAVEAT = (
    "Those probabilities were estimated from X (smoothed counts of neighbouring columns), "
    "so the bound is approximate here: nothing is proved for an estimate."
)


@dataclass(frozen=True, eq=False)
class MarkovChain(Sampler):
    r"""Knockoffs for discrete columns that form a Markov chain from left to right.

    They are exact for a chain with known probabilities, and a draw takes time linear in n, p and
    the number of copies. The order of the columns matters, so put genotypes in their order on the
    genome. Real genotypes depend on more than one neighbour, and the result has a note where X
    clearly shows that.

    Parameters
    ----------
    initial : array_like of shape (K,), optional
        The known probability of each of the K states in the first column.
    transitions : array_like of shape (K, K) or (p - 1, K, K), optional
        A known matrix whose row u is the law of a column that follows the state u, or one such
        matrix for each step. By default these and `initial` are estimated from X, step by step,
        with one pseudo-observation added to each state's counts.
    states : array_like of shape (K,), optional
        The value in X of each state. With known probabilities the default is 0, ..., K - 1.
        Otherwise each column's states are the values that it takes. There may be at most 32 of
        them, and no more than a third of the number of rows.

    See Also
    --------
    HiddenMarkov : A model that suits real genotypes better.
    Gaussian : Matches correlations at any distance.

    Notes
    -----
    From left to right, the copies of each variable are drawn independently from

    .. math:: \mathcal{L}(X_j \mid X_{-j}, \tilde X_1, \dots, \tilde X_{j-1}),

    its law given the other variables and all earlier copies. For a chain that law has a closed
    form, which the module `knockkit.samplers.markov_draws` gives. The
    lecture `constructing_knockoffs` checks it by exact enumeration.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Algorithm 1.
    - Gimenez and Zou (2019). Improving the stability of the knockoff procedure: multiple
      simultaneous knockoffs and entropy maximization. Algorithm 2.
    - Sesia, Sabatti and Candes (2019). Gene hunting with hidden Markov model knockoffs.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).binomial(2, 0.4, (100, 4))
    >>> knockoffs = kk.MarkovChain().fit(X, copies=3).sample(rng=0)
    >>> knockoffs.shape, np.unique(knockoffs)
    ((3, 100, 4), array([0., 1., 2.]))

    To select with it, pass `sampler=kk.MarkovChain()` to `select`.
    """

    initial: ArrayLike | None = None
    transitions: ArrayLike | None = None
    states: ArrayLike | None = None

    def __post_init__(self) -> None:
        if (self.initial is None) != (self.transitions is None):
            raise ValueError(
                "Give both initial and transitions, or neither to have them estimated from X."
            )

    def fit(self, X: Any, copies: int = 1) -> FittedMarkovChain:
        """Match the table to the chain's states, and estimate any unknown probabilities.

        Parameters
        ----------
        X : array_like or DataFrame of shape (n, p)
            The table of numbers to make knockoffs of, with no missing values.
        copies : int, default 1
            The number of knockoff copies of each variable in one draw.

        Returns
        -------
        FittedMarkovChain
            An object whose `sample` draws knockoffs.
        """
        check_count("copies", copies)
        X, names = check_table(X)
        p = len(names)
        if self.initial is None or self.transitions is None:
            states = _own_states(X, names) if self.states is None else (_states(self.states),) * p
            codes = _encode(X, states, names)
            initial, transitions = estimate_chain(codes, [len(values) for values in states])
            assumption, caveat = ASSUMPTION + "probabilities used", CAVEAT
        else:
            initial, transitions = _known_chain(self.initial, self.transitions, p)
            states = (_states(self.states, len(initial)),) * p
            codes = _encode(X, states, names)
            _check_possible(codes, states[0], initial, transitions, names)
            assumption, caveat = ASSUMPTION + "probabilities given", ""
        notes = _not_a_chain(names[long_memory(codes)])
        return FittedMarkovChain(
            codes, states, initial, transitions, copies, assumption, caveat, notes
        )


def _known_chain(
    initial: ArrayLike, transitions: ArrayLike, p: int
) -> tuple[Floats, tuple[Floats, ...]]:
    start, Q = as_vector("initial", initial), as_floats("transitions", transitions)
    K = len(start)
    if Q.shape not in ((K, K), (p - 1, K, K)):
        raise ValueError(
            f"transitions must be {K} x {K}, as initial has {counted(K, 'state')}, or {p - 1} x "
            f"{K} x {K} for the steps between X's {p} columns; got the shape {Q.shape}."
        )
    start, Q = _as_laws("initial", start), _as_laws("transitions", Q)
    return start, tuple(np.broadcast_to(Q, (p - 1, K, K)))


def _as_laws(name: str, laws: Floats) -> Floats:
    totals = laws.sum(axis=-1)
    wrong = ~((laws >= 0).all(axis=-1) & (np.abs(totals - 1) <= 1e-6))
    if wrong.any():
        place = tuple(np.argwhere(wrong)[0].tolist())
        raise ValueError(
            f"{name}{list(place) or ''} must hold probabilities that are at least 0 and sum to 1; "
            f"got {listing(laws[place].tolist())}."
            + (" Each row is the law of the next column." if place else "")
        )
    return laws / totals[..., None]


def _states(given: ArrayLike | None, count: int | None = None) -> Floats:
    states = np.arange(float(count or 0)) if given is None else as_vector("states", given).copy()
    if not np.isfinite(states).all() or len(np.unique(states)) < max(len(states), 2):
        raise ValueError(
            f"states must be two or more distinct finite numbers; got [{listing(states.tolist())}]."
        )
    if count not in (None, len(states)):
        raise ValueError(
            f"states must give a value for each of the {count} in initial; got {len(states)}."
        )
    return states


def _own_states(X: Floats, names: pd.Index) -> tuple[Floats, ...]:
    states = tuple(np.unique(column).astype(float) for column in X.T)
    most = min(MOST_STATES, len(X) // 3)
    if (many := np.array([len(values) > most for values in states])).any():
        raise ValueError(
            f"MarkovChain needs discrete columns, but X has more than {most} distinct values in "
            f"{listing(names[many])}. Use Gaussian() for continuous columns, round imputed "
            "genotypes, or name the values with states=[...] if there truly are so many."
        )
    return states


def _encode(X: Floats, states: tuple[Floats, ...], names: pd.Index) -> Codes:
    """The place of each cell's value among its column's states, as p x n."""
    codes = np.empty(X.shape[::-1], dtype=np.min_scalar_type(max(map(len, states))))
    for j, (column, values) in enumerate(zip(X.T, states, strict=True)):
        matches = column == values.astype(X.dtype)[:, None]
        if (unknown := ~matches.any(axis=0)).any():
            row = unknown.argmax()
            raise ValueError(
                f"X holds {column[row]} in column {listing(names[[j]])} (row {row}, counting from "
                f"0), which is none of the states {listing(values.tolist())}. Name X's values "
                "with states=[...], or use Gaussian() for continuous columns."
            )
        codes[j] = matches.argmax(axis=0)
    return codes


def _check_possible(
    codes: Codes, states: Floats, initial: Floats, transitions: tuple[Floats, ...], names: pd.Index
) -> None:
    steps = (Q[u, v] == 0 for Q, (u, v) in zip(transitions, pairwise(codes), strict=True))
    impossible = np.array([initial[codes[0]] == 0, *steps])
    if (rows := np.flatnonzero(impossible.any(axis=0))).size:
        row, j = rows[0], impossible[:, rows[0]].argmax()
        after = f" after {states[codes[j - 1, row]]:g}" if j else ""
        raise ValueError(
            f"The probabilities given make {counted(len(rows), 'row')} of X impossible: row {row} "
            f"(counting from 0) has {states[codes[j, row]]:g}{after} in column "
            f"{listing(names[[j]])}. Correct X or that zero, or let MarkovChain() estimate them."
        )


def _not_a_chain(names: pd.Index) -> tuple[str, ...]:
    if names.empty:
        return ()
    return (
        f"X does not look like a Markov chain: the two neighbours of {listing(names)} stay "
        "correlated given the column between them, so false discoveries may exceed the bound. "
        "Check the order of the columns. Gaussian() matches correlations at any distance.",
    )
