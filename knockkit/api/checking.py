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

MOST_ROWS, MOST_COLUMNS = 10_000, 400


def check_knockoffs(
    X: Any, sampler: Sampler | SamplerFunction, *, groups: Any = None, rng: Rng = None
) -> KnockoffCheck:
    """Test whether one draw of knockoffs can change places with the originals unnoticed.

    Two classifiers try to notice two swaps: of all variables, and of every other one. They see at
    most 10,000 rows, and a run of 400 neighbouring columns, both taken at random. Knockoffs that
    are mere copies pass any such test, so they are reported as well. See docs/checks.md.

    Parameters
    ----------
    X, sampler, groups, rng
        As in `select`. A group's columns, and those that encode one text, are swapped together.

    Examples
    --------
    >>> X = np.random.default_rng(0).standard_normal((300, 4)).cumsum(axis=1)
    >>> def shuffled(X, copies, rng):
    ...     return [rng.permutation(X) for _ in range(copies)]
    >>> check_knockoffs(X, shuffled, rng=0).rejected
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
        stacked, choosing = fitted.stack(stream(seed, 0)), stream(seed, 1)
        likeness = [_correlation(*stacked[:, j]) for j in range(p)]
        first = choosing.integers(max(p - MOST_COLUMNS, 0) + 1)
        columns, rows = slice(first, first + MOST_COLUMNS), choosing.permutation(n)[:MOST_ROWS]
        versions = stacked[:, columns][:, :, rows].transpose(0, 2, 1).astype(float)
        versions -= versions.mean(axis=(0, 1))
        versions /= np.maximum(versions.std(axis=(0, 1)), 1e-12)

        numbers = pd.factorize(design.groups[columns])[0]
        swaps = {"all": numbers >= 0} | ({"every other": numbers % 2 == 1} if numbers.any() else {})
        tests = [
            (which, name, *swap_test(versions, swap, classifier, choosing))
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
    """0 where a knockoff is constant, as that of a very rare value can be."""
    a, b = a - a.mean(dtype=float), b - b.mean(dtype=float)
    return float(a @ b / (np.sqrt((a @ a) * (b @ b)) or 1))
