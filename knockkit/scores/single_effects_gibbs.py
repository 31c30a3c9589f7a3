"""The Gibbs sampler for a sum of single effects, from the inner products of the columns and y."""

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.base.compiled import compiled
from knockkit.scores.gibbs import draw_variance

# A column whose log odds are this far behind the best gets no chance, which saves its exponential.
HOPELESS = 20


@compiled
def posterior_means(
    gram: Floats,
    with_y: Floats,
    squares: float,
    n: int,
    width: int,
    effects: int,
    slab_prior: tuple[float, float],
    noise_prior: tuple[float, float],
    sweeps: int,
    rng: np.random.Generator,
) -> Floats:
    """The posterior mean coefficients of some standardized columns, given Z'Z, Z'y and y'y.

    Each of the `effects` is present with the chance `share`, which has a uniform prior. It then
    lies on any of the table's `width` columns alike, and is normal with the variance `slab`. Both
    priors on variances are inverse gamma, as (shape, scale).

    A step takes one effect out, and draws its column and size afresh, so it can move between
    near-copies at once. A quarter as many sweeps come first and are dropped. An effect counts
    with its least-squares size: the slab would shrink all alike, by n / (n + noise / slab).
    """
    m = len(with_y)
    places, sizes = np.full(effects, -1), np.zeros(effects)
    with_residual, chances, total = with_y.copy(), np.empty(m, np.float32), np.zeros(m)
    noise, slab, share = squares / n, slab_prior[1], 0.5
    for sweep in range(-(sweeps // 4), sweeps):
        precision, moved, present = n + noise / slab, True, 0.0
        prior = np.log(share / (1 - share) / width * np.sqrt(noise / slab / precision))
        for effect in range(effects):
            if places[effect] >= 0:
                _add(with_residual, sizes[effect], gram[places[effect]])
                places[effect], sizes[effect], moved = -1, 0.0, True
            if moved:
                present = _fill_chances(chances, with_residual, prior, 2 * noise * precision)
            if sweep >= 0:
                for j in range(m):
                    total[j] += chances[j] * with_residual[j]
            left = rng.random()
            moved = left < present
            if moved:
                j = _find(chances, left)
                size = rng.normal(with_residual[j] / precision, np.sqrt(noise / precision))
                places[effect], sizes[effect] = j, size
                _add(with_residual, -size, gram[j])
        at, b = places[places >= 0], sizes[places >= 0]
        unexplained = max(squares - np.sum(b * (with_y[at] + with_residual[at])), 0.0)
        noise = draw_variance(noise_prior, n - 1, unexplained, rng)
        slab = draw_variance(slab_prior, len(b), np.sum(b * b), rng)
        share = rng.beta(1.0 + len(b), 1.0 + effects - len(b))
    return total / (n * sweeps)


@compiled
def _fill_chances(chances: Floats, with_residual: Floats, prior: float, scale: float) -> float:
    """Column j has the log odds prior + (z_j'r)^2 / scale against none. Give the chance of any."""
    largest = 0.0
    for j in range(len(chances)):
        largest = max(largest, abs(with_residual[j]))
    top, whole = max(prior + largest**2 / scale, 0.0), 0.0
    for j in range(len(chances)):
        behind = prior + np.float64(with_residual[j]) ** 2 / scale - top
        chances[j] = np.exp(np.float32(behind)) if behind > -HOPELESS else 0
        whole += chances[j]
    chances *= np.float32(1 / (whole + np.exp(-top)))
    return whole / (whole + np.exp(-top))


@compiled
def _find(chances: Floats, point: float) -> int:
    """Where the running sum of the chances passes the point; the likeliest, if rounding bars it."""
    for j in range(len(chances)):
        point -= chances[j]
        if point < 0:
            return j
    return int(np.argmax(chances))


@compiled
def _add(target: Floats, factor: float, column: Floats) -> None:
    for i in range(len(target)):
        target[i] += np.float32(factor) * column[i]
