"""Duplicates, and linear dependencies such as a total beside its parts.

Such a column adds nothing given the others, so it would be missed however much it matters. This
file has the two cleaning steps first, then the algebra, and last the searches that need no p x p
matrix.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from knockkit.base.arrays import Floats, Indices, Mask, column_chunks, correlations, standardize
from knockkit.base.checks import is_number, listing
from knockkit.base.notes import Note
from knockkit.cleaning.draft import Draft
from knockkit.cleaning.groups import FORMED
from knockkit.cleaning.missing import fill_with_means
from knockkit.cleaning.shared_labels import SHARED
from knockkit.design.encoding import Encoded
from knockkit.design.hypotheses import Links, components, linked_sets
from knockkit.design.matrix import MOST_SQUARED
from knockkit.parallel import one_thread

# Two columns are duplicates if their absolute correlation is at least SAME, and near duplicates,
# which can mask each other, if it is at least NEAR.
SAME, NEAR = 1 - 1e-9, 0.95
# The largest 1 - R^2 of a column on the other members: in an EXACT dependency, in a rounded PAIR,
# and in a larger ROUNDED one. In a rounded dependency, dropping any member must multiply 1 - R^2 by
# at least CLIFF.
EXACT, PAIR, ROUNDED, CLIFF = 1e-9, 1e-3, 1e-2, 20
MOST_MEMBERS = 30
# A group is too large if it has more than this many variables, or more than this share of them.
MOST_GROUPED, MOST_OF_TABLE = 10, 3 / 4
# The numbers of random projections for finding duplicates, and for finding dependencies. A
# candidate set is a column with its RELATIVES most correlated ones, or a WINDOW of adjacent
# columns. All pairs are compared up to MOST_COMPARED columns, and at most MOST_SETS sets of each
# kind are checked.
DIRECTIONS, DIRECTIONS_FOR_SETS = 32, 128
RELATIVES, WINDOW, MOST_COMPARED, MOST_SETS = 8, 32, 10_000, 1000

MERGED = Note("Duplicates, up to sign and units, cannot be told apart and share one verdict: {}.")
REPEATED = Note("Left out, for repeating a covariate up to sign and units: {}.")
GROUPED = Note(
    "In each of these groups one column follows from the others, exactly or nearly, as a total "
    "does from its parts. None can be told from the rest, so they are tested together: {}."
)
ABSORBED = Note("Left out, for following from the covariates: {}.")
REDUNDANT = Note("Labels whose rows follow from other columns, and add nothing to a test: {}.")


def merge_duplicates(draft: Draft) -> None:
    """Keep one column of each set of duplicates.

    A covariate is preferred, and otherwise the first column of the variable with the fewest
    columns. Two variables share a verdict if all the columns of one are duplicates. If they share
    only the indicator of some level, that is kept once and they stay separate.
    """
    encoded = draft.encoded
    origin, titles, siblings = encoded.origin, encoded.columns.tolist(), encoded.siblings
    tested = ~draft.roles.adjusted[origin]
    partner, correlation = closest_earlier(fill_with_means(encoded.X))
    equal = np.flatnonzero(correlation >= SAME)
    repeated = np.isin(np.arange(len(origin)), [equal, partner[equal]])
    whole = np.bincount(origin, repeated)[origin] == siblings
    wanted, details = (
        np.ones(len(origin), dtype=bool),
        {SHARED: list[str](), MERGED: [], REPEATED: []},
    )
    for duplicates in linked_sets(len(origin), list(zip(equal, partner[equal], strict=True))):
        first, *rest = sorted(duplicates, key=lambda j: (tested[j], siblings[j]))
        wanted[rest] = False
        fused = [j for j in rest if whole[j] or (whole[first] and siblings[first] > 1)]
        draft.links += [(origin[first], origin[j]) for j in fused if tested[first]]
        detail = " = ".join(repr(titles[j]) for j in (first, *rest))
        details[REPEATED if not tested[first] else MERGED if fused else SHARED].append(detail)
    draft.notes += [note for wording, some in details.items() for note in wording.about(some)]
    single = tested & (siblings == 1)
    near = (correlation >= NEAR) & wanted & single & single[partner]
    draft.near_duplicates = {
        (origin[k], origin[j]): f"{titles[k]!r} and {titles[j]!r} ({correlation[j]:.3f})"
        for j, k in zip(np.flatnonzero(near), partner[near], strict=True)
    }
    draft.encoded = encoded.keep(wanted)


def group_dependencies(draft: Draft) -> None:
    """Drop one column of each exact dependency, and group the tested variables of each dependency.

    A dependency that involves only some levels of each variable forms no group, since each variable
    still carries information of its own. If the user named groups, only exact dependencies are
    sought. A large dependency is left as it is if the method can find sets within it.
    """
    encoded, names = draft.encoded, draft.names
    origin, tested = encoded.origin, ~draft.roles.adjusted[encoded.origin]
    with one_thread():
        exact, near = _find(
            encoded, tested, rounded=draft.groups is None or is_number(draft.groups)
        )
    determined = _determined(exact, origin) & tested
    links: Links = []
    for one in [one for one in exact if determined[one.members].any()] + near:
        variables = np.unique(origin[one.members[tested[one.members]]]).tolist()
        links += [(variables[0], j) for j in variables[1:]]
    if draft.finds_sets:
        large = _in_large_dependencies(encoded, tested, linked_sets(len(names), links))
        links = [link for link in links if link[0] not in large]
        exact = [one for one in exact if origin[one.first] not in large]

    wanted = np.ones(len(origin), dtype=bool)
    wanted[[one.first for one in exact]] = False
    unlinked = ~wanted & tested & ~np.isin(origin, links)
    gone = unlinked & ~np.isin(origin, origin[wanted])
    draft.notes += GROUPED.about([listing(names[some]) for some in linked_sets(len(names), links)])
    draft.notes += ABSORBED.about(draft.quoted(np.unique(origin[gone])))
    draft.notes += REDUNDANT.about([repr(title) for title in encoded.columns[unlinked & ~gone]])
    draft.encoded, draft.links = encoded.keep(wanted), draft.links + links
    if links:
        draft.caveats.append(FORMED)


def _in_large_dependencies(encoded: Encoded, tested: Mask, linked: list[Indices]) -> set[int]:
    """The variables whose group would be too large to tell a reader much.

    A group is kept at any size if it has a variable with several columns, or if all its columns are
    binary. It is then one categorical variable in effect.
    """
    most = min(MOST_GROUPED, max(2, MOST_OF_TABLE * len(np.unique(encoded.origin[tested]))))
    large: set[int] = set()
    for variables in linked:
        columns = np.flatnonzero(np.isin(encoded.origin, variables))
        if len(variables) <= most or encoded.siblings[columns].max() > 1:
            continue
        if any(len(np.unique(encoded.X[:, column])) > 2 for column in columns):
            large.update(variables.tolist())
    return large


@dataclass(frozen=True)
class Dependency:
    """Column `first` equals, exactly or nearly, `others` @ `weights`, with all standardized."""

    first: int
    others: Indices
    weights: Floats

    @property
    def members(self) -> Indices:
        return np.append(self.first, self.others)

    def among(self, columns: Indices) -> "Dependency":
        return Dependency(int(columns[self.first]), columns[self.others], self.weights)


def _find(
    encoded: Encoded, tested: Mask, rounded: bool
) -> tuple[list[Dependency], list[Dependency]]:
    """The exact dependencies, and the rounded ones.

    Columns with few distinct values can be dependent by chance. So a dependency must include a
    column with many values, and a rounded one may not include the indicators of a variable that has
    several. The exception is an exact dependency in a table that is `tall`, where all columns are
    searched at once.
    """
    X, siblings = encoded.X, encoded.siblings
    n, p = X.shape
    glimpse = np.sort(X[:: max(1, n // 50)], axis=0)
    measured = np.count_nonzero(np.diff(glimpse, axis=0), axis=0) >= 5
    sets: Iterable[tuple[Indices, Floats]]
    if searches_all := p + 10 <= n and p <= (500 if siblings.max() == 1 else 2000):
        sets = [(np.arange(p), correlation_of(X))]
    else:
        sets = likely_sets(X, np.flatnonzero(measured)) if measured.any() and p > 1 else []

    # A column with n (1 - R^2) > 100 has enough variation of its own to be tested.
    most = min(ROUNDED, 100 / n)
    exact, near, dropped = [], [], np.zeros(p, dtype=bool)
    for columns, correlation in sets:
        # The last column of a dependency is dropped. So covariates come first, and variables with
        # one column come before the indicators of a categorical one.
        order = np.lexsort((siblings[columns], tested[columns]))
        order = order[~dropped[columns[order]]]
        for one in exact_dependencies(correlation[np.ix_(order, order)]):
            if searches_all or measured[columns[order][one.members]].any():
                exact.append(one.among(columns[order]))
                dropped[exact[-1].first] = True
        free = np.flatnonzero(~dropped[columns] & (siblings[columns] == 1))
        if rounded and len(free) > 1:
            targets = np.flatnonzero(measured[columns[free]])
            found = rounded_dependencies(correlation[np.ix_(free, free)], targets, most)
            near += [one.among(columns[free]) for one in found]
    return exact, near


def _determined(found: list[Dependency], origin: Indices) -> Mask:
    """For each column, whether all the columns of its variable follow from other variables."""
    determined = np.zeros(len(origin), dtype=bool)
    if not found:
        return determined
    involved = np.unique(np.concatenate([one.members for one in found]))
    relations = np.zeros((len(involved), len(found)))
    for k, one in enumerate(found):
        relations[np.searchsorted(involved, one.members), k] = np.append(-1, one.weights)
    for variable in np.unique(origin[involved]):
        rank = np.linalg.matrix_rank(relations[origin[involved] == variable], tol=1e-6)
        determined[origin == variable] = rank == np.sum(origin == variable)
    return determined


def exact_dependencies(correlation: Floats) -> list[Dependency]:
    """Find each column that is a linear combination of earlier ones, by Cholesky's method.

    >>> a, b, c = np.random.default_rng(0).standard_normal((3, 50))
    >>> [one.members for one in exact_dependencies(np.corrcoef([a, b, c, a + c]))]
    [array([3, 0, 2])]
    """
    factor, free = np.zeros_like(correlation), np.ones(len(correlation), dtype=bool)
    for j in range(len(correlation)):
        left = correlation[j:, j] - factor[j:, :j] @ factor[j, :j]
        free[j] = left[0] > EXACT
        if free[j]:
            factor[j:, j] = left / np.sqrt(left[0])
    if free.all():
        return []
    basis, inverse = np.flatnonzero(free), np.linalg.inv(factor[np.ix_(free, free)])
    weights = factor[np.ix_(~free, free)] @ inverse
    needed = weights**2 / np.sum(inverse**2, axis=0) > EXACT
    rows = zip(np.flatnonzero(~free).tolist(), weights, needed, strict=True)
    return [Dependency(j, basis[some], row[some]) for j, row, some in rows if some.any()]


def rounded_dependencies(correlation: Floats, targets: Indices, most: float) -> list[Dependency]:
    """For each target, a regression on a few other columns with 1 - R^2 <= `most`, if any."""
    ridge = EXACT * np.eye(len(correlation))
    left = 1 / np.diag(np.linalg.inv(correlation + ridge))
    found = (_stepwise(correlation + ridge, j, most) for j in targets[left[targets] <= most])
    return [one for one in found if one is not None]


def _stepwise(correlation: Floats, j: int, most: float) -> Dependency | None:
    """Add the columns that explain most of column j, then drop those that can be spared."""
    p = len(correlation)
    factor, own, shared = np.zeros((p, MOST_MEMBERS)), np.ones(p), correlation[j].copy()
    members: list[int] = []
    for step in range(min(MOST_MEMBERS, p - 1)):
        gain = shared**2 / np.maximum(own, EXACT)
        gain[[j, *members]] = -1
        k = int(gain.argmax())
        if own[j] <= most and gain[k] < own[j] / 4:
            break
        factor[:, step] = (correlation[k] - factor @ factor[k]) / np.sqrt(max(own[k], EXACT))
        own, shared = own - factor[:, step] ** 2, shared - factor[:, step] * factor[j, step]
        members.append(k)
    while members:
        inverse = np.linalg.inv(correlation[np.ix_(members, members)])
        weights = inverse @ correlation[members, j]
        left, loss = 1 - weights @ correlation[members, j], weights**2 / np.diag(inverse)
        if left > (most if len(members) > 1 else min(most, PAIR)):
            break
        if loss.min() >= (CLIFF - 1) * left:
            return Dependency(int(j), np.array(members), weights)
        del members[loss.argmin()]
    return None


def closest_earlier(X: Floats) -> tuple[Indices, Floats]:
    """For each column, the most correlated earlier column, and their absolute correlation.

    Random projections propose the partner, and its correlation is then computed exactly. A
    duplicate has the same projections, so it is found. A column with no close partner gets the
    correlation 0. In a table too wide to compare all pairs, partners other than duplicates are
    sought only among nearby columns.

    >>> a, b = np.random.default_rng(0).standard_normal((2, 50))
    >>> partner, correlation = closest_earlier(np.column_stack([a, b, 32 - 1.8 * b]))
    >>> partner[2], correlation.round(9)
    (np.int64(1), array([0., 0., 1.]))
    """
    p = X.shape[1]
    partner, correlation = np.arange(p), np.zeros(p)
    reach = p if p <= MOST_SQUARED else 256
    with one_thread():
        vectors = sketch(X, DIRECTIONS)
        for start in range(0, p, 256):
            low = max(0, start - reach)
            products = vectors[start : start + 256] @ vectors[low : start + 256].T
            alike = np.abs(products, out=products)
            alike[:, start - low :] = np.tril(alike[:, start - low :], -1)
            close = np.flatnonzero(alike.max(axis=1) > 0.85)
            partner[start + close] = low + alike[close].argmax(axis=1)
        if reach < p:
            first = _first_duplicates(vectors)
            partner = np.where(first < np.arange(p), first, partner)
    paired = np.flatnonzero(partner < np.arange(p))
    for part in column_chunks(X[:, : len(paired)]):
        one, other = standardize(X[:, paired[part]]), standardize(X[:, partner[paired[part]]])
        correlation[paired[part]] = np.abs(np.einsum("ij,ij->j", one, other)) / len(X)
    return partner, correlation


def sketch(X: Floats, directions: int) -> Floats:
    """Project the centred columns to unit vectors whose inner products estimate correlations."""
    n, p = X.shape
    rng, mean = np.random.default_rng(0x7477696E), X.mean(axis=0, dtype=float)
    vectors, height = np.zeros((p, directions)), max(200, 100_000 // max(p, directions))
    for start in range(0, n, height):
        rows = X[start : start + height]
        random = rng.standard_normal((len(rows), directions))
        if directions >= n:
            random = np.eye(n, directions)
        for part in column_chunks(rows, 250_000):
            vectors[part] += (rows[:, part] - mean[part]).T @ random
    vectors /= np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
    return vectors


def _first_duplicates(vectors: Floats) -> Indices:
    """For each column, the first column that it duplicates, or else itself.

    When the columns are sorted by one projection, duplicates are adjacent, or nearly so.
    """
    order = np.argsort(np.abs(vectors @ np.sqrt(np.arange(2, DIRECTIONS + 2))))
    ordered = vectors[order]
    links: list[tuple[int, int]] = []
    for lag in (1, 2, 3):
        same = np.abs(np.einsum("ij,ij->i", ordered[lag:], ordered[:-lag])) > 1 - 1e-8
        links += zip(order[lag:][same].tolist(), order[:-lag][same].tolist(), strict=True)
    sets = components(len(order), links)
    return np.unique(sets, return_index=True)[1][sets]


def correlation_of(X: Floats) -> Floats:
    """X's correlation matrix, summed over slices of rows so that X is not copied."""
    mean, products = X.mean(axis=0, dtype=float), np.zeros((X.shape[1],) * 2)
    height = max(200, 250_000 // X.shape[1])
    for start in range(0, len(X), height):
        centred = X[start : start + height] - mean
        products += centred.T @ centred
    spread = np.sqrt(np.diag(products))
    return products / np.outer(spread, spread)


def likely_sets(X: Floats, targets: Indices) -> Iterator[tuple[Indices, Floats]]:
    """Yield sets of columns that may hold a dependency, each with its correlation matrix.

    The sets are runs of adjacent columns, and each target with its most correlated columns. Past
    10,000 columns those are sought only nearby, so that time and memory grow as n p.
    """
    n, p = X.shape
    vectors = sketch(X, DIRECTIONS_FOR_SETS).astype(np.float32)
    width = min(WINDOW, n // 3, p)
    runs = np.minimum(np.arange(0, p, width // 2 or 1), p - width)[:, None] + np.arange(width)
    runs = runs[np.isin(runs, targets).any(axis=1)]
    for sets in (runs, _with_relatives(vectors, targets, min(RELATIVES, width - 1))):
        parts = np.array_split(sets, 1 + sets.size // 2000)
        left = np.concatenate([_least_left(vectors[part]) for part in parts])
        for k in np.argsort(left, kind="stable")[:MOST_SETS]:
            if left[k] <= 2 * ROUNDED:
                yield (columns := np.sort(sets[k])), correlations(X[:, columns])


def _with_relatives(vectors: Floats, targets: Indices, count: int) -> Indices:
    reach, sets = len(vectors) if len(vectors) <= MOST_COMPARED else 128, []
    for some in np.split(targets, np.flatnonzero(np.diff(targets // 128)) + 1):
        low, rows = max(0, some[0] - reach), np.arange(len(some))
        alike = vectors[some] @ vectors[low : some[-1] + reach + 1].T
        np.square(alike, out=alike)
        found, total = [some], np.zeros(len(some))
        for _ in range(count):
            alike[rows, found[-1] - low] = -1
            found.append(alike.argmax(axis=1) + low)
            total += alike[rows, found[-1] - low]
        # The squared correlations with the parts of a total sum to about 1, or more.
        sets.append(np.column_stack(found)[total > 0.8])
    return np.vstack(sets)


def _least_left(vectors: Floats) -> Floats:
    """For each set of unit vectors, the least 1 - R^2 of one vector on the others."""
    products = (vectors @ vectors.transpose(0, 2, 1)).astype(float)
    inverse = np.linalg.inv(products + 1e-4 * np.eye(vectors.shape[1]))
    return 1 / np.diagonal(inverse, axis1=1, axis2=2).max(axis=1)
