"""Two rivals in Nguyen et al. (2020, Section 5) that need every score, and not only W.

Neither source paper was at hand in full. Each docstring states the rule that is implemented.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from knockkit.base.arrays import Floats, Mask
from knockkit.base.checks import as_floats, check_count, check_level, check_offset
from knockkit.base.seeds import Rng, as_seed, stream
from knockkit.formulas.evidence import estimated_fdp
from knockkit.formulas.stepup import at_most
from knockkit.methods.draws import line_up
from knockkit.parallel import one_thread
from knockkit.samplers.adapter import fit_to_design
from knockkit.samplers.base import Sampler, SamplerFunction
from knockkit.scores.statistic import Statistic, check_statistic, score
from knockkit.studies.rivals.uncensored import uncensored_design


def draw_scores(
    X: Any,
    y: Any,
    *,
    sampler: Sampler | SamplerFunction,
    statistic: Statistic,
    draws: int = 1,
    copies: int = 1,
    rng: Rng = None,
) -> Floats:
    """The scores behind `select`'s W, as draws x (copies + 1) x p, with the originals first.

    As in `select`, the statistic sees each variable and its knockoffs in random order.

    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).standard_normal((100, 3))
    >>> lasso, sampler = kk.Lasso(penalty=0.5), kk.Gaussian(np.eye(3))
    >>> draw_scores(X, X[:, 0], sampler=sampler, statistic=lasso, rng=0) > 0
    array([[[ True, False, False],
            [False, False, False]]])
    """
    check_count("draws", draws)
    check_statistic(statistic)
    design, seed = uncensored_design(X, y), as_seed(rng)
    if design.classes > 2:
        raise ValueError("draw_scores needs a y of numbers or of two labels. Merge its classes.")
    fitted = fit_to_design(sampler, design, copies)

    def one_draw(rng: np.random.Generator) -> Floats:
        lineup = line_up(fitted, design.groups, rng)
        scores = score(statistic, lineup.Z, design.y, rng.spawn(1)[0])[0]
        return np.take_along_axis(scores.reshape(lineup.places.shape), lineup.places, axis=0)

    with one_thread():
        return np.array([one_draw(stream(seed, number)) for number in range(draws)], dtype=float)


def emery_keich(
    scores: ArrayLike, fdr: float, *, winning: int = 1, losing: int | None = None, rng: Rng = None
) -> Mask:
    """KO-EK: a contest by rank among simultaneous copies (Emery and Keich, arXiv 1911.09442).

    `scores` is (copies + 1) x p, with the originals in row 0. With ties broken at random, an
    original wins if it has one of the top `winning` ranks, and loses if it has one of the bottom
    `losing` ranks, by default all the others. For a win, W is the original's score. For a loss,
    W is minus the score at one of the winning ranks. The losing ranks are mapped evenly onto the
    winning ones, so that the lowest rank gets the highest score. Otherwise W is 0. The selection is
    W >= t, for the least t > 0 with

        (1 + #{W <= -t}) / #{W >= t} x winning / losing <= fdr.

    A null's sign is then independent of |W|, and is positive with the odds winning / losing.
    So the FDR is at most `fdr`, given valid copies and ranks chosen beforehand. `winning=1` is
    their max method, and half of the ranks on each side their mirror method.

    >>> emery_keich([[5, 4, 3, 0], [1, 0, 0, 2], [0, 1, 0, 1]], fdr=0.2, rng=0)
    array([ True,  True,  True, False])
    """
    check_level("fdr", fdr)
    scores = _as_scores(scores, 2, "(copies + 1) x p, with the originals in row 0")
    versions, p = scores.shape
    check_count("winning", winning)
    losing = max(versions - winning, 1) if losing is None else losing
    check_count("losing", losing)
    if winning + losing > versions:
        raise ValueError(
            f"winning={winning} and losing={losing} need {winning + losing} ranks, and scores has "
            f"{versions} rows. Use fewer ranks or more copies."
        )
    generator = stream(as_seed(rng))
    beaten = generator.integers(
        np.sum(scores < scores[0], axis=0), np.sum(scores <= scores[0], axis=0)
    )
    won, lost = beaten >= versions - winning, beaten < losing
    from_top = (beaten * winning + generator.integers(winning, size=p)) // losing
    mirrored = np.sort(scores, axis=0)[::-1][np.where(lost, from_top, 0), np.arange(p)]
    W = won * scores[0] - lost * mirrored
    t = W[W > 0]
    return t[at_most(estimated_fdp(W, t) * winning / losing, fdr)].min(initial=np.inf) <= W


def holden_helton(scores: ArrayLike, fdr: float, *, offset: float = 0) -> Mask:
    """KO-HH: 2k - 1 separate draws of one copy (Holden and Helton, arXiv 1812.04928).

    `scores` is (2k - 1) x 2 x p, as from `draw_scores`. The knockoffs' mean score in the last k - 1
    draws is a baseline. W is the first draw's original score minus that baseline. The null
    statistics N are the knockoffs' scores in the first k draws, minus the same baseline. The
    threshold is the least t > 0 with

        (offset + #{N >= t} / k) / #{W >= t} <= fdr.

    No bound on the FDR is proved: an original and separately drawn knockoffs are not exchangeable.

    >>> draws = [[[5, 4, 1], [0, 0, 0]], [[5, 4, 0], [0, 0, 2]], [[5, 4, 0], [1, 0, 0]]]
    >>> holden_helton(draws, fdr=0.1)
    array([ True,  True, False])
    """
    check_level("fdr", fdr)
    check_offset(offset)
    scores = _as_scores(scores, 3, "draws x 2 x p, with the originals first")
    if scores.shape[1] != 2 or len(scores) < 3 or len(scores) % 2 == 0:
        raise ValueError(
            "scores must hold 3, 5, 7, ... draws of one copy each; "
            f"got {len(scores)} of {scores.shape[1] - 1}."
        )
    k = (len(scores) + 1) // 2
    baseline = scores[k:, 1].mean(axis=0)
    W, null_statistics = scores[0, 0] - baseline, np.sort(scores[:k, 1] - baseline, axis=None)
    t = np.sort(W[W > 0])
    errors = offset + (null_statistics.size - np.searchsorted(null_statistics, t)) / k
    return t[at_most(errors / (t.size - np.searchsorted(t, t)), fdr)].min(initial=np.inf) <= W


def _as_scores(values: ArrayLike, dimensions: int, layout: str) -> Floats:
    scores = as_floats("scores", values)
    if scores.ndim != dimensions or scores.shape[-2] < 2:
        raise ValueError(f"scores must be {layout}; got the shape {scores.shape}.")
    if not (np.isfinite(scores) & (scores >= 0)).all():
        raise ValueError("scores must be finite and at least 0. Take coefficients' sizes.")
    return scores
