"""hidimstat's knockoffs, with its defaults: Ledoit-Wolf, equicorrelated, LassoCV."""

import numpy as np
from exchange import serve, with_processor_time
from hidimstat import ModelXKnockoff


def draws(X: np.ndarray, y: np.ndarray, count: int) -> np.ndarray:
    return ModelXKnockoff(n_repeats=int(count), random_state=0, n_jobs=1).fit_importance(X, y)


def select(X: np.ndarray, y: np.ndarray, fdr: float, seed: int) -> np.ndarray:
    knockoffs = ModelXKnockoff(random_state=int(seed))
    knockoffs.fit_importance(X, y)
    return knockoffs.fdr_selection(float(fdr))


serve(draws=draws, select=with_processor_time(select))
