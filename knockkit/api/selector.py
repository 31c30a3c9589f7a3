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
    """Keep the columns that `select` finds. The parameters are its options.

    Rows are matched by position, as everywhere in scikit-learn.
    A DataFrame may hold text, and an array must hold numbers. `transform` passes the selected
    columns on as they came, with their text and their gaps. Covariates are never selected.

    Parameters
    ----------
    random_state
        A whole number gives the result of `select` with that `rng`. A numpy RandomState or
        Generator is advanced by each fit, and so is numpy's global state if this is None.

    Attributes
    ----------
    selection_
        The `Selection`, with its evidence, notes and guarantee.

    Examples
    --------
    >>> from sklearn.datasets import load_diabetes
    >>> X, y = load_diabetes(return_X_y=True, as_frame=True)
    >>> selector = KnockoffSelector(random_state=0).set_output(transform="pandas")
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
        """Run `select`. Sample weights are refused, with the reason."""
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
        """With `deep`, also the settings of a method, sampler or statistic, as `method__draws`."""
        params = super().get_params(deep)
        for name in PARTS if deep else ():
            params |= {f"{name}__{key}": value for key, value in _settings(params[name]).items()}
        return params

    def set_params(self, **params: Any) -> Self:
        """Those descriptions are immutable, so a new setting replaces one with a changed copy."""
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
        """The selected columns. Text or dates among the others do not change their type."""
        X = _unmasked(X)
        if isinstance(X, pd.DataFrame):
            mask = self.get_support()
            validate_data(self, X, skip_check_array=True, reset=False)
            stand_ins = np.where(mask, np.arange(len(mask)), mask.argmax())
            X = X.iloc[:, stand_ins].set_axis(X.columns, axis="columns")
        return super().transform(X)

    def inverse_transform(self, X: Any) -> Any:
        """Zeros in place of the columns that were not selected, even if that is all of them."""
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
    """A masked cell is a gap, and scikit-learn's checks would drop the mask."""
    if isinstance(data, np.ma.MaskedArray) and not data.dtype.names:
        gap = np.array(np.nan, dtype=np.float32 if data.dtype.kind in "biuf" else object)
        return np.where(data.mask, gap, data.data)
    return as_pandas(data)


def _by_position(values: Any, X: Any) -> Any:
    """scikit-learn pays no heed to an index, and its tools shuffle y beneath one."""
    labelled = isinstance(X, pd.DataFrame) and isinstance(values, pd.Series | pd.DataFrame)
    return values.set_axis(X.index) if labelled and len(values) == len(X) else values


def _as_rng(random_state: Any) -> Any:
    if isinstance(random_state, Integral | np.random.Generator):
        return random_state
    return int(check_random_state(random_state).randint(2**31 - 1))
