"""hidimstat's knockoffs and distilled test, with its defaults."""

import numpy as np
from exchange import serve, with_processor_time
from hidimstat import D0CRT, ModelXKnockoff
from sklearn.linear_model import LassoCV


def draws(X: np.ndarray, y: np.ndarray, count: int) -> np.ndarray:
    return ModelXKnockoff(n_repeats=int(count), random_state=0, n_jobs=1).fit_importance(X, y)


def select(X: np.ndarray, y: np.ndarray, fdr: float, seed: int) -> np.ndarray:
    knockoffs = ModelXKnockoff(random_state=int(seed))
    knockoffs.fit_importance(X, y)
    return knockoffs.fdr_selection(float(fdr))


def d0crt(X: np.ndarray, y: np.ndarray) -> np.ndarray:
    test = D0CRT(LassoCV(), random_state=0)
    test.fit_importance(X, y)
    return test.pvalues_


serve(draws=draws, select=with_processor_time(select), d0crt=d0crt)
