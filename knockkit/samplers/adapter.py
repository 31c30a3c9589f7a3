"""A user's function or duck-typed object as a `Sampler`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats
from knockkit.design import Design
from knockkit.design.matrix import read_only
from knockkit.samplers.base import FittedSampler, Sampler, SamplerFunction, stack_versions

HOOKS = ("default_statistic", "fit_groups", "most_copies", "check_analysis")


def as_sampler(given: Any) -> Sampler:
    if isinstance(given, type) or not (hasattr(given, "fit") or callable(given)):
        raise TypeError(
            "sampler must be an object such as Gaussian(), or a function (X, copies, rng) -> "
            f"knockoffs; got {given!r}."
        )
    return given if isinstance(given, Sampler) else _Adapted(given)


def fit_to_design(sampler: Any, design: Design, copies: int) -> FittedSampler:
    sampler, table = as_sampler(sampler), pd.DataFrame(design.X, columns=design.columns, copy=False)
    if design.is_plain:
        return as_fitted(sampler.fit(table, copies))
    return as_fitted(sampler.fit_groups(table, design.members, copies))


def as_fitted(given: Any) -> FittedSampler:
    return given if isinstance(given, FittedSampler) else _AdaptedFit(given)


class _Adapted(Sampler):
    def __init__(self, given: Any) -> None:
        self.given = given
        vars(self).update({hook: getattr(given, hook) for hook in HOOKS if hasattr(given, hook)})

    def fit(self, X: Any, copies: int = 1) -> FittedSampler:
        if hasattr(self.given, "fit"):
            return self.given.fit(X, copies)
        return _FittedFunction(self.given, read_only(X.to_numpy()), copies)

    @property
    def suits_any_analysis(self) -> bool:
        return "check_analysis" not in vars(self)

    @property
    def title(self) -> str:
        return getattr(self.given, "__name__", None) or f"a {type(self.given).__name__}"


class _AdaptedFit(FittedSampler):
    def __init__(self, given: Any) -> None:
        self.given, self.fixed_x = given, getattr(given, "fixed_x", False)
        self.assumption = getattr(given, "assumption", _FittedFunction.assumption)
        self.caveat, self.notes = getattr(given, "caveat", ""), getattr(given, "notes", ())

    def stack(self, rng: np.random.Generator) -> Floats:
        return self.given.stack(rng)


@dataclass(frozen=True)
class _FittedFunction(FittedSampler):
    function: SamplerFunction
    X: Floats
    copies: int
    assumption = "the rows are independent and your sampler draws valid knockoffs"
    caveat = ""
    notes = ()

    def stack(self, rng: np.random.Generator) -> Floats:
        knockoffs = np.array(self.function(self.X, self.copies, rng), dtype=float, ndmin=3)
        shape = (self.copies, *self.X.shape)
        if knockoffs.shape != shape:
            raise ValueError(
                f"sampler must return copies x n x p values, here {shape}; got {knockoffs.shape}."
            )
        if not np.isfinite(knockoffs).all():
            raise ValueError("sampler returned missing or infinite values; it must not.")
        return stack_versions(self.X, knockoffs)
