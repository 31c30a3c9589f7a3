"""Ren and Barber's two measures, against slow transcriptions and at their extremes."""

from itertools import permutations, product

import numpy as np
import pytest

from knockkit import conditional_variability, marginal_variability

both = pytest.mark.parametrize("measure", [marginal_variability, conditional_variability])
shapes = pytest.mark.parametrize("shape", [(2, 2, 3), (5, 3, 11), (3, 7, 6)])


def uneven(shape):
    rng = np.random.default_rng(0)
    return rng.random(shape) < rng.random((shape[0], 1, shape[2]))


def as_sets(selections):
    return [[set(np.flatnonzero(mask)) for mask in reruns] for reruns in selections]


def printed(lists, p):
    """The numerator and the denominator, as the paper writes them."""
    chances = [sum(j in chosen for chosen in lists) / len(lists) for j in range(p)]
    s = sum(map(len, lists)) / len(lists)
    return np.array([sum(chance * (1 - chance) for chance in chances), p * s / p * (1 - s / p)])


def by_pairs(pairs, p):
    """How many of one list another misses, and how many a random list of its size would miss."""
    return np.mean([[len(a - b), len(a) * (1 - len(b) / p)] for a, b in pairs], axis=0)


@shapes
def test_the_measures_are_the_printed_formulas(shape):
    selections, p = uneven(shape), shape[2]
    sets = as_sets(selections)
    top, bottom = printed([chosen for reruns in sets for chosen in reruns], p)
    assert marginal_variability(selections) == pytest.approx(top / bottom)
    top, bottom = sum(printed(reruns, p) for reruns in sets)
    assert conditional_variability(selections) == pytest.approx(top / bottom)


@shapes
def test_the_correction_compares_independent_runs_only(shape):
    selections, p = uneven(shape), shape[2]
    sets = as_sets(selections)
    top, bottom = by_pairs([pair for a, b in permutations(sets, 2) for pair in product(a, b)], p)
    assert marginal_variability(selections, corrected=True) == pytest.approx(top / bottom)
    top, bottom = sum(by_pairs(permutations(reruns, 2), p) for reruns in sets)
    assert conditional_variability(selections, corrected=True) == pytest.approx(top / bottom)


def test_two_reruns_give_the_true_value_once_corrected():
    # Every possible pair of reruns occurs as often as its chance says, so there is no noise.
    lists = np.array([[1, 1, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0], [1, 1, 1, 0]], dtype=bool)
    truth, pairs = conditional_variability(lists), list(product(lists, repeat=2))
    assert conditional_variability(pairs, corrected=True) == pytest.approx(truth)
    assert conditional_variability(pairs) < 0.6 * truth


@both
@pytest.mark.parametrize("corrected", [False, True])
def test_a_list_that_never_changes_scores_zero(measure, corrected):
    assert measure(np.tile([True, False, False], (4, 5, 1)), corrected=corrected) == 0


@both
def test_lists_that_favour_no_variable_score_one(measure):
    assert measure(np.eye(7, dtype=bool)) == pytest.approx(1)
    assert measure([[True] * 3, [False] * 3]) == pytest.approx(1)


def test_lists_that_the_data_settle_vary_marginally_only():
    selections = np.repeat(np.eye(5, dtype=bool)[:, None], 3, axis=1)
    assert marginal_variability(selections) == pytest.approx(1)
    assert conditional_variability(selections) == 0


@both
@pytest.mark.parametrize("value", [False, True])
@pytest.mark.parametrize("corrected", [False, True])
def test_with_nothing_to_choose_the_measure_is_undefined(measure, value, corrected):
    assert np.isnan(measure(np.full((3, 2, 4), value), corrected=corrected))


def test_a_table_means_one_rerun_or_one_data_set():
    table = uneven((1, 6, 9))[0]
    assert marginal_variability(table) == marginal_variability(table[:, None])
    assert conditional_variability(table) == conditional_variability(table[None])


@both
def test_order_and_complement_do_not_matter(measure):
    selections = uneven((4, 5, 9))
    assert measure(~selections[::-1, ::-1, ::-1]) == pytest.approx(measure(selections))


@both
@pytest.mark.parametrize(
    ("selections", "message"),
    [
        ([[0, 1], [1, 2]], "values of the type int"),
        ([["a"], ["a", "b"]], "unequal lengths"),
        ([True, False], r"the shape \(2,\)"),
        (np.empty((0, 2, 3), dtype=bool), r"the shape \(0, 2, 3\)"),
        ([[[True, False]]], "at least two"),
    ],
)
def test_bad_input_is_explained(measure, selections, message):
    with pytest.raises(ValueError, match=message):
        measure(selections)
