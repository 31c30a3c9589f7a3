"""One design from each of the four papers, and one on real columns."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from sklearn.datasets import load_digits, make_spd_matrix

from knockkit.base.arrays import Floats
from knockkit.studies import designs
from knockkit.studies.designs import Simulated


class SimulationDesign(NamedTuple):
    """How a data set is drawn, and the covariance of its columns, whose means are zero."""

    draw: Callable[[np.random.Generator], Simulated]
    covariance: Floats


def candes(paper_size: bool) -> SimulationDesign:
    """Their Figure 5: independent columns, and many weak linear effects."""
    n, p, signals = (3000, 1000, 60) if paper_size else (600, 200, 45)
    draw = partial(designs.candes, n=n, p=p, signals=signals, amplitude=3.5)
    return SimulationDesign(draw, np.eye(p))


def gimenez_zou(paper_size: bool) -> SimulationDesign:
    """Their Figure 2, which states no sizes: a random covariance, few signals and a binary y."""
    random = make_spd_matrix(50, random_state=0)
    sd = np.sqrt(np.diag(random))
    covariance = 0.3 * random / np.outer(sd, sd) + 0.7 * np.eye(50)
    return SimulationDesign(partial(_few_signals, np.linalg.cholesky(covariance)), covariance)


def nguyen(paper_size: bool) -> SimulationDesign:
    """Their Section 5.1: more columns than rows, AR(1) correlations and positive effects."""
    n, p, signals = (500, 1000, 60) if paper_size else (250, 300, 45)
    draw = partial(designs.nguyen, n=n, p=p, sparsity=signals / p)
    return SimulationDesign(draw, designs.ar1(p, 0.5))


def ren_barber(paper_size: bool) -> SimulationDesign:
    """Their Section 4: AR(1) correlations, and evenly spaced effects of alternating signs."""
    n, p, signals = (1000, 800, 80) if paper_size else (400, 200, 40)
    draw = partial(designs.ren_barber, amplitude=6, n=n, p=p, signals=signals)
    return SimulationDesign(draw, designs.ar1(p, 0.5))


def real_pixels(paper_size: bool) -> SimulationDesign:
    """Images of handwritten digits. The covariance is that of the whole table of images."""
    pixels = load_digits().data
    ink = pixels[:, np.mean(pixels > 0, axis=0) >= 0.1]
    table = (ink - ink.mean(axis=0)) / ink.std(axis=0)
    return SimulationDesign(partial(_planted, table), np.corrcoef(table, rowvar=False))


DESIGNS = {
    "Candes": candes,
    "Gimenez-Zou": gimenez_zou,
    "Nguyen": nguyen,
    "Ren-Barber": ren_barber,
    "real pixels": real_pixels,
}


def _few_signals(root: Floats, rng: np.random.Generator) -> Simulated:
    X = rng.standard_normal((1000, len(root))) @ root.T
    return designs.respond(rng, X, designs.sparse_effects(rng, len(root), 7, 0.3), logistic=True)


def _planted(table: Floats, rng: np.random.Generator) -> Simulated:
    X = rng.choice(table, 600, replace=False)
    return designs.respond(rng, X, designs.sparse_effects(rng, X.shape[1], 20, 0.25))
