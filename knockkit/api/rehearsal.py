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
LADDER = 2 * 1.5 ** np.arange(6)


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
    """Measure the error rate and the power of `select` on these columns. See docs/rehearse.md.

    It plants responses with straight effects, curved effects and uneven noise on X, and runs
    `select` on each. How y relates to X plays no part, and no later analysis is changed.

    Parameters
    ----------
    y
        The planted responses get its family and its distribution: its values, its classes' shares
        or its censoring. Without it they are normal, or typical of `family`.
    replicates
        The number of responses of each of the three shapes.
    signals
        The number of variables that matter in each. By default 12, but at most a third of the
        variables, and fewer if rows or events are few.
    rng, n_jobs, progress
        As in `select`, except that the workers are processes.
    **as_select
        The other arguments of `select`.

    Examples
    --------
    >>> X = np.random.default_rng(0).standard_normal((100, 6))
    >>> rehearse(X, replicates=6, rng=0).table.index.tolist()
    ['straight', 'curved', 'uneven']
    """
    signature(select).bind(X, y, **as_select)
    check_count("replicates", replicates, least=len(LADDER))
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
    sizes = np.array([float(f"{size:.2g}") for size in LADDER / precision])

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
    ladder: Floats,
    signals: int,
    seed: int,
    run: tuple[str, int],
) -> tuple[dict[str, Any], pd.DataFrame, tuple[Any, ...]]:
    """One analysis: its errors, which of the planted effects it found, and its settings."""
    (shape, number), design = run, planter.design
    rng = stream(seed, 1, SHAPES.index(shape), number)
    # The sizes take turns, in an order that mixes small with large.
    sizes = ladder[np.array([0, 3, 1, 5, 2, 4])[(number + np.arange(signals)) % len(ladder)]]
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
