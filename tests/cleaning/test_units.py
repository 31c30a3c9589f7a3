import numpy as np
import pytest
from numpy.testing import assert_array_equal

import knockkit as kk
from knockkit.cleaning import make_design

PAIRS = np.arange(60) // 2


def test_units_by_name_or_by_label_follow_the_rows_that_are_kept(X, y):
    y = y.mask(y.index < 2)
    named = make_design(X.assign(who=7 * PAIRS), y, units="who", tidy=True)
    assert named.tested_as.tolist() == [0, 1, 2, 3, -1] and named.X.shape == (58, 4)
    for design in (named, make_design(X, y, units=PAIRS.astype(str), tidy=True)):
        assert_array_equal(design.units, PAIRS[:-2])
        assert "only 29 units" in design.notes[-1] and "doubtful" in design.notes[-1]
    assert "doubtful" not in str(make_design(X, y, units=np.arange(60) % 50, tidy=True).notes)
    assert make_design(X, y, units=np.arange(60), tidy=True).units is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"units": "e"}, "no column of X"),
        ({"units": PAIRS[1:]}, "units has 59 values"),
        ({"units": PAIRS % 2}, "only 2 units"),
        ({"units": np.where(PAIRS == 3, np.nan, PAIRS)}, "missing in 2 rows"),
        ({"units": PAIRS, "method": kk.KnockoffFilter()}, "cannot honour units"),
        ({"units": PAIRS, "statistic": lambda Z, y, rng: y @ Z}, "cannot honour units"),
        ({"sample_weight": PAIRS}, "one draw from the population"),
        ({"weights": PAIRS}, "one draw from the population"),
    ],
)
def test_refusals(X, y, options, message):
    with pytest.raises(ValueError, match=message):
        kk.select(X, y, **options)


def test_the_selector_refuses_weights(X, y):
    with pytest.raises(ValueError, match="Sample weights"):
        kk.KnockoffSelector().fit(X, y, sample_weight=PAIRS)
