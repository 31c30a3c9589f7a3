"""The test of the largest set: does y depend on the table at all, given the covariates?"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from knockkit.base.arrays import Floats
from knockkit.calibrated.adjustment import Adjustment, for_some
from knockkit.calibrated.columns import Columns
from knockkit.calibrated.constants import COMPONENTS, CURVE_SHARE, STRONGEST
from knockkit.calibrated.null_model import NullModel, null_model
from knockkit.calibrated.pvalue import score_pvalue
from knockkit.calibrated.working_model import Likelihood


def whole_table_pvalue(table: Columns, models: Sequence[Likelihood]) -> float:
    """The p-value of the whole table, by Bonferroni's bound over the models of y's classes."""
    components = principal_components(table, COMPONENTS[-1])
    return min(1.0, len(models) * min(_pvalue(table, model, components) for model in models))


def covariates_alone(table: Columns, model: Likelihood) -> tuple[NullModel, Adjustment]:
    """The model of y without any tested column, and what the tests are adjusted for."""
    tested = table.design.groups >= 0
    null = null_model(table, model, np.flatnonzero(tested))
    terms = np.hstack([null.other_terms, table.waves])
    return null, for_some(table, np.flatnonzero(~tested), terms)


def _pvalue(table: Columns, model: Likelihood, components: Floats) -> float:
    """Test the whole table for one response, by Bonferroni's bound on two kinds of test.

    Half of the level goes to single columns, for a few strong effects, and half to the leading
    principal components, for many weak ones.
    """
    null, adjustment = covariates_alone(table, model)
    u, tested = adjustment.regress(null.fit.residual[:, None])[0][:, 0], table.design.groups >= 0
    units = adjustment.units(table.design.units)
    of_residuals = partial(score_pvalue, u, null.fit.weight, df=adjustment.df, units=units)

    def best_column(pool: Floats) -> float:
        """Bonferroni's p-value over all columns. Only those most correlated with u are tested."""
        closeness = np.where(tested, np.abs(u.astype(pool.dtype) @ pool), -1)
        best = np.argsort(-closeness)[: min(STRONGEST, tested.sum())]
        V = adjustment.regress(pool[:, best].astype(float))[0]
        return tested.sum() * min(of_residuals(v[:, None]) for v in V.T)

    V = adjustment.regress(components)[0]
    by_components = len(COMPONENTS) * min(of_residuals(V[:, :count]) for count in COMPONENTS)
    by_columns = min(best_column(table.Z) / (1 - CURVE_SHARE), best_column(table.U) / CURVE_SHARE)
    return float(2 * min(by_columns, by_components))


def principal_components(table: Columns, count: int) -> Floats:
    """The tested columns' leading principal components, by three steps of orthogonal iteration.

    The test is as valid for any other directions, so they need not have converged.
    """
    Z, tested = table.Z, table.design.groups >= 0
    start = np.random.default_rng(0x737461727473).standard_normal((tested.sum(), count))
    loadings = np.zeros((table.p, min(count, tested.sum())), Z.dtype)
    loadings[tested] = start[:, : loadings.shape[1]]
    for _ in range(3):
        loadings[tested] = np.linalg.qr((Z.T @ (Z @ loadings))[tested])[0]
    scores = (Z @ loadings).astype(float)
    return scores @ np.linalg.eigh(scores.T @ scores)[1][:, ::-1]
