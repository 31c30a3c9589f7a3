"""Which columns are tested together: the user's groups, duplicates, and correlated columns."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Indices, Mask, correlations
from knockkit.base.checks import counted
from knockkit.design.encoding import Encoded
from knockkit.design.matrix import MOST_SQUARED
from knockkit.design.missing import fill_with_means
from knockkit.design.shared_labels import SHARED
from knockkit.design.twins import NEAR, SAME, closest_earlier, components
from knockkit.design.wording import joined
from knockkit.parallel import one_thread

# Pairs of the user's columns that must share a hypothesis.
Links = list[tuple[int, int]]
# Two of the user's columns, and how a note names them.
Pair = tuple[int, int, str]


def merge_duplicates(encoded: Encoded, adjusted: Mask) -> tuple[Encoded, Links, list[Pair]]:
    """Keep one of each set of equal columns: a covariate, or else the first of a least variable.

    Variables share a verdict if one repeats the other whole. A repeated label only counts once.
    The pairs are the near-duplicates that remain.
    """
    origin, titles, tested = encoded.origin, encoded.columns.tolist(), ~adjusted[encoded.origin]
    partner, correlation = closest_earlier(fill_with_means(encoded.X))
    equal, siblings = np.flatnonzero(correlation >= SAME), encoded.siblings
    repeated = np.isin(np.arange(len(origin)), [equal, partner[equal]])
    whole = np.bincount(origin, repeated)[origin] == siblings
    wanted, links = np.ones(len(origin), dtype=bool), []
    merged: list[str] = []
    absorbed: list[str] = []
    shared: list[str] = []
    for twins in linked_sets(len(origin), list(zip(equal, partner[equal], strict=True))):
        first, *rest = sorted(twins, key=lambda j: (tested[j], siblings[j]))
        wanted[rest] = False
        fused = [j for j in rest if whole[j] or (whole[first] and siblings[first] > 1)]
        links += [(origin[first], origin[j]) for j in fused if tested[first]]
        detail = " = ".join(repr(titles[j]) for j in (first, *rest))
        (absorbed if not tested[first] else merged if fused else shared).append(detail)
    if shared:
        encoded = encoded.noting(SHARED.format(joined(shared)))
    if merged:
        encoded = encoded.noting(
            "Duplicates, up to sign and units, cannot be told apart and share one verdict: "
            f"{joined(merged)}."
        )
    if absorbed:
        encoded = encoded.noting(
            f"Left out, for repeating a covariate up to sign and units: {joined(absorbed)}."
        )
    near = (correlation >= NEAR) & wanted & tested & tested[partner]
    near &= (siblings == 1) & (siblings[partner] == 1)
    pairs = [
        (origin[k], origin[j], f"{titles[k]!r} and {titles[j]!r} ({correlation[j]:.3f})")
        for j, k in zip(np.flatnonzero(near), partner[near], strict=True)
    ]
    return encoded.keep(wanted), links, pairs


def describe_near(pairs: list[Pair], tested_as: Indices) -> list[str]:
    apart = [words for one, other, words in pairs if tested_as[one] != tested_as[other]]
    note = (
        "Near-duplicates mask each other, since each adds little to the other: "
        f"{joined(apart, 5)}. groups={NEAR} tests such columns together."
    )
    return [note] * bool(apart)


def link_correlated(encoded: Encoded, adjusted: Mask, cutoff: float) -> Links:
    from knockkit.design.linkage import single_linkage

    tested = encoded.keep(~adjusted[encoded.origin])
    if len(tested.origin) > MOST_SQUARED:
        raise ValueError(
            f"groups={cutoff} forms all correlations, for at most {MOST_SQUARED:,} columns; X has "
            f"{len(tested.origin):,}. Pass groups=cluster_columns(X, {cutoff}, blocks=labels)."
        )
    with one_thread():
        clusters = single_linkage(correlations(tested.X), cutoff) - 1
    firsts = np.unique(clusters, return_index=True)[1]
    return list(zip(tested.origin[firsts[clusters]], tested.origin, strict=True))


def number_hypotheses(
    names: pd.Index, tested: Mask, given: dict[int, Any], links: Links
) -> tuple[Indices, pd.Index]:
    """Each column's hypothesis or -1, numbered in the order of the columns; and their names."""
    firsts: dict[Any, int] = {}
    links = links + [(firsts.setdefault(label, j), j) for j, label in given.items() if tested[j]]
    tested_as = np.full(len(names), -1)
    tested_as[tested] = pd.factorize(components(len(names), links)[tested])[0]
    if not links:
        return tested_as, names[tested]
    parts: dict[int, dict[Any, None]] = defaultdict(dict)
    for j, name in enumerate(names):
        if tested[j]:
            parts[tested_as[j]][given.get(j, name)] = None
    labels = [_title(list(some)) for some in parts.values()]
    return tested_as, pd.Index(labels, dtype=object, tupleize_cols=False)


def describe_groups(tested_as: Indices, labels: pd.Index, cutoff: float) -> str:
    formed = labels[np.bincount(tested_as[tested_as >= 0]) > 1]
    if not len(formed):
        return f"No two tested columns have an absolute correlation of {cutoff:g} or more."
    return (
        f"Chains of absolute correlations of {cutoff:g} or more formed "
        f"{counted(len(formed), 'group')}: {joined([repr(label) for label in formed], 8)}."
    )


def _title(parts: list[Any]) -> Any:
    if len(parts) == 1:
        return parts[0]
    shown = parts if len(parts) <= 4 else [*parts[:3], f"{len(parts) - 3} more"]
    return " + ".join(map(str, shown))


def linked_sets(count: int, links: Links) -> list[Indices]:
    """The sets of two or more that chains of links join."""
    numbers = components(count, links)
    linked = np.flatnonzero(np.bincount(numbers)[numbers] > 1)
    linked = linked[np.argsort(numbers[linked], kind="stable")]
    return np.split(linked, np.flatnonzero(np.diff(numbers[linked])) + 1) if links else []
