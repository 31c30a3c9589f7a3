"""One seed for a run, and independent streams below it."""

import numpy as np

from knockkit.base.checks import check_count

Rng = int | np.random.Generator | np.random.SeedSequence | None


def as_seed(rng: Rng) -> int:
    """An integer seed that repeats the run. Given a Generator, it draws one and advances it."""
    if rng is None or isinstance(rng, np.random.Generator | np.random.SeedSequence):
        return int(np.random.default_rng(rng).integers(2**63))
    check_count("rng, unless it is a numpy Generator or None,", rng, least=0)
    return int(rng)


def stream(seed: int, *key: int) -> np.random.Generator:
    """A generator that depends on the seed and the key alone.

    It is independent of `default_rng(seed)` and of its spawned children. Users simulate X from
    those, and knockoffs drawn from the same random numbers as X would not be valid.
    """
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0x6B6E6F63, *key)))
