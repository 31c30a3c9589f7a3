"""Responses that depend on a few of a table's columns, so that all its other columns are null."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from knockkit.base.arrays import Floats, Indices, standardize
from knockkit.design import Design
from knockkit.families import FAMILIES

SHAPES = ("straight", "curved", "uneven")
# The standard deviation of the covariates' joint effect.
CONFOUNDING = 0.5


@dataclass(frozen=True)
class Planter:
    """Simulates responses on a design. Rows with one code in `repeats` get the same y."""

    design: Design
    repeats: Indices | None = None

    def plant(self, shape: str, sizes: Floats, rng: np.random.Generator) -> tuple[Floats, Indices]:
        """A simulated y, and the hypothesis that got each size of effect.

        A latent response is the sum of the effects and the noise. Its ranks are then given the
        values of the design's own y, so that both have the same distribution.
        """
        design, members, family = self.design, self.design.members, FAMILIES[self.design.family]
        signals = rng.choice(len(members), len(sizes), replace=False)
        scores = np.array([as_score(design.X[:, members[j]], rng) for j in signals])
        noise = getattr(stats, family.latent_noise).ppf(self._uniform(rng))
        if shape == "curved":
            scores = np.array([bowl(score, lowest=1 / 3) for score in scores])
        if shape == "uneven":
            noise *= spread(scores[sizes.argmax()])
        latent = (sizes * rng.choice([-1, 1], len(sizes))) @ scores + noise
        if (adjusted := design.groups < 0).any():
            latent += CONFOUNDING * as_score(design.X[:, adjusted], rng)
        latent = self._equal_on_repeats(latent)
        if family.is_censored:
            censored_at = self._equal_on_repeats(self._uniform(rng))
            return censored_like(design.y, 1 - quantiles(latent), censored_at), signals
        order = np.argsort(design.y)
        if not family.is_ordered:
            order = np.argsort(rng.permutation(design.classes)[design.y.astype(int)])
        return design.y[order][(quantiles(latent) * len(latent)).astype(int)], signals

    def _equal_on_repeats(self, values: Floats) -> Floats:
        if self.repeats is None:
            return values
        return values[np.unique(self.repeats, return_index=True)[1][self.repeats]]

    def _uniform(self, rng: np.random.Generator) -> Floats:
        """Uniform noise, from normal scores that have the correlation 1/2 within a unit."""
        normal, units = rng.standard_normal(len(self.design.y)), self.design.units
        if units is not None:
            common = rng.standard_normal(units.max() + 1)[units]
            normal = (common + normal) / np.sqrt(2)
        return stats.norm.cdf(normal)


def as_score(columns: Floats, rng: np.random.Generator) -> Floats:
    """One standardized number for a variable: a category's levels get random effects."""
    return _standard(standardize(columns) @ rng.standard_normal(columns.shape[1]))


def quantiles(values: Floats) -> Floats:
    return (stats.rankdata(values) - 0.5) / len(values)


def bowl(score: Floats, lowest: float) -> Floats:
    """(quantile of the score - lowest)^2, standardized. A binary score is returned as it is."""
    return _standard((quantiles(score) - lowest) ** 2) if len(np.unique(score)) > 2 else score


def spread(score: Floats) -> Floats:
    """The noise's scale: eight times as large at the score's top as at its bottom."""
    scale = 8 ** quantiles(score)
    return scale / np.sqrt(np.mean(scale**2))


def censored_like(y: Floats, event_at: Floats, censored_at: Floats) -> Floats:
    """Censored times with the distribution of y, as ranks that are negated where censored.

    `event_at` and `censored_at` are quantiles of the Kaplan-Meier estimates of y's time to the
    event and of its time to censoring. The earlier of the two times is observed.
    """
    ranks = np.abs(y).astype(int) - 1
    events, censored = np.bincount(ranks, y > 0), np.bincount(ranks, y < 0)
    at_risk = np.cumsum((events + censored)[::-1])[::-1]
    event = np.searchsorted(1 - np.cumprod(1 - events / at_risk), event_at)
    end = np.searchsorted(
        1 - np.cumprod(1 - censored / np.maximum(at_risk - events, 1)), censored_at
    )
    return np.where(event <= end, event + 1.0, -(end + 1.0))


def information(design: Design) -> float:
    """Roughly the Fisher information for a small effect of a column unrelated to the others."""
    if FAMILIES[design.family].is_censored:
        return float(np.sum(design.y > 0))
    n, shares = len(design.y), np.unique(design.y, return_counts=True)[1] / len(design.y)
    return float(n * (1 - np.sum(shares**3)) / (3 if design.classes else 1))


def _standard(values: Floats) -> Floats:
    return standardize(values[:, None])[:, 0]
