"""One variable's p-value from a single fit (Liu, Katsevich, Janson and Ramdas 2022)."""

import numpy as np
from scipy.special import expit, ndtr

from knockkit.base.arrays import Floats
from knockkit.base.breslow import martingale_residuals
from knockkit.base.seeds import stream
from knockkit.models.conditional import ConditionalLaws
from knockkit.scores.lasso import Lasso
from knockkit.scores.statistic import Statistic, fitted_clone

MEANS = {"linear": np.positive, "logistic": expit, "poisson": np.exp}


def check_predicts(statistic: Statistic) -> None:
    if not (isinstance(statistic, Lasso) or hasattr(statistic, "predict")):
        raise TypeError(
            "The distilled test needs a statistic that predicts y: Lasso(), or a scikit-learn "
            f"estimator; got {statistic!r}. ConditionalRandomization(resamples=999) takes any."
        )


def distilled_test(
    laws: ConditionalLaws, statistic: Statistic, y: Floats, seed: int, j: int
) -> tuple[float, float, float]:
    """Variable j's p-value, |z| and z, where z = residual . noise_j / |residual|.

    The residual is that of y on the other columns. Given those and y, it is fixed and a null
    column's noise is standard normal, so z is standard normal however poor the fit is.
    """
    residual = _residual(statistic, laws.with_column(j, 0), y, stream(seed, 0))
    # Centring makes z independent of any error in the estimate of X's means.
    residual -= residual.mean()
    z = float(residual @ laws.noise[:, j] / (np.linalg.norm(residual) or 1))
    return float(2 * ndtr(-abs(z))), abs(z), z


def _residual(statistic: Statistic, Z: Floats, y: Floats, rng: np.random.Generator) -> Floats:
    if isinstance(statistic, Lasso):
        fit = statistic.fit(Z, y, rng)
        used = np.flatnonzero(fit.coefficients)
        linear = fit.intercept + Z[:, used] @ fit.coefficients[used]
        if (kind := statistic.model_for(y)) == "cox":
            return martingale_residuals(y, linear)
        return y - MEANS[kind](linear)
    model, Z = fitted_clone(statistic, Z, y.copy(), rng), Z.astype(float)
    if hasattr(model, "predict_proba"):
        values = model.predict_proba(Z) @ model.classes_
    else:
        values = np.ravel(model.predict(Z))
    if values.shape != y.shape or not np.isfinite(values).all():
        raise ValueError("statistic must predict one finite number for each row, and did not.")
    return y - values
