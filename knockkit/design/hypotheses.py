"""Which columns are tested together, and what each such group is called."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats, Indices, Mask

# Pairs of the user's columns that must share a hypothesis.
Links = list[tuple[int, int]]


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


def _title(parts: list[Any]) -> Any:
    if len(parts) == 1:
        return parts[0]
    shown = parts if len(parts) <= 4 else [*parts[:3], f"{len(parts) - 3} more"]
    return " + ".join(map(str, shown))


def components(count: int, links: Links) -> Indices:
    """A number for each of `count` things, shared by those that a chain of links joins."""
    if not links:
        return np.arange(count)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(links)), tuple(np.transpose(links))), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def linked_sets(count: int, links: Links) -> list[Indices]:
    """The sets of two or more that chains of links join."""
    numbers = components(count, links)
    linked = np.flatnonzero(np.bincount(numbers)[numbers] > 1)
    linked = linked[np.argsort(numbers[linked], kind="stable")]
    return np.split(linked, np.flatnonzero(np.diff(numbers[linked])) + 1) if links else []


def single_linkage(correlation: Floats, cutoff: float) -> Indices:
    """Number the chains of absolute correlations of at least `cutoff`, from 1.

    A small allowance keeps rounding from parting a pair that lies exactly at the cutoff.
    """
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import squareform

    if len(correlation) == 1:
        return np.ones(1, dtype=int)
    distances = np.maximum(1 - np.abs(squareform(correlation, checks=False)), 0)
    return fcluster(linkage(distances, "single"), 1 - cutoff + 1e-10, "distance")
