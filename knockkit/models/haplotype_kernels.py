"""The inner loops over pairs of hidden states, for LANES people at once.

Genotypes are sites x people, and `Chain` explains `stay`, `jump` and `allele`. The forward matrix
F is symmetric, so only the pairs k >= m are held. R holds its row sums, and last their total: the
chance of a site's genotype given the earlier ones. Both are kept only where a stretch of sites
begins, and computed again within it, so that they stay in the cache.
"""

from typing import Any

import numpy as np

from knockkit.base.arrays import Codes, Floats
from knockkit.base.compiled import compiled
from knockkit.base.lanes import LANES, load, store

# A call that is missing, and a lane that holds nobody.
MISSING, NOBODY = 3, 4

Model = tuple[Floats, Floats, Floats]
# F and R within a stretch, the same where each stretch begins, and scratch space.
Room = tuple[Floats, Floats, Floats, Floats, Floats]


@compiled
def _emission(genotypes: Codes, allele: Floats, base: Floats, slope: Floats, has: Floats) -> None:
    """The genotypes' chance in the states k, m is base[k] + slope[k] allele[m]."""
    for code in range(NOBODY + 1):
        for i in range(LANES):
            has[code, i] = genotypes[i] == code
    zero, one, two = load(has, 0), load(has, 1), load(has, 2)
    unknown = load(has, MISSING) + load(has, NOBODY)
    for k in range(len(allele)):
        t = allele[k]
        without = zero * (1 - t) + one * t
        store(base, k, without + unknown)
        store(slope, k, one * (1 - t) + two * t - without)


@compiled
def forward(genotypes: Codes, model: Model, room: Room, first: int, last: int) -> None:
    """Go through these stretches. F[j + 1] and R[j + 1] are then of the last one's site j."""
    (stay, jump, allele), (F, R, kept_F, kept_R, work) = model, room
    length, K = len(F) - 1, jump.shape[1]
    base, slope, has, mixed = work[0], work[1], work[2], work[3]
    for stretch in range(first, last + 1):
        old, before, start = kept_F[stretch], kept_R[stretch], stretch * length
        for j in range(start, min(start + length, len(stay))):
            keep = stretch < last and j == start + length - 1
            new = kept_F[stretch + 1] if keep else F[j - start + 1]
            sums = kept_R[stretch + 1] if keep else R[j - start + 1]
            a, t, scale = jump[j], allele[j], stay[j] / load(before, K)
            _emission(genotypes[j], t, base, slope, has)
            both_stay, pair = stay[j] * scale, 0
            for k in range(K):
                mixed_k, row = scale * load(before, k) + a[k] / 2, 0 * scale
                base_k, slope_k, a_k = load(base, k), load(slope, k), a[k]
                store(mixed, k, mixed_k)
                store(sums, k, 0)
                for m in range(k + 1):
                    prior = both_stay * load(old, pair + m) + a[m] * mixed_k + a_k * load(mixed, m)
                    value = prior * (base_k + slope_k * t[m])
                    store(new, pair + m, value)
                    store(sums, m, load(sums, m) + value)
                    row = row + value
                store(sums, k, row)
                pair += k + 1
            total = 0 * scale
            for k in range(K):
                total = total + load(sums, k)
            store(sums, K, total)
            old, before = new, sums


@compiled
def add_counts(genotypes: Codes, model: Model, room: Room, M: Floats, counts: Floats) -> float:
    """Add each site's expected jumps, visits and counted alleles, and give the log-likelihood.

    `counts` is sites x 3 x states. The backward matrix is M[pair] + ahead[k] + ahead[m].
    """
    (stay, jump, allele), (F, R, kept_F, kept_R, work) = model, room
    length, K, likelihood = len(F) - 1, jump.shape[1], 0.0
    base, slope, has, enter, ahead = work[0], work[1], work[2], work[3], work[4]
    u, into, visits, on_it = work[5], work[6], work[7], work[8]
    for pair in range(len(M)):
        store(M, pair, 1)
    for k in range(K):
        store(ahead, k, 0)
    for stretch in range(len(kept_F) - 1, -1, -1):
        start = stretch * length
        forward(genotypes, model, room, 0 if stretch == len(kept_F) - 1 else stretch, stretch)
        for j in range(min(start + length, len(stay)) - 1, start - 1, -1):
            b, a, t, here = stay[j], jump[j], allele[j], F[j - start + 1]
            before, sums = R[j - start] if j > start else kept_R[stretch], R[j - start + 1]
            _emission(genotypes[j], t, base, slope, has)
            scale, staying, pair = 1 / load(sums, K), b / load(before, K), 0
            for k in range(K):
                enter_k, ahead_k = staying * load(before, k) + a[k], load(ahead, k)
                base_k, slope_k, a_k, t_k = load(base, k), load(slope, k), a[k], t[k]
                store(enter, k, enter_k)
                u_k = into_k = visits_k = on_k = 0 * scale
                for m in range(k + 1):
                    B = (load(M, pair + m) + ahead_k + load(ahead, m)) * scale
                    posterior, value = load(here, pair + m) * B, B * (base_k + slope_k * t[m])
                    # In a heterozygote, the share in which state k carries the allele.
                    on = posterior * ((t_k - t_k * t[m]) / (t_k - t_k * t[m] + (t[m] - t_k * t[m])))
                    store(M, pair + m, b * b * value)
                    store(u, m, load(u, m) + value * a_k)
                    store(into, m, load(into, m) + value * enter_k)
                    store(visits, m, load(visits, m) + posterior)
                    store(on_it, m, load(on_it, m) + (posterior - on))
                    u_k, into_k = u_k + value * a[m], into_k + value * load(enter, m)
                    visits_k, on_k = visits_k + posterior, on_k + on
                store(u, k, u_k)
                store(into, k, into_k)
                store(visits, k, visits_k)
                store(on_it, k, on_k)
                pair += k + 1
            present, both_jump = 1 - load(has, NOBODY), 0 * scale
            for k in range(K):
                both_jump = both_jump + a[k] / 2 * load(u, k)
            for k in range(K):
                store(ahead, k, b * load(u, k) + both_jump)
                store(into, k, a[k] * load(into, k) * present)
                store(on_it, k, load(on_it, k) * load(has, 1) + load(visits, k) * load(has, 2))
                store(visits, k, load(visits, k) * (present - load(has, MISSING)))
                for kind in range(3):
                    total = np.float32(0)
                    for i in range(LANES):
                        total += work[6 + kind, k, i]
                    counts[j, kind, k] += 2 * total
            product = 1.0
            for i in range(LANES):
                product *= sums[K, i]
            likelihood += np.log(product)
    return likelihood


@compiled
def draw_paths(
    genotypes: Codes, model: Model, room: Room, paths: Codes, rng: np.random.Generator
) -> None:
    """Draw both haplotypes' states, sites x 2 x people, from the last site back."""
    (stay, jump, _), (F, R, kept_F, _, _) = model, room
    length, (p, K) = len(F) - 1, jump.shape
    k: Any
    m: Any
    for stretch in range(len(kept_F) - 1, -1, -1):
        start = stretch * length
        forward(genotypes, model, room, 0 if stretch == len(kept_F) - 1 else stretch, stretch)
        for j in range(min(start + length, p) - 1, start - 1, -1):
            # After the last site comes the first, whose step forgets the state.
            here, sums, after = F[j - start + 1], R[j - start + 1], (j + 1) % p
            b = np.float64(stay[after])
            for i in range(LANES):
                k, m = np.int64(paths[after, 0, i]), np.int64(paths[after, 1, i])
                a_k, a_m = jump[after, k], jump[after, m]
                both_stay = b * b * here[_pair(k, m), i]
                k_stays = both_stay + b * a_m * sums[k, i]
                one_stays = k_stays + b * a_k * sums[m, i]
                point = rng.random() * (one_stays + a_k * a_m * sums[K, i])
                if point >= one_stays:
                    k, left = -1, rng.random() * sums[K, i]
                    while left >= 0 and k < K - 1:
                        k += 1
                        left -= sums[k, i]
                if point >= both_stay:
                    m_stays = k_stays <= point < one_stays
                    held = m if m_stays else k
                    other, left = -1, rng.random() * sums[held, i]
                    while left >= 0 and other < K - 1:
                        other += 1
                        left -= here[_pair(held, other), i]
                    k, m = (other, m) if m_stays else (k, other)
                paths[j, 0, i], paths[j, 1, i] = k, m


@compiled
def _pair(k: int, m: int) -> int:
    return max(k, m) * (max(k, m) + 1) // 2 + min(k, m)
