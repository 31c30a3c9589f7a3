"""Whatever has names is matched by them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import knockkit as kk

NAMES = pd.Index([f"rs{j}" for j in range(12)])
BLOCKS = pd.Series(np.arange(12) // 6, NAMES)
SAME_BLOCK = np.equal.outer(BLOCKS.to_numpy(), BLOCKS.to_numpy())
R = pd.DataFrame(0.6 ** np.abs(np.subtract.outer(range(12), range(12))) * SAME_BLOCK, NAMES, NAMES)
X = pd.DataFrame(np.random.default_rng(0).multivariate_normal(np.zeros(12), R, 200), columns=NAMES)
Z = 7 * R.iloc[:, ::4].sum(axis=1)
SHUFFLED = NAMES[np.random.default_rng(0).permutation(12)]


def W(z=Z, correlation=R, n=3000, **options):
    method = kk.KnockoffFilter()
    found = kk.select_from_summaries(z, correlation, n=n, method=method, rng=0, **options)
    assert not any(note.severity for note in found.notes)
    return found.statistics


def test_blocks_of_summaries():
    assert_array_equal(W(blocks=BLOCKS[SHUFFLED].sort_values()), W(blocks=BLOCKS.to_numpy()))
    assert_array_equal(
        W(Z[SHUFFLED], blocks=BLOCKS), W(Z[SHUFFLED], blocks=BLOCKS[SHUFFLED].values)
    )
    assert_array_equal(W(Z.to_numpy(), blocks=BLOCKS[::-1]), W(blocks=BLOCKS))
    assert_array_equal(W(correlation=R.loc[SHUFFLED]), W())
    with pytest.raises(ValueError, match="blocks is matched by name, and has none for 'rs0'"):
        W(blocks=BLOCKS.rename({"rs0": "other"}))


@pytest.mark.parametrize(
    ("argument", "given"),
    [
        ("blocks", BLOCKS),
        ("mean", pd.Series(np.arange(12.0), NAMES)),
        ("diagonal", pd.Series(np.linspace(0.1, 0.4, 12), NAMES)),
    ],
)
def test_a_samplers_arguments(argument, given):
    def draw(value):
        return kk.Gaussian(**{argument: value}).fit(X).sample(rng=0)

    assert_array_equal(draw(given[SHUFFLED]), draw(given.to_numpy()))
    assert_array_equal(draw(given.reset_index(drop=True)), draw(given.to_numpy()))
    assert not np.array_equal(draw(given[SHUFFLED].to_numpy()), draw(given.to_numpy()))


def test_a_covariance_whole_or_in_blocks():
    first, second = (R.loc[some[::-1], some[::-1]] for some in (NAMES[:6], NAMES[6:]))
    s = kk.Gaussian(R.to_numpy()).fit(X.iloc[:, :12]).s
    for covariance in (R.loc[SHUFFLED, SHUFFLED[::-1]], [second, first]):
        np.testing.assert_allclose(kk.Gaussian(covariance).fit(X).s, s, atol=1e-3)
        np.testing.assert_allclose(
            kk.Gaussian(covariance).fit(X[SHUFFLED]).s, pd.Series(s, NAMES)[SHUFFLED], atol=1e-3
        )
    with pytest.raises(ValueError, match="no column for 'rs0'"):
        kk.Gaussian(R.rename(columns={"rs0": "other"})).fit(X)


def test_blocks_of_clusters():
    assert kk.cluster_columns(X, 0.01, blocks=BLOCKS[SHUFFLED]).tolist() == BLOCKS.tolist()


def test_what_summaries_say_of_odd_input():
    assert_array_equal(W(n=3000.0), W())
    gap = R.copy()
    gap.loc["rs7"] = gap["rs7"] = np.nan
    with pytest.raises(ValueError, match=r"most of all for 'rs7'\. .*monomorphic"):
        W(correlation=gap)
    signs = np.resize([1, -1], 12)
    squared = kk.select_from_summaries(2 * Z * signs, R**2, n=3000, rng=0)
    assert "r squared" in next(note for note in squared.notes if note.severity)
    with pytest.raises(ValueError, match=r"30,000 variables is too large.*blocks="):
        W(np.zeros(30_000), np.broadcast_to(0.0, (30_000, 30_000)))
