"""The recipe of docs/trials.md: which variables modify the effect of a randomized treatment?

Run: python -m benchmarks.trials [prognostic] [curves] [scales]
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.special import expit

import knockkit as kk
from benchmarks.printing import Row, mean_and_error, run_named
from benchmarks.real_columns import read
from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.studies import designs

SEED, REPLICATES, LEVEL = 1, 100, 0.1
PATIENTS, VARIABLES = 500, 12
REAL_TABLES = ("nhefs", "College", "Boston", "cells")
# The effects of the six prognostic variables, for one standard deviation of each. The weak ones
# matter most here, since a model of y overlooks them.
PROGNOSTIC = np.array([0.7, 0.5, 0.3, 0.2, 0.15, 0.1])
# The treatment's mean effect, and what one standard deviation of a modifier adds to it.
TREATMENT, MODIFICATION = 0.5, 0.4

# Each makes y of the prognostic score, each patient's gain from the treatment, and a generator.
Outcome = Callable[[Floats, Floats, np.random.Generator], Floats]
OUTCOMES: dict[str, Outcome] = {
    "numeric": lambda score, gain, rng: rng.normal(score + gain),
    "binary": lambda score, gain, rng: 1.0 * (rng.logistic(2 * (score + gain)) > 0),
}
# In each of these the treatment has the same effect on all patients, but only on one scale.
SCALES: dict[str, Outcome] = {
    "binary; one odds ratio": OUTCOMES["binary"],
    "binary; one risk difference": lambda score, gain, rng: rng.binomial(
        1, 0.7 * expit(2 * score) + 0.6 * gain
    ),
    "binary; one risk ratio": lambda score, gain, rng: rng.binomial(
        1, expit(2 * score) * (1 - gain)
    ),
    "log-normal; one ratio of means": lambda score, gain, rng: rng.lognormal(
        (score + gain) / 2, 0.5
    ),
    "log-normal; one difference of means": lambda score, gain, rng: (
        rng.lognormal(score / 2, 0.5) + gain
    ),
}


@dataclass(frozen=True)
class Trial:
    baseline: pd.DataFrame
    treated: Floats
    chance: float
    y: Floats
    modifiers: Indices


def simulate(
    rng: np.random.Generator,
    outcome: Outcome,
    *,
    real: bool = False,
    curved: bool = False,
    chance: float = 0.5,
    modifiers: int = 0,
) -> Trial:
    """A trial with six prognostic variables, in which `chance` is that of being treated."""
    X = standardize(_real_columns(rng) if real else designs.ar1_rows(rng, PATIENTS, VARIABLES, 0.5))
    terms = X[:, rng.choice(VARIABLES, len(PROGNOSTIC), replace=False)]
    if curved:
        # The default's curves are in a column's ranks, so it can only approximate this parabola.
        terms = standardize((terms - 0.5) ** 2)
    score = terms @ (PROGNOSTIC * rng.choice([-1, 1], len(PROGNOSTIC)))
    chosen = rng.choice(VARIABLES, modifiers, replace=False)
    effect = TREATMENT + MODIFICATION * X[:, chosen] @ rng.choice([-1, 1], modifiers)
    treated = 1.0 * (rng.random(PATIENTS) < chance)
    baseline = pd.DataFrame(X).add_prefix("x")
    return Trial(baseline, treated, chance, outcome(score, treated * effect, rng), chosen)


def _real_columns(rng: np.random.Generator) -> Floats:
    """Rows and columns of one real table, all drawn at random."""
    X = _numbers(REAL_TABLES[rng.integers(len(REAL_TABLES))])
    X = X[rng.choice(len(X), PATIENTS, replace=False)]
    varied = np.flatnonzero(np.sum(X != np.median(X, axis=0), axis=0) >= 25)
    return X[:, rng.choice(varied, VARIABLES, replace=False)]


@cache
def _numbers(name: str) -> Floats:
    return read(name).frame.select_dtypes("number").to_numpy(float)


def _table(trial: Trial) -> tuple[pd.DataFrame, list[str]]:
    """The covariates followed by the products, and the names of the covariates."""
    centred = trial.baseline - trial.baseline.mean()
    products = centred.mul(trial.treated - trial.chance, axis=0).add_suffix(" x treated")
    covariates = trial.baseline.assign(treated=trial.treated)
    return covariates.join(products), list(covariates)


def recipe(trial: Trial) -> Indices:
    table, covariates = _table(trial)
    result = kk.select(table, trial.y, covariates=covariates, fdr=LEVEL, rng=0)
    return np.flatnonzero(table.columns[-VARIABLES:].isin(result.selected))


def least_squares(trial: Trial) -> Indices:
    """BH on the t tests of the products, with HC3 standard errors."""
    fit = sm.OLS(trial.y, sm.add_constant(_table(trial)[0].to_numpy())).fit(cov_type="HC3")
    return np.flatnonzero(kk.bh(fit.pvalues[-VARIABLES:], LEVEL))


METHODS = {"the recipe": recipe, "least squares": least_squares}


def false_shares(method: Callable[[Trial], Indices], trials: list[Trial]) -> tuple[Floats, Floats]:
    """Each trial's false discovery proportion, and its number of true discoveries."""
    found = [method(trial) for trial in trials]
    true = np.array([np.isin(f, t.modifiers).sum() for f, t in zip(found, trials, strict=True)])
    counts = np.array([len(one) for one in found])
    return (counts - true) / np.maximum(counts, 1), true


def prognostic() -> Iterator[Row]:
    settings = product((False, True), OUTCOMES, (False, True), (0.5, 0.75))
    results = []
    for number, (real, outcome, curved, chance) in enumerate(settings):
        rng = np.random.default_rng([SEED, 0, number])
        draw = partial(simulate, rng, OUTCOMES[outcome], real=real, curved=curved, chance=chance)
        without, _ = false_shares(recipe, [draw() for _ in range(REPLICATES)])
        with_two, true = false_shares(recipe, [draw(modifiers=2) for _ in range(REPLICATES)])
        results.append(np.array([without, with_two, true / 2]))
        yield {
            "columns": "real" if real else "simulated",
            "y": outcome,
            "prognosis": "curved" if curved else "linear",
            "treated": f"{chance:.0%}",
        } | _rates(results[-1])
    yield {"columns": "all", "y": "", "prognosis": "", "treated": ""} | _rates(np.hstack(results))


def _rates(results: Floats) -> Row:
    titles = ("no modifier: FDR", "two modifiers: FDR", "power")
    return dict(zip(titles, map(mean_and_error, results), strict=True))


def curves() -> Iterator[Row]:
    """A closer look at the hardest case: a numeric y that is curved in real columns."""
    rng = np.random.default_rng([SEED, 2])
    draw = partial(simulate, rng, OUTCOMES["numeric"], real=True, curved=True)
    without, with_two = (
        [draw(chance=chance, modifiers=count) for chance in (0.5, 0.75) * REPLICATES]
        for count in (0, 2)
    )
    for name, method in METHODS.items():
        shares, true = false_shares(method, with_two)
        results = np.array([false_shares(method, without)[0], shares, true / 2])
        yield {"method": name} | _rates(results)


def scales() -> Iterator[Row]:
    for number, (name, outcome) in enumerate(SCALES.items()):
        rng = np.random.default_rng([SEED, 1, number])
        trials = [simulate(rng, outcome) for _ in range(REPLICATES)]
        yield {"y; what all patients share": name} | {
            title: mean_and_error(false_shares(method, trials)[0])
            for title, method in METHODS.items()
        }


if __name__ == "__main__":
    run_named(prognostic, curves, scales)
