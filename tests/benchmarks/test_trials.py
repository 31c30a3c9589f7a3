"""The recipe of docs/trials.md finds effect modifiers, and passes over prognostic variables."""

import numpy as np

import knockkit as kk
from benchmarks import trials


def simulated(count, **settings):
    rng = np.random.default_rng(0)
    return [trials.simulate(rng, trials.OUTCOMES["numeric"], **settings) for _ in range(count)]


def is_within_the_level(shares):
    return shares.mean() <= trials.LEVEL + 3 * shares.std(ddof=1) / np.sqrt(len(shares))


def test_the_recipe_finds_modifiers_and_keeps_the_level():
    data = simulated(40, curved=True, chance=0.75, modifiers=2)
    shares, true = trials.false_shares(trials.recipe, data)
    assert is_within_the_level(shares)
    assert true.mean() / 2 > 0.35


def test_prognostic_variables_are_passed_over_where_plain_products_are_not():
    def naive(trial):
        products = trial.baseline.mul(trial.treated, axis=0)
        return np.flatnonzero(kk.select(products, trial.y, fdr=trials.LEVEL, rng=0).mask)

    data = simulated(20)
    assert is_within_the_level(trials.false_shares(trials.recipe, data)[0])
    assert not is_within_the_level(trials.false_shares(naive, data)[0])
