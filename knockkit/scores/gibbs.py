"""The Gibbs sampler for a linear model with a spike-and-slab prior."""

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.base.compiled import compiled


@compiled
def inclusion_probabilities(
    columns: Floats,
    y: Floats,
    freedom: int,
    share: float,
    slab: float,
    slab_prior: tuple[float, float],
    noise_prior: tuple[float, float],
    sweeps: int,
    rng: np.random.Generator,
) -> Floats:
    """The posterior chance of each of the p x versions `columns` to be in the model.

    A variable is in with the chance `share`, and then exactly one of its versions has a normal
    coefficient of variance `slab`. A `share` of 0 stands for a uniform prior on it, and a `slab`
    of 0 for `slab_prior`. Both priors on variances are inverse gamma, as (shape, scale). The noise
    has `freedom` degrees of freedom.

    A tenth as many sweeps come first and are dropped. The result is the mean of the conditional
    chances, which is less noisy than a count of visits.
    """
    p, versions, _ = columns.shape
    norms, total = np.empty((p, versions)), np.zeros((p, versions))
    for j in range(p):
        for version in range(versions):
            norms[j, version] = _dot(columns[j, version], columns[j, version])
    chosen, b, residual = np.zeros(p, np.intp), np.zeros(p), y.copy()
    chances, learn_share, learn_slab = np.empty((p, versions)), share == 0, slab == 0

    # The chain starts from the empty model, where all of y is noise.
    for sweep in range(-(sweeps // 10), sweeps):
        size = int(np.count_nonzero(b))
        noise = draw_variance(noise_prior, freedom, _dot(residual, residual), rng)
        if learn_slab:
            slab = draw_variance(slab_prior, size, _dot(b, b), rng)
        if learn_share:
            share = rng.beta(1.0 + size, 1.0 + p - size)
        _sweep(columns, norms, residual, chosen, b, chances, share, slab, noise, rng)
        if sweep >= 0:
            total += chances
    return total / sweeps


@compiled
def _sweep(
    columns: Floats,
    norms: Floats,
    residual: Floats,
    chosen: Indices,
    b: Floats,
    chances: Floats,
    share: float,
    slab: float,
    noise: float,
    rng: np.random.Generator,
) -> None:
    """For each variable in turn, draw which version is in, if any, and then its coefficient.

    The coefficient is integrated out of the first draw, so one step can hand an effect from a
    knockoff to its original.
    """
    p, versions, _ = columns.shape
    prior = np.log(share / (1 - share) / versions)
    ridge, means = noise / slab, np.empty(versions)
    for j in range(p):
        if b[j] != 0:
            _add(residual, b[j], columns[j, chosen[j]])
        chance, top, b[j] = chances[j], 0.0, 0.0
        for version in range(versions):
            pull = _dot(columns[j, version], residual)
            means[version] = pull / (norms[j, version] + ridge)
            chance[version] = prior + pull * means[version] / (2 * noise)
            top = max(top, chance[version])
        whole = np.exp(-top)
        for version in range(versions):
            occam = np.sqrt(ridge / (norms[j, version] + ridge))
            chance[version] = occam * np.exp(chance[version] - top)
            whole += chance[version]

        left = rng.random()
        for version in range(versions):
            chance[version] /= whole
            if 0 <= left < chance[version]:
                spread = np.sqrt(noise / (norms[j, version] + ridge))
                chosen[j], b[j] = version, means[version] + spread * rng.standard_normal()
                _add(residual, -b[j], columns[j, version])
            left -= chance[version]


@compiled
def draw_variance(
    prior: tuple[float, float], count: int, squares: float, rng: np.random.Generator
) -> float:
    """A draw of the variance of `count` normal values, given the sum of their squares."""
    shape, scale = prior
    return (scale + squares / 2) / rng.standard_gamma(shape + count / 2)


@compiled
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@compiled
def _add(target: Floats, factor: float, column: Floats) -> None:
    for i in range(len(target)):
        target[i] += factor * column[i]
