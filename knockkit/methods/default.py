"""The method that `select` uses if it is given none. The choice never looks at y."""

from collections.abc import Sequence

import numpy as np

from knockkit.formulas.evidence import round_up
from knockkit.methods.calibrated import Calibrated
from knockkit.methods.derandomized import Derandomized
from knockkit.samplers.base import Sampler
from knockkit.samplers.gaussian import Gaussian
from knockkit.scores.lasso import Lasso

MOST_COPIES = 20
# The most numbers that one draw may hold. At four bytes each, they fill a gigabyte.
MOST_CELLS = 250_000_000


def default_method(
    n: int, p: int, fdr: float, sampler: Sampler, statistic: object
) -> Calibrated | Derandomized:
    """`Calibrated`, unless the sampler or the statistic calls for knockoffs."""
    if isinstance(sampler, Gaussian) and not sampler.factors and isinstance(statistic, Lasso):
        return Calibrated()
    return Derandomized(copies=default_copies(p, fdr, [(sampler, n)]))


def finds_sets(method: object, statistic: object) -> bool:
    """Whether these arguments of `select`, with no sampler, lead to the default's own tests."""
    plain_lasso = statistic is None or (isinstance(statistic, Lasso) and statistic == Lasso())
    return plain_lasso and (method is None or method == Calibrated())


def default_copies(p: int, fdr: float, tables: Sequence[tuple[Sampler, int]]) -> int:
    """Choose enough knockoff copies to report as few as max(2, sqrt(p) / 2) variables.

    `tables` holds each table's sampler and number of rows. More copies would cost power where
    signals are many. The number is capped at 20, at each sampler's `most_copies`, and so that one
    draw takes at most a gigabyte.
    """
    few_signals, rows = max(2, np.sqrt(p) / 2), sum(n for _, n in tables)
    # In practice k copies can report as few as 2 / (k fdr) variables.
    wanted = round_up(2 / (fdr * few_signals))
    affordable = MOST_CELLS // (rows * p) - 1
    possible = [sampler.most_copies(n, p) for sampler, n in tables]
    return max(1, min(wanted, affordable, MOST_COPIES, *possible))
