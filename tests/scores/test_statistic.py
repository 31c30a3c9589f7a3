import textwrap

import numpy as np
import pytest

import knockkit as kk
from knockkit.scores.statistic import HOW_TO_WRITE
from knockkit.studies import designs

DATA = designs.candes(np.random.default_rng(0), n=200, p=30, signals=12, amplitude=8)


def as_in_r(X, knockoffs, y):
    return np.abs(X.T @ y) - np.abs(knockoffs.T @ y)


class AsInKnockpy:
    def fit(self, X, Xk, y, groups=None):
        return as_in_r(X, Xk, y)


def statistics(statistic):
    method = kk.KnockoffFilter()
    return kk.select(DATA.X, DATA.y, method=method, statistic=statistic, rng=0).statistics


@pytest.mark.parametrize(
    "statistic",
    [as_in_r, AsInKnockpy(), lambda a, b, c: as_in_r(a, b, c), lambda Z, y, rng: np.ones(30)],
)
def test_a_statistic_that_takes_the_knockoffs_apart_is_told_how_to_be_written(statistic):
    with pytest.raises((TypeError, ValueError)) as caught:
        statistics(statistic)
    assert HOW_TO_WRITE in "".join([str(caught.value), *getattr(caught.value, "__notes__", [])])


def test_the_recipe_in_the_error_gives_the_same_w():
    names = {"np": np, "yours": as_in_r}
    exec(textwrap.dedent(HOW_TO_WRITE.split("\n\n")[1]), names)
    W = statistics(names["statistic"])
    assert W.any()
    np.testing.assert_allclose(W, statistics(lambda Z, y, rng: np.abs(Z.T @ y)))
