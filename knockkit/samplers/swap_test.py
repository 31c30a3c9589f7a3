"""Can a classifier tell rows of originals and knockoffs from the same rows after a swap?

It learns on half of the rows. On the rest, let d be a row's score minus its score after the swap.
If the knockoffs are valid, d has the law of -d, whatever was learnt. So random signs give the null
distribution of a signed-rank sum of the d's.
"""

from collections.abc import Callable

import numpy as np

from knockkit.base.arrays import Floats, Mask

FLIPS = 9999
# Differences of mean products are soft-thresholded at so many standard errors.
NOISE = 2.0

Scorer = Callable[[Floats], Floats]
Classifier = Callable[[Floats, Floats, np.random.Generator], Scorer]


def swap_test(
    versions: Floats, swap: Mask, classifier: Classifier, rng: np.random.Generator
) -> tuple[float, float]:
    """The share of held-out rows that score higher than after the swap, and a p-value.

    `versions` is 2 x n x p, standardized, and `swap` marks the columns that change places.
    """
    kept, swapped = np.hstack([*versions]), np.hstack([*np.where(swap, versions[::-1], versions)])
    learn, held_out = np.array_split(rng.permutation(len(kept)), 2)
    score = classifier(kept[learn], swapped[learn], rng)
    d = score(kept[held_out]) - score(swapped[held_out])
    return float(np.mean(np.sign(d)) + 1) / 2, sign_flip_pvalue(d, rng)


def sign_flip_pvalue(d: Floats, rng: np.random.Generator) -> float:
    """The one-sided p-value of the signed-rank sum of d, from `FLIPS` sets of random signs."""
    sizes = np.abs(d[d != 0])
    ranks = 1.0 + np.searchsorted(np.sort(sizes), sizes)
    observed, as_large = ranks[d[d != 0] > 0].sum(), 0
    for _ in range(9):
        as_large += np.sum(
            rng.integers(2, size=(FLIPS // 9, len(ranks)), dtype=bool) @ ranks >= observed
        )
    return float((1 + as_large) / (1 + FLIPS))


def products(kept: Floats, swapped: Floats, rng: np.random.Generator) -> Scorer:
    """A quadratic form in the pairs of columns whose mean product a swap changes."""
    n, both = len(kept), kept * swapped
    mean = (kept.T @ kept - swapped.T @ swapped) / n
    square = ((kept**2).T @ kept**2 + (swapped**2).T @ swapped**2 - 2 * both.T @ both) / n
    spread = np.sqrt(np.maximum(square, 1e-9))
    t = np.sqrt(n) * mean / spread
    weights = np.sign(t) * np.maximum(np.abs(t) - NOISE, 0) / spread
    return lambda rows: np.sum(rows @ weights * rows, axis=1)


def trees(kept: Floats, swapped: Floats, rng: np.random.Generator) -> Scorer:
    """Boosted trees, which can detect wrong marginal distributions and nonlinear relations."""
    from sklearn.ensemble import HistGradientBoostingClassifier

    model = HistGradientBoostingClassifier(
        learning_rate=0.3,
        max_iter=20,
        max_leaf_nodes=12,
        max_bins=63,
        early_stopping=False,
        random_state=int(rng.integers(2**31)),
    )
    model.fit(np.vstack([kept, swapped]), np.repeat([1, 0], len(kept)))
    return model.decision_function


CLASSIFIERS: dict[str, Classifier] = {"products": products, "trees": trees}
