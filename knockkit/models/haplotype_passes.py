"""The forward and backward passes along a chromosome."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from knockkit.base.arrays import Codes, Floats
from knockkit.base.lanes import LANES
from knockkit.models import haplotype_kernels as kernels

# So many rows of LANES numbers, 2 MB, stay in the cache, and need not be computed twice.
CACHED_ROWS = 2**15


class Chain(NamedTuple):
    """One chromosome, in single precision.

    At site j a haplotype keeps its state with the chance `stay[j]`, which is 0 at the first, or
    jumps to k with the chance `jump[j, k]`. It carries the counted allele with `allele[j, k]`.
    """

    stay: Floats
    jump: Floats
    allele: Floats


def expected_counts(genotypes: Codes, chain: Chain) -> tuple[Floats, float]:
    """EM's counts, 3 x sites x states, and the log-likelihood, for sites x people.

    They are the expected jumps into each state, its visits at calls that were made, and the
    counted alleles among those.
    """
    (p, K), room = chain.jump.shape, _room(chain)
    counts, M, likelihood = np.zeros((p, 3, K)), _rows(K * (K + 1) // 2), 0.0
    for some in _by_lanes(genotypes):
        likelihood += kernels.add_counts(some, chain[:], room, M, counts)
    return counts.transpose(1, 0, 2), likelihood


def hidden_paths(genotypes: Codes, chain: Chain, rng: np.random.Generator) -> Codes:
    """A draw of both haplotypes' states given the genotypes, sites x 2 x people."""
    (p, people), room, paths = genotypes.shape, _room(chain), []
    for some in _by_lanes(genotypes):
        paths.append(np.zeros((p, 2, LANES), np.uint8))
        kernels.draw_paths(some, chain[:], room, paths[-1], rng)
    return np.ascontiguousarray(np.concatenate(paths, axis=2)[:, :, :people])


def _by_lanes(genotypes: Codes) -> Iterator[Codes]:
    for start in range(0, genotypes.shape[1], LANES):
        some = genotypes[:, start : start + LANES]
        padded = np.full((len(some), LANES), kernels.NOBODY, np.uint8)
        padded[:, : some.shape[1]] = some
        yield padded


def _room(chain: Chain) -> kernels.Room:
    """Stretches that fit the cache, unless their beginnings would then fill the memory."""
    p, K = chain.jump.shape
    pairs, length = K * (K + 1) // 2, int(np.sqrt(p) / 3) + 2
    if p * pairs <= CACHED_ROWS:
        length = p
    within, count = length + 1, -(-p // length)
    F, kept_F = _rows(within, pairs), _rows(count, pairs)
    return F, _rows(within, K + 1), kept_F, _rows(count, K + 1), _rows(9, max(K, 5))


def _rows(*shape: int) -> Floats:
    """Ones, with each row of LANES on a cache line of its own."""
    size = LANES * int(np.prod(shape))
    spare = np.ones(size + LANES, np.float32)
    start = -spare.ctypes.data // 4 % LANES
    return spare[start : start + size].reshape(*shape, LANES)
