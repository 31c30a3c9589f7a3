import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import knockkit as kk
from knockkit.samplers.swap_test import products, sign_flip_pvalue, swap_test
from knockkit.studies.designs import ar1, ar1_rows

X = ar1_rows(np.random.default_rng(0), 500, 6, 0.6)
RIGHT = kk.Gaussian(ar1(6, 0.6), np.zeros(6))


def test_sign_flips_give_the_exact_signed_rank_test():
    rng = np.random.default_rng(0)
    d = rng.normal(0.3, 1, 20)
    exact = stats.wilcoxon(d, alternative="greater", method="exact").pvalue
    assert sign_flip_pvalue(d, rng) == pytest.approx(exact, abs=3 * (exact / 9999) ** 0.5)


def test_the_level_holds_for_a_classifier_that_overfits():
    rng = np.random.default_rng(0)
    pvalues = [
        swap_test(rng.standard_normal((2, 40, 25)), np.arange(25) % 2 == 0, products, rng)[1]
        for _ in range(150)
    ]
    assert np.mean(np.array(pvalues) <= 0.1) < 0.1 + 3 * (0.09 / 150) ** 0.5


def test_a_right_sampler_passes_and_shows_its_diagonal():
    check = kk.check_knockoffs(X, RIGHT, rng=0)
    assert not check.rejected and not check.copies and "No classifier" in repr(check)
    np.testing.assert_allclose(check.likeness, 1 - RIGHT.fit(X).s, atol=0.1)
    assert len(check.plot(Figure()).axes[0].lines[0].get_xdata()) == 15


@pytest.mark.parametrize(
    ("table", "sampler", "swap", "classifier"),
    [
        (X, kk.Gaussian(np.eye(6)), "all", "products"),
        (X, lambda X, copies, rng: [rng.permutation(X)], "every other", "products"),
        (1.0 * (X > 0), kk.Gaussian(), "all", "trees"),
    ],
)
def test_wrong_samplers_are_rejected(table, sampler, swap, classifier):
    check = kk.check_knockoffs(table, sampler, rng=0)
    pvalues = check.tests.set_index(["swap", "classifier"])["p_value"]
    assert check.rejected and pvalues[swap, classifier] < 0.001


def test_copies_pass_and_are_named():
    check = kk.check_knockoffs(X, lambda X, copies, rng: [X], rng=0)
    assert check.p_value == 1 and check.copies == [*range(6)] and "mere copies" in repr(check)


def test_a_group_is_swapped_whole():
    def by_halves(X, copies, rng):
        return [np.hstack([rng.permutation(X[:, :3]), rng.permutation(X[:, 3:])])]

    table = np.hstack([X[:250, :3], X[250:, :3]])
    assert not kk.check_knockoffs(table, by_halves, groups=[0, 0, 0, 1, 1, 1], rng=0).rejected
    assert kk.check_knockoffs(table, by_halves, rng=0).rejected


def test_fixed_x_is_refused():
    with pytest.raises(ValueError, match="model-X"):
        kk.check_knockoffs(X, kk.FixedX())
