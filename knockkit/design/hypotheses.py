"""Which columns are tested together: the user's groups, duplicates, and correlated columns."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Indices, Mask, correlations
from knockkit.base.checks import counted
from knockkit.design.encoding import Encoded
from knockkit.design.matrix import MOST_COLUMNS
from knockkit.design.missing import fill_with_means
from knockkit.design.twins import NEAR, SAME, closest_earlier
from knockkit.design.wording import joined
from knockkit.parallel import one_thread

# Pairs of the user's columns that must share a hypothesis.
Links = list[tuple[int, int]]


def merge_duplicates(encoded: Encoded, adjusted: Mask, warn: bool) -> tuple[Encoded, Links]:
    """Keep one of each set of equal columns: a covariate if there is one, or else the first."""
    origin, titles, tested = encoded.origin, encoded.columns.tolist(), ~adjusted[encoded.origin]
    partner, correlation = closest_earlier(fill_with_means(encoded.X))
    equal = np.flatnonzero(correlation >= SAME)
    wanted, links = np.ones(len(origin), dtype=bool), []
    merged: list[str] = []
    absorbed: list[str] = []
    for twins in _sets(_components(len(origin), list(zip(equal, partner[equal], strict=True)))):
        first, *rest = sorted(twins, key=tested.__getitem__)
        wanted[rest] = False
        links += [(origin[first], origin[j]) for j in rest if tested[first]]
        detail = " = ".join(repr(titles[j]) for j in (first, *rest))
        (merged if tested[first] else absorbed).append(detail)
    if merged:
        encoded = encoded.noting(
            "Duplicates, up to sign and units, cannot be told apart and share one verdict: "
            f"{joined(merged)}."
        )
    if absorbed:
        encoded = encoded.noting(
            f"Left out, for repeating a covariate up to sign and units: {joined(absorbed)}."
        )
    near = (correlation >= NEAR) & wanted & tested & tested[partner] & (origin != origin[partner])
    if warn and near.any():
        pairs = [
            f"{titles[partner[j]]!r} and {titles[j]!r} ({correlation[j]:.3f})"
            for j in np.flatnonzero(near)
        ]
        encoded = encoded.noting(
            f"Near-duplicates mask each other, since each adds little to the other: "
            f"{joined(pairs, 5)}. groups={NEAR} tests such columns together."
        )
    return encoded.keep(wanted), links


def link_correlated(encoded: Encoded, adjusted: Mask, cutoff: float) -> Links:
    from knockkit.design.linkage import single_linkage

    tested = encoded.keep(~adjusted[encoded.origin])
    if len(tested.origin) > MOST_COLUMNS:
        raise ValueError(
            f"groups={cutoff} forms all correlations, for at most {MOST_COLUMNS:,} columns; X has "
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
    tested_as[tested] = pd.factorize(_components(len(names), links)[tested])[0]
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


def _components(count: int, links: Links) -> Indices:
    if not links:
        return np.arange(count)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(links)), tuple(np.transpose(links))), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def _sets(components: Indices) -> list[Indices]:
    return [np.flatnonzero(components == k) for k in np.flatnonzero(np.bincount(components) > 1)]
