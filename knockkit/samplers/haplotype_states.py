"""The choice of the number of hidden states, from the genotypes alone.

A knockoff keeps most of its original's hidden states. With more states, these predict each allele
better, and the knockoff is nearer to a copy. With too few, a null SNP is more correlated with a
causal one than its knockoff is, so its W tends to be positive. So the model should be the smallest
that reproduces the correlations between SNPs.
"""

import numpy as np

from knockkit.base.arrays import Codes, Floats, Indices, standardize
from knockkit.base.seeds import stream
from knockkit.models.haplotype_kernels import MISSING
from knockkit.models.haplotype_passes import Chain, hidden_paths
from knockkit.models.haplotypes import SEED, estimate_chain
from knockkit.samplers.haplotype_draws import emit

STATES = (8, 11, 15, 21, 30)
# The largest acceptable `lost_correlation`. From about 0.1 on, the false discovery rate exceeds the
# level on some real tables.
MOST_LOST = 0.08
# The choice uses at most STRETCHES runs of about STRETCH adjacent SNPs, spread evenly.
STRETCHES, STRETCH = 8, 250


def choose_states(genotypes: Codes, chromosomes: list[Indices]) -> int:
    """The fewest of `STATES` whose model loses at most `MOST_LOST`, or else the most of them."""
    sites = np.concatenate(chromosomes)
    stretches = np.array_split(sites, -(-len(sites) // STRETCH))
    places = np.unique(np.linspace(0, len(stretches) - 1, STRETCHES).round().astype(int))
    sample = genotypes[np.concatenate([stretches[place] for place in places])]
    for states in STATES[:-1]:
        if lost_correlation(sample, estimate_chain(sample, states)) <= MOST_LOST:
            return states
    return STATES[-1]


def lost_correlation(genotypes: Codes, chain: Chain) -> float:
    """The mean over the SNPs j of r^2(X_j, X_k) - r^2(X'_j, X_k), where k is j's best proxy.

    X' is emitted afresh from hidden states that are drawn given X. If the model is right, X_j and
    X'_j have the same law given all the other SNPs, and the mean is near zero.
    """
    rng, n, lost = stream(SEED, 3), genotypes.shape[1], []
    emitted = emit(hidden_paths(genotypes, chain, rng), chain.allele, rng)
    for sites in np.array_split(np.arange(len(genotypes)), -(-len(genotypes) // STRETCH)):
        called = genotypes[sites] != MISSING
        real, fresh = _standardized(genotypes[sites], called), _standardized(emitted[sites], called)
        r2, fresh_r2 = (real.T @ real / n) ** 2, (fresh.T @ real / n) ** 2
        np.fill_diagonal(r2, 0)
        np.fill_diagonal(fresh_r2, 0)
        lost.append((r2 - fresh_r2)[np.arange(len(sites)), r2.argmax(axis=1)])
    return float(np.concatenate(lost).mean())


def _standardized(genotypes: Codes, called: np.ndarray) -> Floats:
    """As people x sites, with a SNP's mean in place of its missing calls."""
    mean = np.sum(genotypes, axis=1, where=called) / np.maximum(called.sum(axis=1), 1)
    return standardize(np.where(called, genotypes, mean[:, None]).T)
