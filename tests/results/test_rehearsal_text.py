import numpy as np
import pandas as pd
import pytest

from knockkit.results.rehearsal import Rehearsal


def rehearsal_with(powers):
    """Sizes 1, 2, ..., each planted 500 times."""
    runs = pd.DataFrame({"shape": "uneven", "replicate": range(500), "discoveries": 1, "false": 0})
    effects = pd.concat(
        runs[["shape", "replicate"]].assign(size=size, found=np.arange(500) < round(500 * power))
        for size, power in enumerate(powers, start=1)
    )
    return Rehearsal(runs, effects, None, "fdr", 0.1, "shift", 0)


@pytest.mark.parametrize(
    ("powers", "summary"),
    [
        ([0.2, 0.6, 1], " 2.5 ("),
        ([0.9, 0.6, 1], "), and once at 1\n"),
        ([0.9, 0.9, 1], " 1 or less\n"),
        ([0.2, 0.9, 0.7], " 2, but not 3\n"),
        ([0.2, 0.3, 0.7], " above 3, if any\n"),
    ],
)
def test_the_smallest_effect_agrees_with_the_powers(powers, summary):
    assert summary in repr(rehearsal_with(powers))


def test_a_power_that_falls_short_is_not_rounded_up():
    text = repr(rehearsal_with([0.2, 0.798]))
    assert "above 2" in text and "0.79 (" in text and "0.80" not in text


def test_uneven_is_defined():
    found = rehearsal_with([0.2, 1])
    for shown in (" ".join(repr(found).split()), found._repr_html_()):
        assert "An uneven one is linear, but the spread of its noise grows" in shown
