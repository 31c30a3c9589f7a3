"""Genotypes as sums of two hidden Markov chains (Scheet and Stephens 2006), fitted by EM."""

import numpy as np

from knockkit.base.arrays import Codes, Floats
from knockkit.base.seeds import stream
from knockkit.models.haplotype_kernels import MISSING
from knockkit.models.haplotype_passes import Chain, expected_counts

BATCH = 128
# The fixed seed for fitting the model. It is not one that a user would choose.
SEED = 0x68_61_70_6C_6F
QUICK_STEPS, QUICK_PEOPLE, FULL_STEPS = 100, 32, 2
# The least probability of an allele, of a jump, and of each state after a jump. It keeps every
# genotype possible.
FLOOR = 1e-4


def batches(genotypes: Codes) -> list[Codes]:
    """Split the genotypes, sites x people, into pieces of about BATCH people."""
    starts = range(0, genotypes.shape[1], BATCH)
    return [np.ascontiguousarray(genotypes[:, start : start + BATCH]) for start in starts]


def estimate_chain(genotypes: Codes, states: int) -> Chain:
    """Fit the chain to the genotypes, sites x people, by EM from a fixed random start.

    Each state starts near one person's genotypes. The quick steps each use a few people, and
    average their expected counts with the earlier ones (stepwise EM). The last steps use everyone,
    as rare alleles need. One such step is enough if the quick steps used nobody twice.
    """
    rng, (p, n) = stream(SEED), genotypes.shape
    order = rng.permutation(n)
    called = genotypes != MISSING
    frequency = (np.sum(genotypes, axis=1, where=called) + 0.5) / (2 * called.sum(axis=1) + 1)
    founders = genotypes[:, rng.choice(n, states, replace=states > n)]
    start = np.where(founders == MISSING, frequency[:, None], founders / 2)
    start = 0.8 * start + 0.2 * frequency[:, None] * rng.uniform(0.5, 1, (p, states))
    counts = np.stack([np.full_like(start, 0.02 / states), np.ones_like(start), start])
    for step in range(QUICK_STEPS):
        piece = genotypes[:, order[(step * QUICK_PEOPLE + np.arange(QUICK_PEOPLE)) % n]]
        new = expected_counts(piece, maximise(counts, frequency))[0] / piece.shape[1]
        counts += (new - counts) * (0.7 if step < QUICK_STEPS / 2 else 0.25)
    for _ in range(FULL_STEPS if n < QUICK_STEPS * QUICK_PEOPLE else 1):
        counts = expected_counts(genotypes, maximise(counts, frequency))[0] / n
    return maximise(counts, frequency)


def maximise(counts: Floats, frequency: Floats) -> Chain:
    """The M step, from the mean counts per person. An unvisited state gets the `frequency`."""
    jumps, visits, ones = counts
    leave = np.clip(jumps.sum(axis=1) / 2, FLOOR, 1)
    leave[0] = 1
    goal = jumps / jumps.sum(axis=1, keepdims=True) + FLOOR
    jump = leave[:, None] * goal / goal.sum(axis=1, keepdims=True)
    allele = np.clip((ones + 1e-6 * frequency[:, None]) / (visits + 1e-6), FLOOR, 1 - FLOOR)
    return Chain(*(part.astype(np.float32) for part in (1 - leave, jump, allele)))
