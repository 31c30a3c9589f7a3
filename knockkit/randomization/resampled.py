"""One variable's p-value by resampling (Candes et al. 2018, Algorithm 2 and Appendix D)."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.seeds import stream
from knockkit.models.conditional import ConditionalLaws
from knockkit.scores.lasso import Lasso
from knockkit.scores.statistic import Statistic, score

# So many resamples of a column are drawn at once.
BATCH = 64


def plain_pvalue(observed: float, resampled: Floats) -> float:
    """Algorithm 2's p-value, from the statistic of the original column and of each resample."""
    return float(1 + np.sum(resampled >= observed)) / (1 + len(resampled))


def sequential_pvalue(as_large: Iterable[bool], stop_after: int | None) -> float:
    """`plain_pvalue` with an early stop, from whether each resample reaches the observed statistic.

    If the h-th to do so is resample number k, for h = `stop_after`, the p-value is h / k and the
    rest are never computed (Besag and Clifford 1991). That is valid too: h / k <= h / m says that
    the observed statistic is among the h largest of the first m, itself included.

    >>> sequential_pvalue([False, True, False, True] + [False] * 5, stop_after=None)
    0.3
    >>> sequential_pvalue([False, True, False, True] + [False] * 5, stop_after=2)
    0.5
    """
    count = resamples = 0
    for resamples, reached in enumerate(as_large, start=1):
        count += bool(reached)
        if count == stop_after:
            return count / resamples
    return (1 + count) / (1 + resamples)


def resampled_test(
    laws: ConditionalLaws,
    statistic: Statistic,
    y: Floats,
    seed: int,
    j: int,
    *,
    resamples: int,
    stop_after: int | None,
) -> tuple[float, float, float]:
    """Variable j's p-value, statistic and signed effect.

    The original and its resamples are scored by one function, with the same random numbers, so
    that their scores are exchangeable if the variable is null.
    """
    measure: Callable[[Floats], tuple[float, float]]
    if isinstance(statistic, Lasso):
        from knockkit.scores.refit import ColumnRefits

        measure = ColumnRefits(statistic, laws.with_column(j, 0), y, j, stream(seed, 0)).score
    else:
        measure = partial(_score_column, laws, statistic, y, seed, j)
    observed, effect = measure(laws.Z[:, j])
    rng = stream(seed, 1, j)
    as_large = (
        measure(column)[0] >= observed
        for start in range(0, resamples, BATCH)
        for column in laws.resample(j, min(BATCH, resamples - start), rng)
    )
    return sequential_pvalue(as_large, stop_after), observed, effect


def _score_column(
    laws: ConditionalLaws, statistic: Statistic, y: Floats, seed: int, j: int, column: Floats
) -> tuple[float, float]:
    scores, effects = score(statistic, laws.with_column(j, column), y, stream(seed, 0))
    return scores[j], effects[j]
