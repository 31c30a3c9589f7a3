"""`select`, which takes a table through every step.

table -> design -> sampler -> scores -> contest -> evidence -> step-up -> Selection
"""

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
from knockkit.scores.single_effects import SingleEffects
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
    r"""Find the variables that tell something about y which the other variables do not.

    It aims to keep the expected share of false discoveries at or below `fdr`. The result's
    `guarantee` says what is proved about that, and on which assumptions.

    Parameters
    ----------
    X : array_like or DataFrame of shape (n, p)
        An array, or a table of pandas, polars or pyarrow. A column of text is one variable. X is
        never changed, and the result's notes tell what was filled in, merged or left out.
    y : array_like of shape (n,)
        The response, as numbers, booleans or labels. Censored times are a record array or a table
        with two columns, an event flag and a time, in either order.
    fdr : float, default 0.1
        The bound on the false discovery rate, the expected share of false discoveries.
    method : method, optional
        The procedure that selects, such as `KnockoffFilter()`. The default is `Calibrated()`. With
        a sampler other than `Gaussian`, with `Gaussian(factors=...)`, or with a statistic other
        than `Lasso`, the default is `Derandomized`, with a number of copies chosen from X's shape
        and `fdr`.
    sampler : sampler or callable, optional
        What draws the knockoffs. The default is `Gaussian()`. `FixedX()` assumes a linear model for
        y in place of a law for X. A function `(X, copies, rng) -> knockoffs` works too.

        A sampler may describe rows and columns by their positions. So if you pass one, every row
        and column keeps its place: missing values, constant columns, dates and words among numbers
        are refused, and duplicates and numbered identifiers stay. Counts and ordered classes are
        then not guessed from y.
    statistic : statistic, estimator or callable, optional
        What scores the columns. The default is `Lasso()`, or `LassoSignedMax()` with `FixedX`.
        With ``HiddenMarkov("auto")`` it is the Bayesian statistic of `select_regions`. A
        scikit-learn estimator with `coef_` or `feature_importances_` works too, and so does a
        function `(Z, y, rng) -> scores`, where a higher score means more important.

        Z's columns are standardized, and columns j, p + j, 2p + j, ... are variable j and its
        knockoffs, in random order. Labels arrive as 0, 1, ..., and censored times as their log-rank
        scores. The size of W is the highest of a variable's scores minus the second highest, or the
        highest alone if the statistic has the attribute `signed_max = True`.
    groups : array_like, dict or float, optional
        Columns to select together: a label for each column, a dict from a group's name to its
        columns, or a correlation above which columns are joined.
    covariates : list, optional
        The names or positions of columns that are adjusted for and never tested.
    family : {"numeric", "classes", "count", "ordinal", "survival"}, optional
        The kind of response. By default it is guessed from y alone.
    units : array_like of shape (n,) or str, optional
        A label for each row, or the name of a column that holds them. Rows with the same label,
        such as those of one patient, may depend on each other. Only `Calibrated` allows for that.
    categorical : list, optional
        Columns to read as labels, though they hold numbers.
    numeric : list, optional
        Columns to read as numbers and to keep, though they look like identifiers or codes, or hold
        words or many missing values.
    rng : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    n_jobs : int, optional
        The number of workers, or -1 for all cores. The result does not depend on it. The workers
        are threads, unless `joblib.parallel_config` names another backend.
    progress : bool, optional
        Whether to show a progress bar. By default long work shows one in a terminal and in Jupyter.
    sample_weight, weights : None
        Not supported, since no bound here holds for weighted rows. Passing either raises an error
        that says what to do instead.

    Returns
    -------
    Selection
        The `selected` variables, a `table` of each variable's evidence, the `guarantee`, and
        `notes` on what was done to the data. The default method also reports `sets` of columns that
        stand in for each other.

    See Also
    --------
    KnockoffSelector : The same analysis as a scikit-learn transformer.
    rehearse : Measures the error rate and the power of this call on your own columns.
    select_across : For several data sets.
    select_from_summaries : For z-scores and correlations, without the rows.
    select_regions : For genotypes.

    Notes
    -----
    Variable j is *null* if y is independent of :math:`X_j` given all the other columns. The false
    discovery rate of a selection S is

    .. math:: \mathrm{FDR} = \mathbb{E} \Bigl[ \frac{\#\{j \in S : j \text{ is null}\}}
        {\max(1, |S|)} \Bigr].

    Choose the method, the level and the seed before you look at any result. To try several and keep
    the best voids the guarantee. docs/methods.md helps to choose, and the lecture `start_here` is
    an introduction.

    References
    ----------
    - Candes, Fan, Janson and Lv (2018). Panning for gold: model-X knockoffs for high-dimensional
      controlled variable selection. Section 2.

    Examples
    --------
    >>> from sklearn.datasets import load_diabetes
    >>> import knockkit as kk
    >>> X, y = load_diabetes(return_X_y=True, as_frame=True)
    >>> result = kk.select(X, y, fdr=0.1, rng=0)
    >>> result.selected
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
    if statistic is None:
        statistic = SingleEffects() if sampler.needs_shared_credit else Lasso()
    check_statistic(statistic)
    return sampler, statistic
