"""A genome-wide analysis: windows of several widths, each width with its own knockoffs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from knockkit.api.pipeline import select
from knockkit.base.checks import check_level, counted, is_number, listing
from knockkit.base.seeds import Rng, as_seed
from knockkit.cleaning import make_design
from knockkit.design.matrix import as_table
from knockkit.methods.base import Method
from knockkit.methods.default import default_copies
from knockkit.methods.knockoff_filter import KnockoffFilter
from knockkit.results.regions import Regions
from knockkit.samplers.hidden_markov import HiddenMarkov
from knockkit.scores.single_effects import SingleEffects
from knockkit.scores.statistic import Statistic, check_statistic

WIDTHS = (20_000, 100_000, 500_000)


def select_regions(
    X: Any,
    y: Any,
    snps: pd.DataFrame,
    *,
    widths: Sequence[float] = WIDTHS,
    fdr: float = 0.1,
    method: Method | None = None,
    sampler: HiddenMarkov | None = None,
    statistic: Statistic | None = None,
    family: str | None = None,
    rng: Rng = None,
    n_jobs: int | None = None,
) -> Regions:
    """Find the windows of the genome that tell something about y which the others do not.

    Every SNP stays in the model. Each width gets its own knockoffs, and the bound on the false
    discovery rate is for each width alone.

    Parameters
    ----------
    X : DataFrame of shape (n, p)
        Genotypes of 0, 1 or 2, with NaN for a missing call. A column that `snps` does not name is
        a covariate.
    y : array_like of shape (n,)
        The response, in any form that `select` takes. It may have no missing values.
    snps : DataFrame
        The map. It is indexed by the SNPs' names, and has the columns "chromosome" and "position".
    widths : sequence of float, default (20000, 100000, 500000)
        The widths of the windows, in the unit of the positions. The default suits base pairs in
        humans.
    fdr : float, default 0.1
        The bound on the expected share of false windows among those selected at one width.
    method : object, optional
        By default it is `KnockoffFilter`, with more copies where the windows are few.
    sampler : HiddenMarkov, optional
        By default it is ``HiddenMarkov("auto")``. Its chromosomes are taken from `snps`.
    statistic : callable or estimator, optional
        By default it is each SNP's posterior mean effect in a Bayesian regression on the SNPs that
        a lasso screens. That tells a SNP from a very similar knockoff far more often than `Lasso`.
    family : str, optional
        The kind of response, as in `select`. Counts and ordered classes are not guessed.
    rng : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    n_jobs : int, optional
        The number of threads, or -1 for all cores. The result does not depend on it.

    Returns
    -------
    Regions
        The windows of each width, with their evidence and verdicts.

    See Also
    --------
    HiddenMarkov : The sampler of genotypes.
    knockkit.tables.read_genotypes : Reads X and `snps` from a PLINK or VCF file.

    Notes
    -----
    A window is null if y is independent of its SNPs, given all the SNPs outside it. The bound is
    approximate, since the model of the genotypes is estimated. docs/genetics.md has the measured
    error rates, and the lecture `genotypes` explains the sampler.

    References
    ----------
    - Sesia, Katsevich, Bates, Candes and Sabatti (2020), on knockoffs at several resolutions.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> import knockkit as kk
    >>> rng = np.random.default_rng(0)
    >>> X = pd.DataFrame(rng.binomial(2, 0.4, (300, 12))).add_prefix("rs")
    >>> snps = pd.DataFrame({"chromosome": 1, "position": 100 * np.arange(12)}, X.columns)
    >>> y = X["rs1"] - X["rs10"] + rng.standard_normal(300)
    >>> found = kk.select_regions(X, y, snps, widths=[300], rng=0)
    >>> found.selected[["start", "end"]].to_numpy().tolist()
    [[0, 200], [900, 1100]]
    """
    check_level("fdr", fdr)
    if not (np.ndim(widths) == 1 and len(widths) and all(is_number(w) and w > 0 for w in widths)):
        raise ValueError(f"widths must be a list of positive numbers; got {widths!r}.")
    sampler = HiddenMarkov("auto", n_jobs=n_jobs) if sampler is None else sampler
    if not isinstance(sampler, HiddenMarkov):
        raise TypeError(f"sampler must be a HiddenMarkov; got {sampler!r}. For others, use select.")
    statistic = SingleEffects() if statistic is None else statistic
    check_statistic(statistic)
    table, seed = as_table(X), as_seed(rng)
    snps, covariates, notes = _map_of(table, snps)
    table = table[[*snps.index, *covariates]]
    # The model takes long to fit, so y and the covariates are checked first.
    stand_in = table[covariates].assign(**{str(snps.index[0]): np.arange(len(table)) % 3})
    make_design(stand_in, y, covariates=covariates or None, family=family)

    sampler = replace(sampler, chromosomes=snps["chromosome"]).estimate(table)
    table, sampler = sampler.fill_gaps(table)
    selections = {}
    for width in sorted(set(widths)):
        labels = windows(snps, width)
        copies = default_copies(labels.nunique(), fdr, [(sampler, 1)])
        copies = max(1, min(copies, 250_000_000 // table.size - 1))
        found = select(
            table,
            y,
            fdr=fdr,
            method=KnockoffFilter(copies) if method is None else method,
            sampler=sampler,
            statistic=statistic,
            groups=labels,
            covariates=covariates or None,
            family=family,
            rng=seed,
            n_jobs=n_jobs,
        )
        selections[width] = replace(found, notes=(*found.notes, *notes))
    return Regions(selections, snps)


def windows(snps: pd.DataFrame, width: float) -> pd.Series:
    """Each SNP's window, named by its chromosome and its first and last SNPs' positions."""
    within = snps.groupby(["chromosome", snps["position"] // width], observed=True)["position"]
    first, last = (within.transform(end).map("{:.12g}".format) for end in ("min", "max"))
    return snps["chromosome"].astype(str) + ":" + first + "-" + last


def _map_of(table: pd.DataFrame, snps: Any) -> tuple[pd.DataFrame, list[Any], list[str]]:
    """The SNPs that vary, in map order; the covariates; and a note on the rest."""
    if not (isinstance(snps, pd.DataFrame) and {"chromosome", "position"} <= set(snps.columns)):
        raise ValueError('snps must be a DataFrame with the columns "chromosome" and "position".')
    snps = snps.loc[snps.index.isin(table.columns), ["chromosome", "position"]]
    if snps.empty or snps.index.has_duplicates:
        raise ValueError("The index of snps must name X's SNPs, each once, as X's columns do.")
    if snps.isna().any(axis=None) or not pd.api.types.is_numeric_dtype(snps["position"]):
        raise ValueError("snps must give every SNP a chromosome, and a number for its position.")
    covariates = table.columns[~table.columns.isin(snps.index)].tolist()
    snps = snps.iloc[np.lexsort((snps["position"], pd.factorize(snps["chromosome"])[0]))]
    genotypes = table[snps.index]
    varies = (genotypes.min() < genotypes.max()).to_numpy(dtype=bool, na_value=False)
    if not varies.any():
        raise ValueError("No SNP of X varies among these rows, so none can be tested.")
    if varies.all():
        return snps, covariates, []
    count, some = counted(int(np.sum(~varies)), "SNP"), listing(snps.index[~varies][:3])
    return snps[varies], covariates, [f"Left out, for not varying: {count}, such as {some}."]
