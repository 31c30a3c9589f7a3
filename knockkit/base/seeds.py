"""One seed for a run, and independent streams below it."""

import numpy as np

from knockkit.base.checks import check_count

Rng = int | np.random.Generator | np.random.SeedSequence | None


def as_seed(rng: Rng) -> int:
    """The whole number that repeats a run. A Generator is advanced, as any other use would."""
    if rng is None or isinstance(rng, np.random.Generator | np.random.SeedSequence):
        return int(np.random.default_rng(rng).integers(2**63))
    check_count("rng, unless it is a numpy Generator or None,", rng, least=0)
    return int(rng)


def stream(seed: int, *key: int) -> np.random.Generator:
    """A generator that depends on the seed and the key alone.

    It is independent of `default_rng(seed)` and of its spawned children. People simulate X from
    those, and knockoffs made of the same random numbers as X would be no knockoffs.
    """
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0x6B6E6F63, *key)))
