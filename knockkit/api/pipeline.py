"""table -> design -> sampler -> scores -> contest -> evidence -> step-up -> Selection"""

from dataclasses import replace
from typing import Any

from knockkit.base.checks import check_level
from knockkit.base.seeds import Rng, as_seed
from knockkit.design import Design, make_design
from knockkit.design.build import STEPS
from knockkit.design.matrix import check_squared
from knockkit.design.repeats import allow_for_copies
from knockkit.families import FAMILIES
from knockkit.methods.base import Method
from knockkit.methods.draws import Problem
from knockkit.methods.fixed_x import FixedX
from knockkit.results.conclusion import conclude
from knockkit.results.selection import Selection
from knockkit.samplers.adapter import as_sampler
from knockkit.samplers.base import Sampler, SamplerFunction
from knockkit.samplers.gaussian import Gaussian
from knockkit.scores.families import check_family, suit, unsuited
from knockkit.scores.lasso import Lasso
from knockkit.scores.statistic import Statistic, check_statistic

NO_WEIGHTS = (
    "Sample weights are not supported. Every bound here takes each row as one draw from the "
    "population, and a weighted row is not: the error rate would be unknown. If the weights come "
    "from sampling by strata, leave them out and name the strata among the covariates. If they "
    "count independent cases with equal values, give each case a row."
)


def select(
    X: Any,
    y: Any,
    *,
    fdr: float = 0.1,
    method: Method | None = None,
    sampler: Sampler | SamplerFunction | None = None,
    statistic: Statistic | None = None,
    groups: Any = None,
    covariates: Any = None,
    family: str | None = None,
    units: Any = None,
    categorical: Any = None,
    numeric: Any = None,
    rng: Rng = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    sample_weight: None = None,
    weights: None = None,
) -> Selection:
    """Find the variables that tell something about y which the other variables do not.

    Parameters
    ----------
    X
        An array, or a table of pandas, polars or pyarrow, n x p. A column of text is one variable.
        X is never changed, and whatever is filled in, merged or left out is told in the notes.
    y
        n numbers, booleans or labels. Censored times are a record array or a two-column table of
        an event flag and a time, in either order.
    fdr
        The bound on the expected share of false discoveries.
    method
        By default `Calibrated()`. With a sampler other than `Gaussian` or a statistic other than
        `Lasso`, it is `Derandomized`, with a number of copies chosen from X's shape and `fdr`.
    sampler
        By default `Gaussian()`. A function `(X, copies, rng) -> knockoffs` works too.
        `FixedX()` assumes a linear model for y in place of a law for X.
    statistic
        By default `Lasso()`, or `LassoSignedMax()` with `FixedX`.
        Also any scikit-learn estimator with `coef_` or
        `feature_importances_`, or a function `(Z, y, rng) -> scores`, where higher means more
        important. Z's columns are standardized, and columns j, p + j, 2p + j, ... are variable j
        and its knockoffs in random order. Labels arrive as 0, 1, ..., and censored times as
        their log-rank scores. W is the winner's lead, or its whole score if the statistic has the
        attribute `signed_max = True`.
    groups
        Columns to select together: a label for each column, a dict from a group's name to its
        columns, or a correlation above which columns are joined.
    covariates
        The names or positions of columns that are adjusted for and never tested.
    family
        "numeric", "classes", "count", "ordinal" or "survival". By default it is told from y alone.
    units
        A label for each row, or a column's name. Rows with one label, such as a patient's, may
        depend on each other. Only `Calibrated` allows for that.
    categorical, numeric
        Columns to read as labels, such as codes; and columns to read as numbers and keep, though
        they look like identifiers or codes, or hold words or many gaps.
    rng
        A seed or a numpy Generator. One seed gives one result, for any `n_jobs`.
    n_jobs
        The number of workers, or -1 for all cores. They are threads, unless
        `joblib.parallel_config` names another backend.
    progress
        Whether to show a bar. By default long work shows one in a terminal and in Jupyter.
    sample_weight, weights
        Refused, with the reason.

    Examples
    --------
    >>> from sklearn.datasets import load_diabetes
    >>> X, y = load_diabetes(return_X_y=True, as_frame=True)
    >>> select(X, y, fdr=0.1, rng=0).selected
    ['sex', 'bmi', 'bp', 's5']
    """
    from knockkit.methods.calibrated import Calibrated
    from knockkit.methods.default import default_method
    from knockkit.parallel.progress import steps_bar

    check_level("fdr", fdr)
    if sample_weight is not None or weights is not None:
        raise ValueError(NO_WEIGHTS)
    tidy = sampler is None
    if isinstance(sampler, Sampler):
        X, sampler = sampler.fill_gaps(X)
    with steps_bar(STEPS, "Reading", progress) as advance:
        design = make_design(
            X,
            y,
            groups=groups,
            covariates=covariates,
            family=family,
            units=units,
            categorical=categorical,
            numeric=numeric,
            tidy=tidy,
            advance=advance,
        )
    sampler, statistic = with_defaults(sampler, statistic)
    if method is None:
        n, p = design.X.shape
        method = default_method(n, p, fdr, sampler, statistic)
    if isinstance(method, type) or not isinstance(method, Method):
        raise TypeError(
            f"method must be an object such as Derandomized() or KnockoffFilter(); got {method!r}."
        )
    if units is not None and not isinstance(method, Calibrated):
        raise ValueError(
            f"{method!r} needs independent rows, so it cannot honour units. Leave out method, "
            "sampler and statistic to use Calibrated(), which can, or keep one row of each unit."
        )
    if tidy and not isinstance(method, Calibrated):
        check_squared(design.X.shape[1])
    if units is None:
        as_units = tidy and isinstance(method, Calibrated) and not method.exact
        design = allow_for_copies(design, as_units)
    suited = suit_to_response(statistic, sampler, design)
    statistic, seen = (unsuited(statistic), design) if isinstance(method, Calibrated) else suited
    problem = Problem(seen, sampler, statistic, as_seed(rng), n_jobs, progress)
    return conclude(method.run(problem, fdr), design, method, problem.seed)


def with_defaults(sampler: Any, statistic: Any) -> tuple[Sampler, Statistic]:
    """The sampler and the statistic, checked, with the default in place of a None."""
    sampler = as_sampler(Gaussian() if sampler is None else sampler)
    statistic = sampler.default_statistic if statistic is None else statistic
    statistic = Lasso() if statistic is None else statistic
    check_statistic(statistic)
    return sampler, statistic


def suit_to_response(
    statistic: Statistic, sampler: Sampler, design: Design
) -> tuple[Statistic, Design]:
    """The statistic and y in the forms that suit each other, unless they void the guarantee."""
    check_family(statistic, design.family)
    if isinstance(sampler, FixedX) and not FAMILIES[design.family].suits_fixed_x:
        raise ValueError(
            "FixedX needs a linear model with Gaussian noise, which a y of the family "
            f'"{design.family}" cannot follow. Use sampler=Gaussian(), which suits any y.'
        )
    sampler.check_analysis(statistic, design.y)
    statistic, y = suit(statistic, design.y, design.family)
    return statistic, replace(design, y=y)
