"""Real tables made ready for every method, and ten kinds of response to plant on them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from knockkit.api.planting import as_score, bowl, quantiles, spread
from knockkit.base.arrays import Floats, Indices, correlations
from knockkit.datasets import load_table

TALL = ("Boston", "College", "brca", "ames", "cells", "nhefs", "lending_club", "Caravan")
WIDE = ("ad_data", "tissue_gene_expression")
MOST_ROWS, MOST_VARIABLES, MOST_LEVELS, MOST_INFLATION = 2000, 300, 12, 10


@dataclass(frozen=True)
class Table:
    """The variables as a user has them, and as numbers. `owner` is each number's variable."""

    frame: pd.DataFrame
    X: Floats
    owner: Indices


def read(name: str) -> Table:
    """Complete rows, and the variables that vary and that the others do not nearly determine."""
    frame = load_table(name)
    frame = frame.dropna(axis=1, thresh=0.9 * len(frame)).dropna()
    frame = frame.iloc[np.random.default_rng(0).permutation(len(frame))[:MOST_ROWS]]
    usable = [name for name in frame if _is_usable(frame[name])][:MOST_VARIABLES]
    table = _encode(frame[usable].reset_index(drop=True))
    correlation, kept = correlations(table.X), np.ones(len(table.owner), dtype=bool)
    # In a wide table every column is a combination of the others, so only pairs are judged.
    inflation = _inflation if len(frame) > 4 * len(kept) else _pairwise_inflation
    while (factors := inflation(correlation[np.ix_(kept, kept)])).max() > MOST_INFLATION:
        kept &= table.owner != table.owner[kept][factors.round(3).argmax()]
    return _encode(table.frame.iloc[:, np.unique(table.owner[kept])])


def _is_usable(column: pd.Series) -> bool:
    counts = column.value_counts().to_numpy()
    few_levels = len(counts) <= MOST_LEVELS and counts[-1] >= 5
    return counts[1:].sum() >= 10 and (few_levels or pd.api.types.is_numeric_dtype(column))


def _encode(frame: pd.DataFrame) -> Table:
    blocks = [pd.get_dummies(frame[[name]], drop_first=True).to_numpy(float) for name in frame]
    owner = np.repeat(np.arange(len(blocks)), [block.shape[1] for block in blocks])
    return Table(frame, np.hstack(blocks), owner)


def _inflation(correlation: Floats) -> Floats:
    return np.diag(np.linalg.inv(correlation + 1e-4 * np.eye(len(correlation))))


def _pairwise_inflation(correlation: Floats) -> Floats:
    return 1 / (1.0001 - np.max(np.tril(correlation, -1) ** 2, axis=1))


@dataclass(frozen=True)
class Signals:
    """A row of `scores` for each variable that matters, and its effect."""

    scores: Floats
    effects: Floats
    rng: np.random.Generator

    def line(self, limit: float = np.inf) -> Floats:
        return np.clip(self.effects @ self.scores, -limit, limit)

    def bowls(self, lowest: float) -> Floats:
        return self.effects @ np.array([bowl(score, lowest) for score in self.scores])

    def product(self) -> Floats:
        """Of two strong variables' centred quantiles. Its standard deviation is about 0.5."""
        return 6 * (quantiles(self.scores[0]) - 0.5) * (quantiles(self.scores[2]) - 0.5)

    def noise(self) -> Floats:
        return self.rng.standard_normal(self.scores.shape[1:])

    def counts(self) -> Floats:
        mean = 1.5 * np.exp(0.6 * self.line(limit=4))
        return self.rng.negative_binomial(4, 4 / (4 + mean)).astype(float)

    def times(self) -> pd.DataFrame:
        time = self.rng.exponential(np.exp(-self.line()))
        end = self.rng.uniform(0, 4, len(time))
        return pd.DataFrame({"event": time < end, "time": np.minimum(time, end)})


RESPONSES: dict[str, Callable[[Signals], Any]] = {
    "linear": lambda s: s.line() + s.noise(),
    "uneven": lambda s: s.line() + spread(s.scores[0]) * s.noise(),
    "skewed": lambda s: np.exp((s.line(limit=4) + s.noise()) / 2),
    "curved": lambda s: s.bowls(1 / 3) + s.noise(),
    "u_shaped": lambda s: s.bowls(1 / 2) + s.noise(),
    "product": lambda s: s.line() + s.product() + s.noise(),
    "binary": lambda s: 1.0 * (s.rng.logistic(2 * s.line()) > 0),
    "rare": lambda s: 1.0 * (quantiles(s.rng.logistic(2 * s.line())) > 0.92),
    "count": Signals.counts,
    "survival": Signals.times,
}


def plant(table: Table, response: str, rng: np.random.Generator) -> tuple[Any, Indices]:
    """y, and the variables that it depends on: a third of them, but from 4 to 12.

    Their effects are in turn 0.5 and 6 / sqrt(n), in standard deviations of the noise.
    """
    n, p = table.frame.shape
    chosen = rng.choice(p, np.clip(p // 3, 4, 12), replace=False)
    scores = np.array([as_score(table.X[:, table.owner == j], rng) for j in chosen])
    effects = np.where(np.arange(len(chosen)) % 2, 6 / n**0.5, 0.5)
    return RESPONSES[response](
        Signals(scores, effects * rng.choice([-1, 1], len(chosen)), rng)
    ), chosen
