"""Cluster-robust variances. A unit is a cluster of rows, and only the units are independent."""

from typing import NamedTuple

import numpy as np

from knockkit.base.arrays import Floats, Indices


class Units(NamedTuple):
    """Each row's unit, and each unit's 1 - leverage, by which the fit shrinks its variance."""

    codes: Indices
    retained: Floats


def units_in(codes: Indices | None, D: Floats, weight: Floats, inverse: Floats) -> Units | None:
    """Compute each unit's leverage in the regression on D with the weights w.

    The leverage is t' (D'WD)^-1 t / sum(w), where t = sum(w_i d_i), d_i is row i of D, and both
    sums are over the unit's rows.

    `inverse` is (D'WD)^-1. Without `codes` the rows are independent, and the result is None.
    """
    if codes is None:
        return None
    totals = _sums(D * weight[:, None], codes)
    leverage = np.sum(totals @ inverse * totals, axis=1) / (_sums(weight, codes) + 1e-300)
    return Units(codes, np.clip(1 - leverage, 0.05, 1))


def unit_sums(values: Floats, units: Units | None) -> Floats:
    """The sum of the values within each unit. Without units, each row is its own."""
    return values if units is None else _sums(values, units.codes)


def restored_sums(products: Floats, units: Units | None) -> Floats:
    """Each unit's sum over sqrt(1 - leverage), the correction of Bell and McCaffrey (2002)."""
    if units is None:
        return products
    return (_sums(products, units.codes).T / np.sqrt(units.retained)).T


def sandwich(products: Floats, information: Floats, units: Units | None) -> tuple[float, float]:
    """The sandwich variance of sum(products), and its degrees of freedom.

    Row i has the leverage h_i = information_i / sum(information). Its product is centred by
    subtracting h_i sum(products), or a true effect would count as noise. With e_g the
    `restored_sums` of the centred products in unit g, and h_g the sum of its leverages,

        variance = sum(e_g^2 / (1 - h_g)),    df = 1 / sum(h_g^2) - 1.

    The correction and the degrees of freedom follow Bell and McCaffrey (2002).
    """
    share = information / (information.sum() + 1e-300)
    leverage = unit_sums(share, units)
    centred = restored_sums(products - products.sum() * share, units)
    variance = np.sum(centred**2 / np.maximum(1 - leverage, 0.01))
    return float(variance), 1 / float(leverage @ leverage + 1e-300) - 1


def moulton_factor(residual: Floats, V: Floats, units: Units | None) -> float:
    """Moulton's factor: by how much clustering multiplies the variance of residual'V.

    It is 1 + rho max(d - 1, 0). Here rho is the intraclass correlation of V, assumed equal in all
    units, and d = sum(e_g^2) / sum(residual^2), where e_g are the `restored_sums` of the residual.
    """
    if units is None:
        return 1.0
    squares, partners = np.sum(V**2, axis=1), np.bincount(units.codes)[units.codes] - 1
    shared = np.sum(_sums(V, units.codes) ** 2) - squares.sum()
    correlation = np.clip(shared / (squares @ partners + 1e-300), 0, 1)
    excess = np.sum(restored_sums(residual, units) ** 2) / (residual @ residual) - 1
    return float(1 + correlation * max(excess, 0))


def unit_size(codes: Indices | None) -> float:
    """The upper quartile, over the rows, of the size of a row's unit.

    At worst, this many rows carry no more information than one.
    """
    return 1.0 if codes is None else float(np.quantile(np.bincount(codes)[codes], 0.75))


def _sums(values: Floats, codes: Indices) -> Floats:
    sums = [np.bincount(codes, column) for column in values.reshape(len(codes), -1).T]
    return np.array(sums, dtype=float).T.reshape(-1, *values.shape[1:])
