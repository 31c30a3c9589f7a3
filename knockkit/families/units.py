"""Rows that belong together. Their sums are independent, though the rows are not."""

from typing import NamedTuple

import numpy as np

from knockkit.base.arrays import Floats, Indices


class Units(NamedTuple):
    """Each row's unit, and the share of each unit's own noise that a fit leaves in its residual."""

    codes: Indices
    left: Floats


def units_in(codes: Indices | None, D: Floats, weight: Floats, inverse: Floats) -> Units | None:
    """A unit pulls a fit towards itself by its leverage. `inverse` is that of D'WD."""
    if codes is None:
        return None
    totals = _sums(D * weight[:, None], codes)
    leverage = np.sum(totals @ inverse * totals, axis=1) / (_sums(weight, codes) + 1e-300)
    return Units(codes, np.clip(1 - leverage, 0.05, 1))


def unit_sums(values: Floats, units: Units | None) -> Floats:
    return values if units is None else _sums(values, units.codes)


def restored_sums(products: Floats, units: Units | None) -> Floats:
    """Each unit's sum, with the variance that the fit took from it (Bell and McCaffrey 2002)."""
    return products if units is None else (_sums(products, units.codes).T / np.sqrt(units.left)).T


def sandwich(products: Floats, information: Floats, units: Units | None) -> tuple[float, float]:
    """The variance of the sum of the products, and its degrees of freedom.

    Each row's share of the sum, which is in proportion to its information, is taken out first, or
    a true effect would pass for noise. That share is also the row's leverage, which gives the
    correction and the degrees of freedom of Bell and McCaffrey (2002).
    """
    share = information / (information.sum() + 1e-300)
    leverage = unit_sums(share, units)
    left = restored_sums(products - products.sum() * share, units)
    variance = np.sum(left**2 / np.maximum(1 - leverage, 0.01))
    return float(variance), 1 / float(leverage @ leverage + 1e-300) - 1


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
    sums = [np.bincount(codes, column) for column in values.reshape(len(codes), -1).T]
    return np.array(sums, dtype=float).T.reshape(-1, *values.shape[1:])
