"""The draws of Ren and Barber's main experiment, which four notebooks analyse in their own ways."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from knockkit.api.pipeline import select
from knockkit.base.checks import check_choice
from knockkit.datasets import load_published
from knockkit.methods.derandomized import Derandomized
from knockkit.studies.designs import ren_barber, ren_barber_sampler
from knockkit.studies.lecture.replication import replicate


def ren_barber_statistics(
    model: str, amplitudes: Iterable[float], *, n: int, p: int, signals: int, draws: int, **run: Any
) -> pd.DataFrame:
    """The knockoff statistics of the simulation in Ren and Barber (2024, Section 4).

    The table has a row for each data set. `W` holds the lasso's statistics, as draws x p, and
    `real` is the mask of the signals. The coefficients and the diagonal are the authors'.

    The keywords in `run` go to `replicate`, so notebooks that save their replicates in one folder
    compute each data set once.

    >>> fits = ren_barber_statistics("linear", [8], n=80, p=9, signals=3, draws=2, replicates=1,
    ...                              seed=0)
    >>> fits["W"][0].shape, int(fits["real"][0].sum())
    ((2, 9), 3)
    """
    check_choice("model", model, ("linear", "logistic"))
    sizes: dict[str, Any] = {"n": [n], "p": [p], "signals": [signals], "draws": [draws]}
    return replicate(_data_set, {"model": [model], "amplitude": amplitudes, **sizes}, **run)


def _data_set(rng: np.random.Generator, model: str, draws: int, **size: Any) -> dict[str, Any]:
    deviations = load_published("ren_barber_coefficients")["deviation"].to_numpy()
    data = ren_barber(rng, logistic=model == "logistic", deviations=deviations, **size)
    sampler = ren_barber_sampler(size["p"])
    found = select(data.X, data.y, method=Derandomized(draws), sampler=sampler, rng=rng)
    return {"W": found.statistics, "real": data.signals}
