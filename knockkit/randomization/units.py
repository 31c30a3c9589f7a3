"""Rows that belong together. Their sums are independent, though the rows are not."""

from typing import NamedTuple

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.randomization.regression import Regression


class Units(NamedTuple):
    """Each row's unit, and the share of each unit's own noise that a fit leaves in its residual."""

    codes: Indices
    left: Floats


def units_in(fit: Regression, codes: Indices | None) -> Units | None:
    """A unit of many rows pulls a fit towards itself: by its leverage, as if it were one row."""
    if codes is None:
        return None
    totals = _sums(fit.D * fit.weight[:, None], codes)
    leverage = np.sum(totals @ fit.inverse * totals, axis=1) / (_sums(fit.weight, codes) + 1e-300)
    return Units(codes, np.clip(1 - leverage, 0.05, 1))


def unit_sums(values: Floats, units: Units | None) -> Floats:
    return values if units is None else _sums(values, units.codes)


def restored_sums(products: Floats, units: Units | None) -> Floats:
    """Each unit's sum, with the variance that the fit took from it (Bell and McCaffrey 2002)."""
    return products if units is None else (_sums(products, units.codes).T / np.sqrt(units.left)).T


def moulton_factor(residual: Floats, V: Floats, units: Units | None) -> float:
    """How much units raise the variance of the sum of residual x V, if V is alike in all."""
    if units is None:
        return 1.0
    squares, partners = np.sum(V**2, axis=1), np.bincount(units.codes)[units.codes] - 1
    shared = np.sum(_sums(V, units.codes) ** 2) - squares.sum()
    correlation = np.clip(shared / (squares @ partners + 1e-300), 0, 1)
    excess = np.sum(restored_sums(residual, units) ** 2) / (residual @ residual) - 1
    return float(1 + correlation * max(excess, 0))


def unit_size(codes: Indices | None) -> float:
    """So many rows may be worth no more than one: the upper quartile of the rows' units' sizes."""
    return 1.0 if codes is None else float(np.quantile(np.bincount(codes)[codes], 0.75))


def _sums(values: Floats, codes: Indices) -> Floats:
    sums = np.zeros((codes.max() + 1, *values.shape[1:]))
    np.add.at(sums, codes, values)
    return sums
