"""The default's test of one hypothesis, from the model of y without it to its p-value."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy.special import ndtri

from knockkit.base.arrays import Floats, Indices
from knockkit.calibrated.adjustment import Adjustment, for_all_others, for_some, neighbours
from knockkit.calibrated.columns import Columns
from knockkit.calibrated.constants import CLIP, CURVE_SHARE, DERIVED, SPARE_SHARE, TALL
from knockkit.calibrated.evidence import FullModel, Leads, TestResult, Tests, sided_pvalue
from knockkit.calibrated.null_model import NullModel, null_model, shrink_weak_lines
from knockkit.calibrated.pvalue import score_pvalue
from knockkit.calibrated.screen import screen
from knockkit.calibrated.terms import CURVE, LINE, WAVE, Term
from knockkit.calibrated.working_model import Likelihood, working_model
from knockkit.families import FAMILIES
from knockkit.families.units import unit_sums


def default_tests(table: Columns, y: Floats) -> Tests:
    family = FAMILIES[table.design.family]
    model = working_model(family, y)
    # The model on all columns says what is worth a test. It has no part in any test.
    full = null_model(table, model, np.arange(0))
    dispersion = model.dispersion(full.fit)
    rough, shown = screen(table, full, dispersion, family.as_numbers(y))
    weight = full.fit.weight if full.own_scale else None
    waves = tuple(Term(wave, WAVE, ()) for wave in table.waves.T)
    kept = FullModel(full.terms_for_effects(dispersion) + waves, weight, full.fit.residual)
    used = [column for term in full.terms for column in term.columns]
    bent = [column for term in full.terms if term.kind != LINE for column in term.columns]
    leads = Leads(model, used, bent, full.fit.residual + full.fit.weight.mean() * full.fit.eta)
    return Tests(rough, partial(test, table, model), kept, shown, leads)


def test(table: Columns, model: Likelihood, j: int, stand_ins: Sequence[int] = ()) -> TestResult:
    """Test hypothesis j, given all the others but its `stand_ins`.

    If the null model weights the rows, Bonferroni's bound gives a small share of the level to the
    unweighted test. The reason is that an interaction with j looks like heteroscedasticity to a
    model without j. Its weights then favour just the rows in which j has no effect.
    """
    own, without = table.of(j), table.of([j, *stand_ins])
    if len(own) >= table.n:  # So many columns would fit any y.
        return TestResult(1.0, 0.0, 0.0)
    null, u, adjustment = prepare(table, model, own, without)
    result = _line_or_curve(table, own, null, u, adjustment)
    if null.unweighted is None:
        return result
    null = null._replace(fit=null.unweighted)
    u = _residual(table, null, without, shrink=len(adjustment.columns) < table.p)
    shares = (
        (result, 1 - SPARE_SHARE),
        (_line_or_curve(table, own, null, u, adjustment), SPARE_SHARE),
    )
    result, share = min(shares, key=lambda pair: pair[0].pvalue / pair[1])
    return result._replace(pvalue=min(result.pvalue / share, 1))


def _line_or_curve(
    table: Columns, own: Indices, null: NullModel, u: Floats, adjustment: Adjustment
) -> TestResult:
    """Test for a straight effect and, in a single column, for a parabola in its ranks.

    Bonferroni's bound joins the two.
    """
    rank = table.basis(own[0]).rank
    can_bend = len(own) == 1 and table.U[:, own].any()
    parabola = [rank, rank * rank] if can_bend else []
    left, slopes = adjustment.regress(np.array([u, *table.Z[:, own].T, *parabola]).T)
    residual, V, units = left[:, 0], left[:, 1 : 1 + len(own)], adjustment.units(table.design.units)
    pvalue_of = partial(score_pvalue, residual, null.fit.weight, df=adjustment.df, units=units)

    pvalue = two_sided = pvalue_of(V)
    sign, direction, by_curve = 0.0, None, False
    if len(own) == 1 and two_sided < 1:
        direction = unit_sums(residual * V[:, 0], units)
        sign, direction = np.sign(direction.sum()), direction / np.linalg.norm(direction)
        spread = np.linalg.norm(V) / np.sqrt(adjustment.df)
        lean = slopes[:, 1] @ _clipped_z(table, null, u)[adjustment.columns] / spread
        pvalue = sided_pvalue(two_sided, sign, lean)
    if can_bend:
        pvalue, for_curve = pvalue / (1 - CURVE_SHARE), pvalue_of(left[:, -2:]) / CURVE_SHARE
        if by_curve := bool(for_curve < min(pvalue, 1)):
            sign = sign if two_sided < CURVE_SHARE / 10 else 0.0
            pvalue, two_sided, direction = for_curve, min(two_sided, for_curve), None
    size = float(-ndtri(max(two_sided, 1e-300) / 2))
    return TestResult(min(pvalue, 1), size, float(sign * size), None, direction, by_curve)


def prepare(
    table: Columns, model: Likelihood, own: Indices, without: Indices | None = None
) -> tuple[NullModel, Floats, Adjustment]:
    """Return the null model, y's residual in it, and the adjustment for the test of `own`.

    `without` holds the columns that are left out of the model: `own`, or in the test of a set all
    of the set's columns. If a few columns suffice to predict `own`, the test is adjusted for those
    and for the model's, as in the double selection of Belloni, Chernozhukov and Hansen (2014).
    """
    without = own if without is None else without
    few = neighbours(table, own, without)

    def adjust(null: NullModel, T: Floats) -> Adjustment:
        T = np.hstack([T, table.waves])
        if few is None:
            return for_all_others(table, without, T)
        return for_some(table, np.union1d(few, null.lines), T)

    null = null_model(table, model, without)
    adjustment = adjust(null, null.other_terms)
    if len(without) == len(own) and _is_derived(table, own, null, adjustment, adjust):
        null = null_model(table, model, own, beside=table.Z[:, own])
        adjustment = adjust(null, null.other_terms)
    return null, _residual(table, null, without, shrink=few is not None), adjustment


def _residual(table: Columns, null: NullModel, without: Indices, shrink: bool) -> Floats:
    return shrink_weak_lines(table, null, without)[1] if shrink else null.fit.residual


def _is_derived(
    table: Columns,
    own: Indices,
    null: NullModel,
    adjustment: Adjustment,
    adjust: Callable[[NullModel, Floats], Adjustment],
) -> bool:
    """Whether `own` is nearly a function of the model's curves and products, as age squared is.

    Such a column adds nothing to terms that were chosen without it, so it would be missed however
    strong it is. What can still be asked is whether it describes y more simply, so the terms are
    then chosen with it in the model. A Gaussian column is never a function of others.
    """
    X = table.Z[:, own].astype(float)
    if adjustment.share_left(X) > 1 / 2:
        return False
    bent = sorted({term.columns[0] for term in null.terms if term.kind == CURVE})
    splines = [rows.T for basis in map(table.basis, bent) for rows in (basis.cubic, basis.hinges)]
    generous = adjust(null, np.hstack([null.other_terms, *splines]))
    return generous.df > table.n / TALL and generous.share_left(X) < DERIVED


def _clipped_z(table: Columns, null: NullModel, u: Floats) -> Floats:
    """Each column's z-value against u, clipped at `CLIP`.

    A column that is a linear term of the null model gets `CLIP`, with the sign of its coefficient.
    """
    z = np.clip(u.astype(table.Z.dtype) @ table.Z / np.linalg.norm(u), -CLIP, CLIP)
    is_line = [term.kind == LINE for term in null.terms]
    z[null.lines] = CLIP * np.sign(null.fit.coefficients[1:][is_line])
    return z
