"""Selection of the variables that matter in all of several data sets, or in most of them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from knockkit.api.pipeline import with_defaults
from knockkit.base.checks import check_choice, check_count, check_level, listing
from knockkit.base.seeds import Rng, as_seed
from knockkit.cleaning import make_design
from knockkit.cleaning.dependencies import SAME, closest_earlier
from knockkit.cleaning.repeats import warn_of_repeats
from knockkit.design import Design
from knockkit.formulas.consistency import RULES, strongest
from knockkit.methods.base import Findings, KnockoffMethod
from knockkit.methods.default import default_copies
from knockkit.methods.derandomized import AveragedEvalues, Derandomized
from knockkit.methods.draws import Problem
from knockkit.methods.fixed_x import FixedX
from knockkit.methods.joint_draws import JointProblem, Samplers, by_environment, naming
from knockkit.methods.knockoff_filter import KnockoffFilter
from knockkit.methods.per_family import PerFamily
from knockkit.methods.preparation import suit_to_response
from knockkit.results.conclusion import conclude
from knockkit.results.selection import Selection
from knockkit.scores.lasso import Lasso
from knockkit.scores.statistic import Statistic


def select_across(
    environments: Any,
    *,
    fdr: float = 0.1,
    at_least: int | None = None,
    rule: str = "binomial",
    prior: bool = False,
    method: KnockoffMethod | None = None,
    sampler: Any = None,
    statistic: Statistic | None = None,
    groups: Any = None,
    covariates: Any = None,
    rng: Rng = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Selection:
    r"""Find the variables that matter in all of several data sets, or in most of them.

    Each data set is called an environment. A variable need not act in the same direction in each,
    and its `sign` is 0 where they disagree.

    Parameters
    ----------
    environments : list or dict of (X, y) pairs
        Independent samples with the same columns. Nothing is dropped, merged or filled, so missing
        values and constant columns are refused. So are duplicated columns, unless you give a
        sampler.
    fdr : float, default 0.1
        The bound on the false discovery rate, the expected share of false discoveries.
    at_least : int, optional
        The number r of environments in which a discovery must matter. By default it is all of them.
    rule : {"binomial", "strongest"}, default "binomial"
        How the sign of W is set if `at_least` is fewer than all. "binomial" is the test of Eq. A.5
        of the paper, which counts the negative statistics in all environments. "strongest" asks
        that the r statistics of largest size are all positive. It has the same guarantee, and far
        more power for a variable that matters in no other environments.
    prior : bool, default False
        Whether the environments' lassos share what they learn about which variables matter. Each
        uses that prior only if it clearly predicts better, as when the effects agree and its own
        rows are few. A draw takes about four times as long.
    method : method, optional
        `Derandomized`, which is the default, or `KnockoffFilter`, `Weighted`, `Adaptive` or
        `PerFamily`.
    sampler : sampler, list or dict, optional
        A sampler that is fitted to each environment anew, or one for each environment. The default
        is `Gaussian()`.
    statistic : statistic, estimator or callable, optional
        What scores the columns, as in `select`.
    groups : array_like, dict or float, optional
        Columns to select together, as in `select`. They must be the same in each environment.
    covariates : list, optional
        The names or positions of columns that are adjusted for and never tested.
    rng : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    n_jobs : int, optional
        The number of workers, or -1 for all cores. The result does not depend on it.
    progress : bool, optional
        Whether to show a progress bar. By default long work shows one.

    Returns
    -------
    Selection
        The discoveries and their evidence, as from `select`, but without effect sizes.

    See Also
    --------
    select : For one data set.
    Derandomized : The default method.

    Notes
    -----
    In each draw, every environment e has its own knockoffs and statistics :math:`W^e`. If a
    variable must matter in all of them, these are combined into

    .. math:: W_j = \min_e \operatorname{sign}(W_j^e) \cdot \prod_e |W_j^e|.

    For a smaller r the sign follows `rule`, and the size is the product of the r largest sizes,
    where the printed Eq. A.5 has the r smallest. The method then proceeds as for one data set. See
    docs/extensions.md and the lecture `environments_and_side_information`.

    References
    ----------
    - Ren and Barber (2024). Derandomised knockoffs: leveraging e-values for false discovery rate
      control. Appendix A.3, Algorithm A.2 and Theorem A.3.
    - Li, Sesia, Romano, Candes and Sabatti (2022). Searching for robust associations with a
      multi-environment knockoff filter.

    Examples
    --------
    Variables 0 to 2 matter in the first environment, and 1 to 3 in the second.

    >>> import numpy as np
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> (X1, X2), noise = rng.standard_normal((2, 200, 6)), rng.standard_normal((2, 200))
    >>> y1, y2 = X1[:, :3].sum(axis=1) + noise[0], X2[:, 1:4].sum(axis=1) + noise[1]
    >>> kk.select_across([(X1, y1), (X2, y2)], rng=0).selected
    [1, 2]
    """
    check_level("fdr", fdr)
    check_choice("rule", rule, RULES)
    pairs, seed = _by_name(environments), as_seed(rng)
    at_least = len(pairs) if at_least is None else at_least
    check_count("at_least", at_least)
    if at_least > len(pairs):
        raise ValueError(f"at_least={at_least} is more than the {len(pairs)} environments.")
    problems = {}
    for name, own in _sampler_for_each(sampler, pairs).items():
        with naming(name):
            design = make_design(*pairs[name], groups=groups, covariates=covariates)
            problems[name] = _problem(design, own, statistic, prior, seed)
    _check_compatible(problems, prior)
    parts = tuple(problems.values())
    if method is None:
        tables = [(part.sampler, len(part.design.X)) for part in parts]
        method = Derandomized(copies=default_copies(parts[0].design.X.shape[1], fdr, tables))
    if not isinstance(method, AveragedEvalues | KnockoffFilter | PerFamily):
        raise TypeError(
            "method must be Derandomized(), KnockoffFilter(), Weighted(...), Adaptive(...) or "
            f"PerFamily(), whose guarantees carry over to several environments; got {method!r}."
        )
    notes = by_environment({name: problem.design.notes for name, problem in problems.items()})
    design = replace(parts[0].design, notes=notes)
    joint = JointProblem(
        design, Samplers(problems), statistic, seed, n_jobs, progress, parts, at_least, rule, prior
    )
    found = _across_environments(method.run(joint, fdr), joint, method)
    return conclude(found, design, method, seed, one_table=False)


def _by_name(environments: Any) -> dict[Any, Any]:
    listed = isinstance(environments, list | tuple | Iterator)
    pairs = dict(enumerate(environments)) if listed else environments
    if not (isinstance(pairs, Mapping) and pairs) or not all(
        isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs.values()
    ):
        raise ValueError(
            "environments must be a list or a dict of (X, y) pairs, such as [(X1, y1), (X2, y2)]."
        )
    return dict(pairs)


def _sampler_for_each(sampler: Any, pairs: dict[Any, Any]) -> dict[Any, Any]:
    if isinstance(sampler, Mapping) and set(sampler) == set(pairs):
        return {name: sampler[name] for name in pairs}
    if isinstance(sampler, list | tuple) and len(sampler) == len(pairs):
        return dict(zip(pairs, sampler, strict=True))
    if isinstance(sampler, Mapping | list | tuple):
        raise ValueError(f"Give one sampler, or one for each of the environments {listing(pairs)}.")
    return dict.fromkeys(pairs, sampler)


def _problem(design: Design, sampler: Any, statistic: Any, prior: bool, seed: int) -> Problem:
    if sampler is None:
        _refuse_duplicates(design)
    sampler, statistic = with_defaults(sampler, statistic)
    problem = suit_to_response(
        Problem(warn_of_repeats(design), sampler, statistic, seed, None, None)
    )
    statistic = problem.statistic
    if prior and not (isinstance(statistic, Lasso) and not isinstance(statistic.penalty, float)):
        raise ValueError(
            "prior=True needs a cross-validated Lasso(), which rules out FixedX and a y of more "
            f"than two classes; the statistic is {statistic!r}. Leave the prior out."
        )
    return problem


def _refuse_duplicates(design: Design) -> None:
    """Refuse duplicated columns. Merging them would give the environments different hypotheses."""
    partner, correlation = closest_earlier(design.X)
    if len(duplicates := np.flatnonzero(correlation >= SAME)):
        pair = design.columns[[partner[duplicates[0]], duplicates[0]]]
        raise ValueError(
            f"The columns {listing(pair)} are duplicates, up to sign and units, and cannot be "
            "told apart. Leave one out of every environment."
        )


def _check_compatible(problems: dict[Any, Problem], prior: bool) -> None:
    for (one, first), (other, second) in combinations(problems.items(), 2):
        a, b, both = first.design, second.design, f"Environments {one!r} and {other!r}"
        must_agree = [(a.names, b.names)]
        if prior:
            # The prior pools the encoded columns, so the levels of each category must agree too.
            must_agree.append((a.columns, b.columns))
        for ours, theirs in must_agree:
            if len(unshared := ours.symmetric_difference(theirs, sort=False)):
                raise ValueError(
                    f"{both} do not both have {listing(unshared)}. Keep shared columns."
                )
            if not ours.equals(theirs):
                raise ValueError(f"{both} order their columns differently. Use one order.")
        if not np.array_equal(a.tested_as, b.tested_as):
            raise ValueError(f"{both} group their columns differently. Give groups as labels.")
        # With FixedX two environments may share X, since only their noise must be independent.
        fixed = all(type(problem.sampler) is FixedX for problem in (first, second))
        if np.array_equal(a.X, b.X) and (not fixed or np.array_equal(a.y, b.y)):
            raise ValueError(
                f"{both} have the same rows, and the guarantee needs independent samples. "
                "Give each row to one environment only."
            )


def _across_environments(found: Findings, joint: JointProblem, method: KnockoffMethod) -> Findings:
    """Say what a discovery now means, and give a sign only where the environments agree."""
    count, r = len(joint.parts), joint.at_least
    effects = strongest(found.effects, r)
    agreed = np.where(np.ptp(np.sign(effects), axis=0) == 0, effects.mean(axis=0), 0)
    where = "every environment" if r == count else f"at least {r} of the {count} environments"
    in_the_paper = (
        isinstance(method, Derandomized)
        and method.copies == 1
        and (joint.rule == "binomial" or r == count)
        and not any(isinstance(part.sampler, FixedX) for part in joint.parts)
    )
    source = "Theorem A.3 of Ren and Barber 2024"
    if not in_the_paper:
        source = f"the argument in knockkit.formulas.consistency, which extends {source},"
    meaning = (
        f"A discovery is false unless it matters in {where}; {source} carries the bound over "
        "to that"
    )
    notes = found.notes
    if joint.rule == "binomial" and r < count:
        notes += (
            f'rule="binomial" has little power if many variables matter in only {r} of the '
            'environments. rule="strongest" suits those, if chosen before a look at the results.',
        )
    return replace(found, effects=agreed, guarantee=f"{found.guarantee} {meaning}.", notes=notes)
