"""Knockoffs for columns of mixed types, each from a regression on all the rest."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, ndtri

from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.base.checks import check_count
from knockkit.base.seeds import Rng, as_seed, stream
from knockkit.cleaning import make_design
from knockkit.design.matrix import as_table
from knockkit.lasso.fit import fit_lasso
from knockkit.parallel import one_thread
from knockkit.samplers.base import FittedSampler, Sampler, stack_versions

FOLDS = 5
# A column with at most so many distinct values is drawn as a category.
FEW_VALUES = 3
MOST_COLUMNS = 2000
ASSUMPTION = (
    "the rows of X are independent and each variable's regression gives its true law, given the "
    "other variables and the earlier knockoffs"
)
CAVEAT = (
    "Those regressions were fitted to X, and need not belong to any joint law, so the bound is "
    "approximate: nothing is proved for sequential knockoffs."
)


@dataclass(frozen=True)
class Sequential(Sampler):
    r"""Approximate knockoffs for tables of numbers and categories (Kormaksson et al. 2021).

    The knockoffs take only values that the variable itself takes. A draw fits a lasso for each
    column, so the table may have at most 2,000 columns.

    See Also
    --------
    Gaussian : Much faster, but gives a 0/1 column values such as 0.37.
    check_knockoffs : Tests a sampler on your own table.

    Notes
    -----
    The variables are taken in a random order. The knockoffs of each are drawn from an estimate of

    .. math:: \mathcal{L}(X_j \mid X_{-j}, \tilde X_1, \dots, \tilde X_{j-1}),

    its law given all the other variables and the knockoffs made so far. The estimate is a
    cross-validated lasso: linear in normal scores for a number, and logistic for a category. With
    the true laws the knockoffs would be exact. Nothing is proved for the estimates, and
    docs/mixed.md has the measured error rates. The lecture `checking_knockoffs` tests this sampler.

    References
    ----------
    - Kormaksson et al. (2021), for sequential knockoffs of mixed columns.
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Algorithm 1.

    Examples
    --------
    >>> import pandas as pd
    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = pd.DataFrame({"dose": rng.random(90), "site": list("abc") * 30})
    >>> knockoffs = kk.Sequential().fit(X).sample(rng=0)[0]
    >>> np.unique(knockoffs[:, 1:])  # the indicators of the site
    array([0., 1.])

    To select with it, pass `sampler=kk.Sequential()` to `select`.
    """

    def fit(self, X: Any, copies: int = 1) -> "FittedSequential":
        """Encode the table as `select` does. The regressions are fitted anew in each draw.

        Parameters
        ----------
        X : array_like or DataFrame of shape (n, p)
            The table to make knockoffs of. A column of text becomes indicators.
        copies : int, default 1
            The number of knockoff copies of each variable in one draw.

        Returns
        -------
        FittedSequential
            An object whose `sample` draws knockoffs.
        """
        design = make_design(X, np.arange(float(len(as_table(X)))))
        table = pd.DataFrame(design.X, columns=design.columns, copy=False)
        return self.fit_groups(table, design.members, copies)

    def fit_groups(self, X: Any, members: list[Indices], copies: int) -> "FittedSequential":
        """Fit for groups. A run of mutually exclusive indicators in a group is one category."""
        check_count("copies", copies)
        table = as_table(X)
        if table.shape[1] > MOST_COLUMNS:
            raise ValueError(
                f"Sequential fits a lasso for each column in each draw, and takes {MOST_COLUMNS:,} "
                f"columns; X has {table.shape[1]:,}. Use Gaussian(), or HiddenMarkov() for SNPs."
            )
        values, groups = table.to_numpy(dtype=float), np.full(table.shape[1], -1)
        for number, columns in enumerate(members):
            groups[columns] = number
        return FittedSequential(values, table.columns, _variables(values, groups), copies)


def _variables(X: Floats, groups: Indices) -> list[Indices]:
    """Split the columns into variables: the indicators of one category stay together."""
    binary, starts = ((X == 0) | (X == 1)).all(axis=0), [0]
    for j in range(1, X.shape[1]):
        run = slice(starts[-1], j + 1)
        indicators = groups[j] == groups[j - 1] and binary[run].all()
        if not (indicators and X[:, run].sum(axis=1).max() < 2):
            starts.append(j)
    return np.split(np.arange(X.shape[1]), starts[1:])


@dataclass(frozen=True, eq=False)
class FittedSequential(FittedSampler):
    """Sequential knockoffs for one table, as `Sequential.fit` returns them.

    Attributes
    ----------
    columns : pandas.Index
        The names of the columns of a draw. A column of text has become indicators.
    variables : list of ndarray
        Each variable's positions among the `columns`.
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
    knockkit.Sequential : The construction and its assumptions.

    Examples
    --------
    >>> import pandas as pd
    >>> import knockkit as kk
    >>> X = pd.DataFrame({"dose": [1.0, 2.5, 4.0, 8.0, 9.5] * 18, "site": list("abc") * 30})
    >>> fitted = kk.Sequential().fit(X, copies=2)
    >>> fitted.columns.tolist(), fitted.sample(rng=0).shape
    (['dose', 'site=b', 'site=c'], (2, 90, 3))
    """

    X: Floats = field(repr=False)
    columns: pd.Index
    variables: list[Indices] = field(repr=False)
    copies: int
    assumption = ASSUMPTION
    caveat = CAVEAT
    notes = ()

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
            return self._draw(stream(as_seed(rng)))

    def stack(self, rng: np.random.Generator) -> Floats:
        return stack_versions(self.X, self._draw(rng))

    def _draw(self, rng: np.random.Generator) -> Floats:
        """Draw each variable's copies in turn. Later regressions see only their mean."""
        n, p = self.X.shape
        knockoffs, known = np.empty((self.copies, n, p)), np.zeros(2 * p, dtype=bool)
        predictors = np.empty((n, 2 * p), dtype=np.float32, order="F")
        predictors[:, :p], known[:p] = standardize(normal_scores(self.X, self.X)), True
        for number in rng.permutation(len(self.variables)):
            columns = self.variables[number]
            known[columns] = False
            Z, x = predictors[:, known], self.X[:, columns]
            values, codes = np.unique(x, axis=0, return_inverse=True)
            if len(columns) > 1 or len(values) <= FEW_VALUES:
                drawn = values[_draw_classes(Z, codes.ravel(), self.copies, rng)]
            else:
                drawn = _draw_numbers(Z, x[:, 0], self.copies, rng)[:, :, None]
            knockoffs[:, :, columns] = drawn
            scores = np.mean([normal_scores(copy, x) for copy in drawn], axis=0)
            predictors[:, p + columns] = standardize(scores)
            known[columns] = known[p + columns] = True
        return knockoffs


def normal_scores(values: Floats, X: Floats) -> Floats:
    """The normal quantile of each value's mid-rank in its column of X."""
    ranks = [
        np.searchsorted(ordered, column, "left") + np.searchsorted(ordered, column, "right")
        for column, ordered in zip(values.T, np.sort(X.T), strict=True)
    ]
    return ndtri(np.transpose(ranks) / (2 * len(X)))


def _draw_numbers(Z: Floats, x: Floats, copies: int, rng: np.random.Generator) -> Floats:
    """Draw normal scores from a linear fit, and replace them by x's values of equal rank."""
    score = normal_scores(x[:, None], x[:, None])[:, 0]
    mean, terms = _regress(Z, score, "linear", rng)
    spread = np.sqrt(np.sum((score - mean) ** 2) / max(len(x) - terms - 1, 1))
    drawn = mean + spread * rng.standard_normal((copies, len(x)))
    return np.sort(x)[drawn.argsort(axis=1).argsort(axis=1)]


def _draw_classes(Z: Floats, codes: Indices, copies: int, rng: np.random.Generator) -> Indices:
    """Draw classes by a chain of logistic fits, each of one class against all the rarer ones."""
    *earlier, last = np.argsort(-np.bincount(codes), kind="stable")
    drawn, left = np.full((copies, len(codes)), last), np.ones(len(codes), dtype=bool)
    for code in earlier:
        chance = expit(_regress(Z, 1.0 * (codes == code), "logistic", rng, left)[0])
        drawn[(drawn == last) & (rng.random(drawn.shape) < chance)] = code
        left &= codes != code
    return drawn


def _regress(
    Z: Floats, y: Floats, model: str, rng: np.random.Generator, rows: Any = slice(None)
) -> tuple[Floats, int]:
    """Every row's linear predictor from a fit to some rows, and its number of coefficients."""
    given, response = Z[rows], y[rows]
    mean = response.mean()
    too_few = model == "logistic" and min(response.sum(), np.sum(1 - response)) < FOLDS
    if too_few or not Z.shape[1]:
        return np.full(len(y), mean if model == "linear" else np.log(mean / (1 - mean))), 0
    centre = given.mean(axis=0)
    fit = fit_lasso(given - centre, response, None, FOLDS, model, rng)
    predictor = fit.intercept + (Z - centre) @ fit.coefficients
    return predictor, int(np.count_nonzero(fit.coefficients))
