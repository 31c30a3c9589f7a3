"""table -> design -> sampler -> scores -> contest -> evidence -> step-up -> Selection"""

from dataclasses import replace
from typing import Any

from knockkit.base.checks import check_level
from knockkit.base.seeds import Rng, as_seed
from knockkit.cleaning import prepare_design, road_for
from knockkit.methods.base import Method
from knockkit.methods.draws import Problem
from knockkit.methods.preparation import prepare
from knockkit.results.conclusion import conclude
from knockkit.results.selection import Selection
from knockkit.samplers.adapter import as_sampler
from knockkit.samplers.base import Sampler, SamplerFunction
from knockkit.samplers.gaussian import Gaussian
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
        A sampler may describe rows and columns by position. So if you pass one, every row and
        column keeps its place: missing values, constants, dates and words among numbers are
        refused, and duplicates and numbered identifiers stay. Counts and ordered classes are then
        not guessed. Cells are read in the same way, and the same checks warn.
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
    from knockkit.methods.default import default_method, finds_sets
    from knockkit.parallel.progress import waiting

    check_level("fdr", fdr)
    if sample_weight is not None or weights is not None:
        raise ValueError(NO_WEIGHTS)
    road = road_for(sampler, finds_sets(method, statistic))
    if isinstance(sampler, Sampler):
        X, sampler = sampler.fill_gaps(X)
    design = prepare_design(
        road,
        X,
        y,
        groups=groups,
        covariates=covariates,
        family=family,
        units=units,
        categorical=categorical,
        numeric=numeric,
        progress=progress,
    )
    sampler, statistic = with_defaults(sampler, statistic)
    if method is None:
        n, p = design.X.shape
        method = default_method(n, p, fdr, sampler, statistic)
    if isinstance(method, type) or not isinstance(method, Method):
        raise TypeError(
            f"method must be an object such as Derandomized() or KnockoffFilter(); got {method!r}."
        )
    problem = prepare(method, Problem(design, sampler, statistic, as_seed(rng), n_jobs, progress))
    # The method may see y in another form, such as scores. The effects are for y as it was given.
    design = replace(problem.design, y=design.y)
    found = method.run(problem, fdr)
    with waiting("Effects", progress):
        return conclude(found, design, method, problem.seed)


def with_defaults(sampler: Any, statistic: Any) -> tuple[Sampler, Statistic]:
    """The sampler and the statistic, checked, with the default in place of a None."""
    sampler = as_sampler(Gaussian() if sampler is None else sampler)
    statistic = sampler.default_statistic if statistic is None else statistic
    statistic = Lasso() if statistic is None else statistic
    check_statistic(statistic)
    return sampler, statistic
