import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests

import knockkit as kk
from knockkit.formulas.stepup import PVALUE_STEP_UPS


@pytest.mark.parametrize("name", ["bh", "by"])
def test_against_statsmodels(name):
    rng, selected = np.random.default_rng(0), 0
    for _ in range(100):
        pvalues = rng.choice(rng.random(30) ** 5, rng.integers(1, 50))
        mask, qvalues, *_ = multipletests(pvalues, 0.1, f"fdr_{name}")
        assert getattr(kk, name)(pvalues, 0.1).tolist() == mask.tolist()
        np.testing.assert_allclose(PVALUE_STEP_UPS[name](pvalues), qvalues)
        selected += mask.sum()
    assert selected > 100


def test_e_bh_against_its_formula():
    rng = np.random.default_rng(0)
    for _ in range(200):
        e = rng.integers(0, 60, 12) * rng.integers(0, 2, 12)
        count = max((k for k in range(1, 13) if np.sort(e)[-k] * k >= 12 * 5), default=0)
        assert kk.e_bh(e, 0.2).tolist() == (e * count >= 12 * 5).tolist()


def test_no_evidence_selects_nothing():
    assert not kk.e_bh(np.zeros(5), 0.9).any()
    assert not kk.bh(np.ones(5), 0.9).any()
    assert kk.by([], 0.1).shape == (0,)


@pytest.mark.parametrize(("step_up", "value"), [(kk.bh, 1.5), (kk.by, np.nan), (kk.e_bh, -1)])
def test_impossible_evidence_is_refused(step_up, value):
    with pytest.raises(ValueError, match=r"values must hold .* position 1"):
        step_up([0.5, value], 0.1)
