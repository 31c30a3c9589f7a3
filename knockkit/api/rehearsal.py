"""The user's own analysis, run on responses whose truth is known."""

from functools import partial
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd

from knockkit.api.pipeline import select
from knockkit.api.planting import SHAPES, Planter, information
from knockkit.base.arrays import Floats
from knockkit.base.checks import check_choice, check_count
from knockkit.base.seeds import Rng, as_seed, stream
from knockkit.calibrated.set_findings import without_sets
from knockkit.cleaning import prepare_design, road_for
from knockkit.design import Design
from knockkit.design.matrix import as_table
from knockkit.families import FAMILIES
from knockkit.methods.default import finds_sets
from knockkit.parallel import run_tasks
from knockkit.results.rehearsal import Rehearsal

# The planted effects, in standard errors of a column that is unrelated to the others.
EFFECT_SIZES = 2 * 1.5 ** np.arange(6)


def rehearse(
    X: Any,
    y: Any = None,
    *,
    replicates: int = 50,
    signals: int | None = None,
    rng: Rng = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **as_select: Any,
) -> Rehearsal:
    """Measure the error rate and the power of `select` on your own columns.

    It simulates responses from a few of X's columns, so that the truth is known, and runs `select`
    on each. How the real y relates to X plays no part, and no later analysis is changed.

    Parameters
    ----------
    X : array_like or DataFrame of shape (n, p)
        The table, as for `select`.
    y : array_like of shape (n,), optional
        The simulated responses get its family and its distribution: its values, the shares of its
        classes, or its censoring. Without it they are normal, or typical of `family`.
    replicates : int, default 50
        The number of responses of each of the three shapes. It must be at least 6.
    signals : int, optional
        The number of variables that matter in each response. By default it is 12, but at most a
        third of the variables, and fewer if rows or events are few.
    rng : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    n_jobs : int, optional
        The number of worker processes, or -1 for all cores. The result does not depend on it.
    progress : bool, optional
        Whether to show a progress bar. By default long work shows one.
    **as_select : dict
        The other arguments of `select`, such as `fdr`, `method` and `groups`.

    Returns
    -------
    Rehearsal
        The measured error rate, and the power at each size of effect, for each shape of response.

    See Also
    --------
    select : The analysis that is rehearsed.
    check_knockoffs : Tests a sampler without any response.

    Notes
    -----
    The three shapes are linear effects ("straight"), quadratic effects ("curved"), and linear
    effects with noise whose spread depends on a column ("uneven"). The effects range from 2 to
    about 15 standard errors of a column that is unrelated to the others. A rehearsal shows how the
    analysis does on such responses, and proves nothing about others. See docs/rehearse.md and the
    lecture `your_data`.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).standard_normal((100, 6))
    >>> rehearsal = kk.rehearse(X, replicates=6, fdr=0.1, rng=0)
    >>> rehearsal.table.index.tolist()
    ['straight', 'curved', 'uneven']
    """
    signature(select).bind(X, y, **as_select)
    check_count("replicates", replicates, least=len(EFFECT_SIZES))
    seed, n = as_seed(rng), len(as_table(X))
    if y is None:
        check_choice("family", family := as_select.get("family") or "numeric", tuple(FAMILIES))
        y = FAMILIES[family].example(n, stream(seed, 0))
    reading = {
        name: as_select[name] for name in as_select.keys() & signature(prepare_design).parameters
    }
    sampler, method, statistic = map(as_select.get, ("sampler", "method", "statistic"))
    road = road_for(sampler, finds_sets(method, statistic))
    design = prepare_design(road, X, y, **reading, progress=progress)
    signals, precision = _count_signals(signals, design), np.sqrt(information(design))
    sizes = np.array([float(f"{size:.2g}") for size in EFFECT_SIZES / precision])

    options = as_select | {"family": design.family, "progress": False}
    task = partial(_replicate, X, options, Planter(design, design.repeats), sizes, signals, seed)
    runs = [(shape, number) for shape in SHAPES for number in range(replicates)]
    done = run_tasks(
        task, runs, n_jobs=n_jobs, progress=progress, unit="analysis", prefer="processes"
    )
    errors, effects, settings = zip(*done, strict=True)
    (method, error_rate, level), scale = settings[0], FAMILIES[design.family].latent_effect
    planted = pd.concat(effects, ignore_index=True)
    return Rehearsal(pd.DataFrame(errors), planted, method, error_rate, level, scale, seed)


def _replicate(
    X: Any,
    options: dict[str, Any],
    planter: Planter,
    all_sizes: Floats,
    signals: int,
    seed: int,
    run: tuple[str, int],
) -> tuple[dict[str, Any], pd.DataFrame, tuple[Any, ...]]:
    """One analysis: its errors, which of the planted effects it found, and its settings."""
    (shape, number), design = run, planter.design
    rng = stream(seed, 1, SHAPES.index(shape), number)
    # Each replicate starts one step further along a cycle that alternates small and large effects.
    sizes = all_sizes[np.array([0, 3, 1, 5, 2, 4])[(number + np.arange(signals)) % len(all_sizes)]]
    y, planted = planter.plant(shape, sizes, rng)
    with without_sets():
        result = select(X, _as_given(y, design), **options, rng=rng)
    found = np.setdiff1d(design.tested_as[result.mask], [-1])
    which = {"shape": shape, "replicate": number}
    return (
        which | {"discoveries": len(found), "false": len(np.setdiff1d(found, planted))},
        pd.DataFrame(which | {"size": sizes, "found": np.isin(planted, found)}),
        (result.method, result.error_rate, result.level),
    )


def _as_given(y: Floats, design: Design) -> Floats:
    """y as a user would give it. It is missing in the rows that the analysis leaves out."""
    whole = np.full(len(design.used), np.nan)
    whole[design.used] = y
    return FAMILIES[design.family].as_given(whole)


def _count_signals(signals: int | None, design: Design) -> int:
    if (variables := len(design.labels)) < 2:
        raise ValueError("A rehearsal needs two variables or more, so that one can be null.")
    if signals is None:
        return max(1, min(12, variables // 3, int(information(design) / 20)))
    check_count("signals", signals)
    if signals >= variables:
        raise ValueError(
            f"signals={signals} would leave none of the {variables} variables null. Plant fewer."
        )
    return signals
