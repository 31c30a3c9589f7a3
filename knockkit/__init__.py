"""Knockoffs: find the variables that matter, with a bound on the share of false discoveries."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from knockkit import aliases

# These are loaded on first use, so a program pays only for the libraries that it needs.
if TYPE_CHECKING:
    from knockkit.api.checking import check_knockoffs
    from knockkit.api.clustering import cluster_columns
    from knockkit.api.environments import select_across
    from knockkit.api.pipeline import select
    from knockkit.api.regions import select_regions
    from knockkit.api.rehearsal import rehearse
    from knockkit.api.selector import KnockoffSelector
    from knockkit.api.summaries import select_from_summaries
    from knockkit.formulas.evidence import (
        intermediate_pvalues,
        knockoff_evalues,
        knockoff_threshold,
    )
    from knockkit.formulas.fdp import fdp_bound
    from knockkit.formulas.stepup import bh, by, e_bh
    from knockkit.formulas.variability import conditional_variability, marginal_variability
    from knockkit.methods.adaptive import Adaptive
    from knockkit.methods.calibrated import Calibrated
    from knockkit.methods.conditional_randomization import ConditionalRandomization
    from knockkit.methods.derandomized import Derandomized
    from knockkit.methods.fixed_x import FixedX
    from knockkit.methods.knockoff_filter import KnockoffFilter
    from knockkit.methods.per_family import PerFamily
    from knockkit.methods.quantile_aggregation import QuantileAggregation
    from knockkit.methods.weighted import Weighted
    from knockkit.models.wen_stephens import WenStephens
    from knockkit.results.selection import Selection
    from knockkit.samplers.diagonals import diagonal
    from knockkit.samplers.gaussian import Gaussian
    from knockkit.samplers.hidden_markov import HiddenMarkov
    from knockkit.samplers.markov import MarkovChain
    from knockkit.samplers.recycled import Recycled
    from knockkit.samplers.sequential import Sequential
    from knockkit.scores.lasso import Lasso
    from knockkit.scores.posterior import PosteriorInclusion
    from knockkit.scores.signed_max import LassoSignedMax

__version__ = "0.1.0"

_HOMES = {
    "Adaptive": "methods.adaptive",
    "Calibrated": "methods.calibrated",
    "ConditionalRandomization": "methods.conditional_randomization",
    "Derandomized": "methods.derandomized",
    "FixedX": "methods.fixed_x",
    "Gaussian": "samplers.gaussian",
    "HiddenMarkov": "samplers.hidden_markov",
    "KnockoffFilter": "methods.knockoff_filter",
    "KnockoffSelector": "api.selector",
    "Lasso": "scores.lasso",
    "LassoSignedMax": "scores.signed_max",
    "MarkovChain": "samplers.markov",
    "PerFamily": "methods.per_family",
    "PosteriorInclusion": "scores.posterior",
    "QuantileAggregation": "methods.quantile_aggregation",
    "Recycled": "samplers.recycled",
    "Selection": "results.selection",
    "Sequential": "samplers.sequential",
    "Weighted": "methods.weighted",
    "WenStephens": "models.wen_stephens",
    "bh": "formulas.stepup",
    "by": "formulas.stepup",
    "check_knockoffs": "api.checking",
    "cluster_columns": "api.clustering",
    "conditional_variability": "formulas.variability",
    "diagonal": "samplers.diagonals",
    "e_bh": "formulas.stepup",
    "fdp_bound": "formulas.fdp",
    "intermediate_pvalues": "formulas.evidence",
    "knockoff_evalues": "formulas.evidence",
    "knockoff_threshold": "formulas.evidence",
    "marginal_variability": "formulas.variability",
    "rehearse": "api.rehearsal",
    "select": "api.pipeline",
    "select_across": "api.environments",
    "select_from_summaries": "api.summaries",
    "select_regions": "api.regions",
}
__all__ = list(_HOMES)

aliases.install()


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"knockkit.{_HOMES[name]}"), name)
    if name.isidentifier() and not name.startswith("_") and find_spec(f"knockkit.{name}"):
        return import_module(f"knockkit.{name}")
    raise AttributeError(f"module 'knockkit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
