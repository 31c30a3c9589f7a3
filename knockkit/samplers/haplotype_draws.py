"""Group knockoffs of the hidden chains, and the genotypes that they emit.

Group by group, each copy is drawn from the law of the original's states there, given its other
states and all earlier knockoffs (Sesia et al. 2020; for copies, Gimenez and Zou 2019, Algorithm 2).
For the sites f..g, with the transitions Q, that law is a chain:

    c(state at f)  x  Q_{f+1} ... Q_g  x  Q_{g+1}(state at g, the original's at g + 1),
    c(k) = Q_f(the original's at f - 1, k)  x  the product over copies of Q_f(its own, k) / N(k),

where N is the last group's c, carried on to f. A person's two haplotypes are independent before the
genotypes are seen, so each gets its knockoffs alone.
"""

from typing import Any

import numpy as np

from knockkit.base.arrays import Codes, Floats, Indices
from knockkit.base.compiled import compiled


def knockoff_paths(
    paths: Codes, stay: Floats, jump: Floats, bounds: Indices, copies: int, rng: np.random.Generator
) -> Codes:
    """copies x sites x chains, for `paths` of sites x chains. Groups begin at the `bounds`."""
    (p, chains), K = paths.shape, jump.shape[1]
    versions = np.empty((copies + 1, p, chains), np.uint8)
    versions[0] = paths
    work, ahead = np.ones((3, K, chains)), np.empty((np.diff(bounds).max(), K, K))
    _draw_groups(versions, stay, jump, bounds, work, ahead, rng)
    return versions[1:]


@compiled
def _draw_groups(
    versions: Codes,
    stay: Floats,
    jump: Floats,
    bounds: Indices,
    work: Floats,
    ahead: Floats,
    rng: np.random.Generator,
) -> None:
    copies, (p, K), chains = len(versions) - 1, jump.shape, versions.shape[2]
    paths, c, N, total = versions[0], work[0], work[1], work[2, 0]
    k: Any
    for group in range(len(bounds) - 1):
        f, end = bounds[group], bounds[group + 1]
        for k in range(K):
            a = np.float64(jump[f, k])
            for i in range(chains):
                c[k, i] = a
            for _ in range(copies if f else 0):
                for i in range(chains):
                    c[k, i] *= a / N[k, i]
        for version in range(copies + 1 if f else 0):
            last = versions[version, f - 1]
            for i in range(chains):
                c[last[i], i] *= 1 + np.float64(stay[f]) / jump[f, last[i]]

        for i in range(chains):
            total[i] = 0
        for k in range(K):
            for i in range(chains):
                total[i] += c[k, i]
        for i in range(chains):
            total[i] = 1 / total[i]
        for k in range(K):
            for i in range(chains):
                c[k, i] *= total[i]
                N[k, i] = c[k, i]
        for j in range(f + 1, min(end + 1, p)):
            for k in range(K):
                b, a = np.float64(stay[j]), np.float64(jump[j, k])
                for i in range(chains):
                    N[k, i] = b * N[k, i] + a

        _look_ahead(stay, jump, f, end, ahead)
        for copy in range(1, copies + 1):
            for i in range(chains):
                goal = paths[min(end, p - 1), i]
                left = rng.random() * (N[goal, i] if end < p else 1.0)
                # The search starts at the state that is likeliest by far.
                k = np.int64(paths[f, i])
                for _ in range(K):
                    left -= c[k, i] * ahead[0, goal, k]
                    if left < 0:
                        break
                    k = k + 1 if k + 1 < K else 0
                versions[copy, f, i] = k
            for j in range(f + 1, end):
                for i in range(chains):
                    goal, k = paths[min(end, p - 1), i], np.int64(versions[copy, j - 1, i])
                    left = rng.random() * ahead[j - f - 1, goal, k]
                    left -= stay[j] * ahead[j - f, goal, k]
                    for state in range(K if left >= 0 else 0):
                        left -= jump[j, state] * ahead[j - f, goal, state]
                        if left < 0:
                            k = state
                            break
                    versions[copy, j, i] = k


@compiled
def _look_ahead(stay: Floats, jump: Floats, f: int, end: int, ahead: Floats) -> None:
    """ahead[j - f, goal, k] is the chance of the state `goal` at site `end`, from k at site j."""
    p, K = jump.shape
    for goal in range(K):
        for k in range(K):
            ahead[end - f - 1, goal, k] = jump[end, goal] if end < p else 1.0
        if end < p:
            ahead[end - f - 1, goal, goal] += stay[end]
        for j in range(end - 1, f, -1):
            by_jump = 0.0
            for k in range(K):
                by_jump += jump[j, k] * ahead[j - f, goal, k]
            for k in range(K):
                ahead[j - f - 1, goal, k] = stay[j] * ahead[j - f, goal, k] + by_jump


@compiled
def emit(paths: Codes, allele: Floats, rng: np.random.Generator) -> Codes:
    """Genotypes, sites x people, from states of sites x 2 x people."""
    p, _, people = paths.shape
    genotypes = np.empty((p, people), np.uint8)
    for j in range(p):
        for i in range(people):
            t, u, point = allele[j, paths[j, 0, i]], allele[j, paths[j, 1, i]], rng.random()
            genotypes[j, i] = np.uint8(point < t * u) + np.uint8(point < t + u - t * u)
    return genotypes
