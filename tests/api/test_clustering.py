import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import connected_components

import knockkit as kk
from knockkit.studies.designs import ar1_rows

X = ar1_rows(np.random.default_rng(0), 50, 40, 0.6)


@pytest.mark.parametrize("cutoff", [0.3, 0.5, 0.7])
@pytest.mark.parametrize("blocks", [None, [*"aabb" * 9, *"aabc"]])
def test_clusters_are_the_components_of_the_graph_of_high_correlations(cutoff, blocks):
    labels = np.zeros(40) if blocks is None else np.array(blocks)
    joined = (np.abs(np.corrcoef(X.T)) >= cutoff) & (labels[:, None] == labels)
    expected = connected_components(joined)[1]
    assert kk.cluster_columns(X, cutoff, blocks=blocks).tolist() == expected.tolist()


def test_units_and_signs_do_not_matter_and_names_are_kept():
    table = pd.DataFrame(X * np.resize([-1e4, 1e-3], 40) + 7).add_prefix("x")
    clusters = kk.cluster_columns(table)
    assert clusters.index.equals(table.columns)
    assert clusters.tolist() == kk.cluster_columns(X).tolist()


def test_a_cutoff_of_one_finds_the_duplicates():
    assert kk.cluster_columns(np.hstack([X, -3 * X]), 1).tolist() == [*range(40)] * 2


def test_an_estimators_correlations_part_twins_that_are_far_apart():
    triplets = np.tile([[0, 0, 0], [1, 1, 1], [2, 2, 2]], (100, 1))
    clusters = kk.cluster_columns(triplets, covariance=kk.WenStephens([0, 0.1, 50]))
    assert clusters.tolist() == [0, 0, 1]


def test_blocks_need_no_square_matrix():
    wide = np.random.default_rng(0).standard_normal((20, 3000))
    tracemalloc.start()
    kk.cluster_columns(wide, blocks=np.arange(3000) // 100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3000**2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cutoff": 0}, "cutoff must"),
        ({"cutoff": 50}, "cutoff must"),
        ({"blocks": [1, 2]}, "each of X's 40 columns"),
        ({"covariance": np.eye(40)}, "estimator object"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        kk.cluster_columns(X, **options)
