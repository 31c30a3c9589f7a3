"""A test of a sampler on a table, which needs no response."""

from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.seeds import Rng, as_seed, stream
from knockkit.cleaning import make_design
from knockkit.design.matrix import as_table
from knockkit.parallel import one_thread
from knockkit.parallel.progress import waiting
from knockkit.results.knockoff_check import KnockoffCheck
from knockkit.samplers.adapter import as_sampler, fit_to_design
from knockkit.samplers.base import Sampler, SamplerFunction
from knockkit.samplers.swap_test import CLASSIFIERS, swap_test

# The classifiers see at most so much of the table, which bounds their time.
MOST_ROWS, MOST_COLUMNS = 10_000, 400


def check_knockoffs(
    X: Any, sampler: Sampler | SamplerFunction, *, groups: Any = None, rng: Rng = None
) -> KnockoffCheck:
    r"""Test whether a sampler's knockoffs can be swapped with the originals unnoticed.

    Valid model-X knockoffs can be. The test needs no response, so it may guide the choice of a
    sampler.

    Parameters
    ----------
    X : array_like or DataFrame of shape (n, p)
        The table, as for `select`.
    sampler : sampler or callable
        A model-X sampler, as for `select`. One draw of one copy is tested.
    groups : array_like, dict or float, optional
        As in `select`. A group's columns are swapped together, and so are the indicators of a
        column of text.
    rng : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.

    Returns
    -------
    KnockoffCheck
        The `p_value`, whether exchangeability is `rejected`, and each column's correlation with its
        knockoff.

    See Also
    --------
    rehearse : Measures the error rate itself, on responses whose truth is known.

    Notes
    -----
    Knockoffs are exchangeable with their originals if, for every set S of variables,

    .. math:: (X, \tilde X)_{\mathrm{swap}(S)} \overset{d}{=} (X, \tilde X).

    Two classifiers try to notice two swaps: of all variables, and of every other one. They learn on
    half of the rows, and a sign-flip test on the other half gives each p-value. They see at most
    10,000 rows and 400 neighbouring columns, both taken at random.

    Knockoffs that equal their originals pass any such test and have no power, so the result reports
    those too. See docs/checks.md and the lecture `checking_knockoffs`.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Section 3.1.1.
    - Lopez-Paz and Oquab (2017), for classifiers as two-sample tests.

    Examples
    --------
    Shuffled rows are not valid knockoffs of correlated columns.

    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).standard_normal((300, 4)).cumsum(axis=1)
    >>> def shuffled(X, copies, rng):
    ...     return [rng.permutation(X) for _ in range(copies)]
    >>> kk.check_knockoffs(X, shuffled, rng=0).rejected
    True
    """
    seed = as_seed(rng)
    X, sampler = as_sampler(sampler).fill_gaps(X)
    design = make_design(X, np.arange(float(len(as_table(X)))), groups=groups)
    with waiting("Fitting the sampler"):
        fitted = fit_to_design(sampler, design, 1)
    if fitted.fixed_x:
        raise ValueError(
            "FixedX makes knockoffs that match inner products, and its rows are not meant to be "
            "exchangeable. Check a model-X sampler such as Gaussian()."
        )
    n, p = design.X.shape
    with one_thread(), waiting("Checking"):
        stacked, sampling = fitted.stack(stream(seed, 0)), stream(seed, 1)
        likeness = [_correlation(*stacked[:, j]) for j in range(p)]
        first = sampling.integers(max(p - MOST_COLUMNS, 0) + 1)
        columns, rows = slice(first, first + MOST_COLUMNS), sampling.permutation(n)[:MOST_ROWS]
        versions = stacked[:, columns][:, :, rows].transpose(0, 2, 1).astype(float)
        versions -= versions.mean(axis=(0, 1))
        versions /= np.maximum(versions.std(axis=(0, 1)), 1e-12)

        numbers = pd.factorize(design.groups[columns])[0]
        swaps = {"all": numbers >= 0}
        if numbers.any():
            swaps["every other"] = numbers % 2 == 1
        tests = [
            (which, name, *swap_test(versions, swap, classifier, sampling))
            for which, swap in swaps.items()
            for name, classifier in CLASSIFIERS.items()
        ]
        originals, knockoffs = versions
        pairs = np.nonzero(numbers[:, None] < numbers)
        correlations = {
            "originals": (originals.T @ originals)[pairs] / len(rows),
            "knockoffs": (knockoffs.T @ knockoffs)[pairs] / len(rows),
            "across": (originals.T @ knockoffs)[pairs] / len(rows),
        }
    return KnockoffCheck(
        tests=pd.DataFrame(tests, columns=["swap", "classifier", "accuracy", "p_value"]),
        likeness=pd.Series(likeness, design.columns, name="likeness"),
        correlations=pd.DataFrame(correlations),
        examined=design.columns[columns],
        seed=seed,
    )


def _correlation(a: np.ndarray, b: np.ndarray) -> float:
    """The correlation, or 0 if a column is constant, as the knockoff of a rare value can be."""
    a, b = a - a.mean(dtype=float), b - b.mean(dtype=float)
    return float(a @ b / (np.sqrt((a @ a) * (b @ b)) or 1))
