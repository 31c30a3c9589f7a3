"""`select` as a scikit-learn feature selector."""

from dataclasses import fields, is_dataclass, replace
from numbers import Integral
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import Tags, check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from knockkit.api.pipeline import select
from knockkit.base.arrays import Mask
from knockkit.design import FEWEST_ROWS
from knockkit.design.frames import as_pandas

PARTS = ("method", "sampler", "statistic")


class KnockoffSelector(SelectorMixin, BaseEstimator):
    """A scikit-learn feature selector that keeps the columns which `select` finds.

    Rows are matched by position, as everywhere in scikit-learn. A DataFrame may hold text, and an
    array must hold numbers. `get_support`, `get_feature_names_out`, `fit_transform` and
    `set_output` work as for any selector. `select` describes each option in full.

    Parameters
    ----------
    fdr : float, default 0.1
        The bound on the false discovery rate, the expected share of false discoveries.
    method : method, optional
        The procedure that selects. The default is that of `select`.
    sampler : sampler or callable, optional
        What draws the knockoffs.
    statistic : statistic, estimator or callable, optional
        What scores the columns.
    groups : array_like, dict or float, optional
        Columns to select together.
    covariates : list, optional
        Columns that are adjusted for. They are never selected, so `transform` drops them.
    family : {"numeric", "classes", "count", "ordinal", "survival"}, optional
        The kind of response. By default it is guessed from y.
    units : array_like of shape (n,) or str, optional
        A label for each row, or a column's name. Rows with one label may depend on each other.
    categorical : list, optional
        Columns to read as labels.
    numeric : list, optional
        Columns to read as numbers.
    random_state : int, RandomState or Generator, optional
        A whole number gives the result of `select` with that `rng`. A RandomState or a Generator is
        advanced by each fit, and so is numpy's global state if this is None.
    n_jobs : int, optional
        The number of workers, or -1 for all cores. The result does not depend on it.
    progress : bool, optional
        Whether to show a progress bar. By default long work shows one.

    Attributes
    ----------
    selection_ : Selection
        The result of `select`, with its evidence, notes and guarantee.
    n_features_in_ : int
        The number of columns that `fit` saw.
    feature_names_in_ : ndarray of str
        Their names, if X was a DataFrame whose column names are all strings.

    See Also
    --------
    select : The same analysis as a function.

    Examples
    --------
    >>> from sklearn.datasets import load_diabetes
    >>> import knockkit as kk
    >>> X, y = load_diabetes(return_X_y=True, as_frame=True)
    >>> selector = kk.KnockoffSelector(random_state=0).set_output(transform="pandas")
    >>> selector.fit_transform(X[["age", "bmi", "bp", "s5"]], y).columns.tolist()
    ['bmi', 'bp', 's5']
    """

    def __init__(
        self,
        *,
        fdr: float = 0.1,
        method: Any = None,
        sampler: Any = None,
        statistic: Any = None,
        groups: Any = None,
        covariates: Any = None,
        family: str | None = None,
        units: Any = None,
        categorical: Any = None,
        numeric: Any = None,
        random_state: int | np.random.RandomState | np.random.Generator | None = None,
        n_jobs: int | None = None,
        progress: bool | None = None,
    ) -> None:
        self.fdr = fdr
        self.method = method
        self.sampler = sampler
        self.statistic = statistic
        self.groups = groups
        self.covariates = covariates
        self.family = family
        self.units = units
        self.categorical = categorical
        self.numeric = numeric
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.progress = progress

    def fit(self, X: Any, y: Any, **weights: Any) -> Self:
        """Run `select`, and keep its result as `selection_`.

        Parameters
        ----------
        X : array_like or DataFrame of shape (n, p)
            The table.
        y : array_like of shape (n,)
            The response.
        **weights : dict
            Not supported. Passing `sample_weight` or `weights` raises an error that gives the
            reason.

        Returns
        -------
        KnockoffSelector
            This selector, fitted.
        """
        if unknown := weights.keys() - {"sample_weight", "weights"}:
            raise TypeError(f"fit got an unexpected keyword argument {min(unknown)!r}.")
        if y is None:
            raise ValueError("KnockoffSelector requires y to be passed, but the target y is None.")
        X, y = _unmasked(X), _unmasked(y)
        if isinstance(X, pd.DataFrame):
            validate_data(self, X, skip_check_array=True)
        else:
            X = validate_data(self, X, ensure_all_finite=False, ensure_min_samples=FEWEST_ROWS)
        if not isinstance(y, pd.Series | pd.DataFrame | pd.Categorical | list):
            y = np.asarray(y)
        options = self.get_params(deep=False) | weights
        y, options["units"] = _by_position(y, X), _by_position(self.units, X)
        self.selection_ = select(X, y, rng=_as_rng(options.pop("random_state")), **options)
        return self

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Get this selector's parameters.

        Parameters
        ----------
        deep : bool, default True
            Whether to add the settings of the method, the sampler and the statistic, under names
            such as `method__draws`.

        Returns
        -------
        dict
            The value of each parameter, by name.
        """
        params = super().get_params(deep)
        for name in PARTS if deep else ():
            params |= {f"{name}__{key}": value for key, value in _settings(params[name]).items()}
        return params

    def set_params(self, **params: Any) -> Self:
        """Set this selector's parameters.

        Methods, samplers and statistics are immutable. So a setting such as `method__draws`
        replaces the method by a new one, and leaves the object that you passed as it was.

        Parameters
        ----------
        **params : dict
            The new values, under the names that `get_params` gives.

        Returns
        -------
        KnockoffSelector
            This selector.
        """
        for name in PARTS:
            part, prefix = params.get(name, getattr(self, name)), f"{name}__"
            keys = [key for key in params if key.startswith(prefix)]
            if keys and not hasattr(part, "set_params"):
                changes = {key.removeprefix(prefix): params.pop(key) for key in keys}
                if unknown := changes.keys() - _settings(part):
                    raise ValueError(
                        f"{name}={part!r} has no setting {min(unknown)!r}. Give a {name} that has "
                        "it, as in KnockoffSelector(method=Derandomized()) for method__draws."
                    )
                params[name] = replace(part, **changes)
        return super().set_params(**params)

    def transform(self, X: Any) -> Any:
        """Keep the selected columns, as they are, with their text and their missing values.

        Parameters
        ----------
        X : array_like or DataFrame of shape (n, p)
            A table with the columns that `fit` saw.

        Returns
        -------
        ndarray or DataFrame of shape (n, selected)
            The selected columns. Text or dates among the other columns do not change their type.
        """
        X = _unmasked(X)
        if isinstance(X, pd.DataFrame):
            mask = self.get_support()
            validate_data(self, X, skip_check_array=True, reset=False)
            # Fill the other columns with a selected one, so that they cannot affect the dtype.
            sources = np.where(mask, np.arange(len(mask)), mask.argmax())
            X = X.iloc[:, sources].set_axis(X.columns, axis="columns")
        return super().transform(X)

    def inverse_transform(self, X: Any) -> Any:
        """Put columns of zeros in the places of the columns that were not selected.

        Parameters
        ----------
        X : array_like of shape (n, selected)
            The selected columns. There may be none.

        Returns
        -------
        ndarray of shape (n, p)
            A table of the original width.
        """
        if not self.get_support().any() and np.shape(X)[1:] == (0,):
            return np.zeros((len(X), self.n_features_in_), dtype=np.asarray(X).dtype)
        return super().inverse_transform(X)

    def _get_support_mask(self) -> Mask:
        check_is_fitted(self, "selection_")
        return self.selection_.mask

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        tags.input_tags.allow_nan = self.sampler is None
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


def _settings(part: Any) -> dict[str, Any]:
    described = fields(part) if is_dataclass(part) else ()
    return {field.name: getattr(part, field.name) for field in described if field.init}


def _unmasked(data: Any) -> Any:
    """Turn masked cells into NaN, since scikit-learn's checks would drop the mask."""
    if isinstance(data, np.ma.MaskedArray) and not data.dtype.names:
        missing = np.array(np.nan, dtype=np.float32 if data.dtype.kind in "biuf" else object)
        return np.where(data.mask, missing, data.data)
    return as_pandas(data)


def _by_position(values: Any, X: Any) -> Any:
    """Give `values` the index of X, since scikit-learn matches rows by position alone."""
    labelled = isinstance(X, pd.DataFrame) and isinstance(values, pd.Series | pd.DataFrame)
    return values.set_axis(X.index) if labelled and len(values) == len(X) else values


def _as_rng(random_state: Any) -> Any:
    if isinstance(random_state, Integral | np.random.Generator):
        return random_state
    return int(check_random_state(random_state).randint(2**31 - 1))
