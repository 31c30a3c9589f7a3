"""The discoveries' effects in the user's units, with intervals that allow for the selection."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from knockkit.base.arrays import Floats, Indices, Mask, column_chunks, standardize
from knockkit.calibrated.columns import Basis, is_tall
from knockkit.calibrated.constants import CLEAR
from knockkit.calibrated.evidence import FullModel
from knockkit.calibrated.terms import CURVE, Term
from knockkit.design import Design
from knockkit.families import FAMILIES
from knockkit.families.intervals import covariance, dispersion, intervals
from knockkit.families.regression import least_squares
from knockkit.methods.base import Findings
from knockkit.results.formatting import number

PARTS_OF_A_CURVE = 5
UNKNOWN = np.full(3, np.nan)


class Estimate(NamedTuple):
    """A column's effect and the ends of its interval. A point of a curve has a `contrast`."""

    column: int
    figures: Floats
    curved: bool = False
    contrast: str = ""


class Fit:
    """The family's regression on a constant, some columns and further terms.

    Each interval has the coverage 1 - `miss`. With R discoveries among m hypotheses,
    miss = level x R / m bounds the false coverage rate (Benjamini and Yekutieli 2005).
    """

    def __init__(
        self, design: Design, y: Floats, columns: Indices, model: FullModel | None, miss: float
    ) -> None:
        self.design, self.columns, self.miss = design, columns, miss
        self.family, self.terms = FAMILIES[design.family], model.terms if model else ()
        D = np.ones((len(y), 1 + len(columns) + len(self.terms)), order="F")
        for part in column_chunks(D[:, : len(columns)]):
            D[:, 1 : 1 + len(columns)][:, part] = standardize(design.X[:, columns[part]])
        for place, term in enumerate(self.terms, start=1 + len(columns)):
            D[:, place] = term.values
        if self.family.is_additive:
            weight = model.weight if model and model.weight is not None else np.ones(len(y))
            self.fit = least_squares(D, y - y.mean(), weight)
        elif model:
            self.fit = self.family.fit(D, y, np.zeros(1), penalty=0.0, tolerance=1e-10)
        else:
            self.fit = self.family.usual_fit(D, y)
        self.inverse = covariance(self.family, self.fit, y)
        self.scale = dispersion(self.family, self.fit) + 1e-300

    def slopes(self, columns: Indices) -> Floats:
        """The effect of one unit of each column, on the scale of the linear predictor."""
        C = np.zeros((len(columns), len(self.inverse)))
        for c, column in zip(C, columns, strict=True):
            c[self._line(column)] = 1 / self.design.X[:, column].std(dtype=float)
        return self._intervals(C)

    def squares(self, column: int) -> tuple[float, float, int]:
        """Wald's chi-squared for the column's linear term and for its curves, and their count."""
        curves = self._curves(column)
        line, bend = self.fit.wald(np.array([self._line(column)])), self.fit.wald(curves)
        return line / self.scale, bend / self.scale, len(curves)

    def curve(self, column: int) -> Iterator[tuple[str, Floats]]:
        """The fitted relation in each fifth of the column's values, against the lowest fifth."""
        x, own = self.design.X[:, column], np.append(self._line(column), self._curves(column))
        values, places, counts = np.unique(x, return_inverse=True, return_counts=True)
        if len(values) > PARTS_OF_A_CURVE:
            places = (PARTS_OF_A_CURVE * (2 * np.cumsum(counts) - counts) // (2 * len(x)))[places]
        parts = [places == place for place in np.unique(places)]
        names = [" to ".join(map(number, np.unique([x[one].min(), x[one].max()]))) for one in parts]
        C = np.zeros((len(parts), len(self.inverse)))
        C[:, own] = [self.fit.D[:, own][one].mean(axis=0) for one in parts]
        for name, figures in zip(names[1:], self._intervals(C[1:] - C[0]), strict=True):
            yield f"{name} vs {names[0]}", figures

    def _intervals(self, C: Floats) -> Floats:
        return intervals(self.fit, self.inverse, self.scale, C, self.design.units, self.miss)

    def _line(self, column: int) -> int:
        return 1 + int(np.searchsorted(self.columns, column))

    def _curves(self, column: int) -> Indices:
        own = [term.kind == CURVE and term.columns == (column,) for term in self.terms]
        return 1 + len(self.columns) + np.flatnonzero(own)


def estimates(
    design: Design, y: Floats, found: Findings, model: FullModel | None, level: float
) -> Iterator[Estimate]:
    """Estimate the effect of each selected column, on the scale of the linear predictor.

    The fit is on all columns of a tall table, and otherwise on the discoveries and covariates.
    The default adds the terms and weights of its own model.
    """
    selected = found.decision.mask
    wanted = np.append(selected, False)[design.groups]
    fitted = wanted | (design.groups < 0) | is_tall(design)
    if model:
        model = model._replace(terms=tuple(_further_terms(design, found, model, fitted)))
    if not wanted.any() or fitted.sum() + len(model.terms if model else ()) > len(y) - 10:
        yield from (Estimate(column, UNKNOWN) for column in np.flatnonzero(wanted).tolist())
        return
    fit = Fit(design, y, np.flatnonzero(fitted), model, min(level, 0.5) * selected.mean())
    columns, slopes = np.flatnonzero(wanted), np.empty((wanted.sum(), 3))
    for variable in np.unique(design.origin[columns]):
        own = design.origin[columns] == variable
        slopes[own] = fit.slopes(columns[own])
    for column, slope in zip(columns.tolist(), slopes, strict=True):
        if model:
            yield from _true_to_the_test(fit, column, slope, found)
        else:
            yield Estimate(column, slope)


def _true_to_the_test(fit: Fit, column: int, slope: Floats, found: Findings) -> Iterator[Estimate]:
    """Report the column's effect in a form that agrees with its test.

    A slope is unclear if its interval covers 0, or if its sign contradicts the test's. A
    significant curve replaces a slope that is weaker or unclear. Otherwise an unclear slope is
    reported as unknown, unless it is one of several for the variable.
    """
    design, (line, bend, curves) = fit.design, fit.squares(column)
    j = design.groups[column]
    by_curve = found.by_curve is not None and found.by_curve[j]
    curved = bool(curves and chdtrc(curves, bend) < (0.05 if by_curve else CLEAR))
    agrees = slope[1] * slope[2] > 0 and slope[0] * found.effects[j] >= 0
    # Some labels of a category, and some classes of y, may well show no effect.
    one_of_several = len(found.models) > 1 or (
        design.contrasts[column] and np.sum(design.groups == j) > 1
    )
    if curved and (bend > line or not agrees):
        for name, figures in fit.curve(column):
            yield Estimate(column, figures, True, name)
    else:
        yield Estimate(column, slope if agrees or one_of_several else UNKNOWN, curved)


def _further_terms(
    design: Design, found: Findings, model: FullModel, fitted: Mask
) -> Iterator[Term]:
    """The model's terms in the fitted columns, and a cubic for what was found as a curve."""
    yield from (term for term in model.terms if fitted[list(term.columns)].all())
    bent = {term.columns[0] for term in model.terms if term.kind == CURVE}
    by_curve = found.decision.mask & (False if found.by_curve is None else found.by_curve)
    for column in np.flatnonzero(np.append(by_curve, False)[design.groups]).tolist():
        if column not in bent:
            yield from (Term(curve, CURVE, (column,)) for curve in Basis(design, column).cubic)
