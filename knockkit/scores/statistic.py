"""One way to call any statistic: the lasso, a scikit-learn estimator or a plain function."""

from collections.abc import Callable
from inspect import signature
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats
from knockkit.base.checks import as_floats
from knockkit.scores.lasso import Lasso
from knockkit.scores.signed_max import LassoSignedMax
from knockkit.scores.single_effects import SingleEffects

Statistic = Callable[[Floats, Floats, np.random.Generator], ArrayLike] | Any

HOW_TO_WRITE = """\
A statistic here is a function (Z, y, rng) that returns one score for each column of Z, which \
holds the variables and their knockoffs side by side. If yours is (X, knockoffs, y) -> W, pass \
this in its place, with a method of one copy such as method=KnockoffFilter():

    def statistic(Z, y, rng):
        W = yours(*np.hsplit(Z, 2), y)
        return np.concatenate([np.maximum(W, 0), np.maximum(-W, 0)])"""


def check_statistic(statistic: Statistic) -> None:
    if isinstance(statistic, type) or not (callable(statistic) or hasattr(statistic, "fit")):
        raise TypeError(
            "statistic must be an object such as Lasso() or a scikit-learn estimator, or a "
            f"function (Z, y, rng) -> scores; got {statistic!r}."
        )
    if _takes_knockoffs_apart(statistic if callable(statistic) else statistic.fit):
        raise TypeError(f"This statistic takes the knockoffs apart from X. {HOW_TO_WRITE}")


def _takes_knockoffs_apart(function: Callable[..., Any]) -> bool:
    """Whether its arguments begin as (X, knockoffs, y) do in R's knockoff and in knockpy."""
    try:
        names = [name.lower() for name in signature(function).parameters]
    except (TypeError, ValueError):
        return False
    return names[2:3] == ["y"]


def score(
    statistic: Statistic, Z: Floats, y: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Each column's importance, and its signed effect (zero where the statistic has none)."""
    if isinstance(statistic, Lasso):
        coefficients = statistic.fit(Z, y, rng).coefficients
        return np.abs(coefficients), coefficients
    if isinstance(statistic, LassoSignedMax):
        signed = statistic.signed_scores(Z, y)
        return np.abs(signed), signed
    if isinstance(statistic, SingleEffects):
        signed = statistic.signed_scores(Z, y, rng)
        return np.abs(signed), signed
    if callable(statistic):
        try:
            scores, effects = statistic(Z, y.copy(), rng), None
        except (ValueError, TypeError, AttributeError, IndexError) as error:
            if not getattr(statistic, "__module__", "").startswith("knockkit."):
                error.add_note(HOW_TO_WRITE)
            raise
    else:
        scores, effects = _importances(fitted_clone(statistic, Z, y.copy(), rng))
    scores = as_floats("What statistic returns", scores)
    if scores.shape != (Z.shape[1],):
        raise ValueError(
            f"statistic must return one score for each of the {Z.shape[1]} columns that it is "
            f"given, originals and knockoffs alike; got the shape {scores.shape}. {HOW_TO_WRITE}"
        )
    if not np.isfinite(scores).all():
        raise ValueError("statistic returned missing or infinite scores; it must not.")
    return scores, np.zeros_like(scores) if effects is None else effects


def fitted_clone(estimator: Any, Z: Floats, y: Floats, rng: np.random.Generator) -> Any:
    """A fitted clone, seeded from `rng` wherever the user left a random_state open."""
    from sklearn.base import clone

    model = clone(estimator)
    for name, value in model.get_params().items():
        if name.rpartition("__")[2] == "random_state" and value is None:
            model.set_params(**{name: int(rng.integers(2**31))})
    model.fit(Z.astype(float), y)
    return model


def _check_columns_pass(pipeline: Any) -> None:
    """The last step's importances are the columns' only if each step keeps them in their places."""
    for _, step in pipeline.steps[:-1]:
        if hasattr(step, "get_feature_names_out") and hasattr(step, "n_features_in_"):
            given = getattr(step, "feature_names_in_", None)
            given = [f"x{j}" for j in range(step.n_features_in_)] if given is None else list(given)
            if [name.rpartition("__")[2] for name in step.get_feature_names_out()] != given:
                raise ValueError(
                    f"The statistic's step {type(step).__name__} mixes, moves or drops columns, so "
                    "the last step's importances are not theirs. Leave that step out, or wrap the "
                    "pipeline in a function (Z, y, rng) -> scores that maps them back."
                )


def _importances(model: Any) -> tuple[ArrayLike, Floats | None]:
    if hasattr(model, "best_estimator_"):
        return _importances(model.best_estimator_)
    if hasattr(model, "steps"):
        _check_columns_pass(model)
        return _importances(model.steps[-1][1])
    if hasattr(model, "coef_"):
        rows = np.atleast_2d(model.coef_)
        return np.linalg.norm(rows, axis=0), rows[0] if len(rows) == 1 else None
    if hasattr(model, "feature_importances_"):
        return model.feature_importances_, None
    raise TypeError(
        f"statistic {type(model).__name__} has neither coef_ nor feature_importances_ when "
        "fitted. Wrap it in a function (Z, y, rng) -> scores."
    )
