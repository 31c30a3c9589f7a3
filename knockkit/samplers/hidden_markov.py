"""The sampler of genotypes: from a table to its chromosomes, their models and their groups."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from knockkit.base.arrays import Codes, Floats, Indices, standardize
from knockkit.base.checks import check_count, counted, listing
from knockkit.base.seeds import Rng, as_seed, stream
from knockkit.design import check_table
from knockkit.design.matrix import as_table
from knockkit.models.genotypes import Haplotypes, as_genotypes, chromosomes_of
from knockkit.models.haplotype_kernels import MISSING
from knockkit.models.haplotype_passes import Chain, hidden_paths
from knockkit.models.haplotypes import BATCH, SEED, batches, estimate_chain
from knockkit.parallel import run_tasks
from knockkit.samplers.base import FittedSampler, Sampler
from knockkit.samplers.haplotype_draws import emit, knockoff_paths
from knockkit.samplers.haplotype_states import choose_states

# States are held in a byte. With more copies, a product over them could overflow.
MOST_STATES, MOST_COPIES = 255, 30
ASSUMPTION = (
    "the rows of X are unrelated individuals whose genotypes follow the hidden Markov model used"
)
CAVEAT = (
    "That model was estimated from genotypes, so the bound is approximate here: nothing is proved "
    "for an estimate."
)
COVARIATES = " The knockoffs ignore any tie between the genotypes and the covariates."
FILLED = " Missing calls were drawn from the model, once, and then taken as observed."


@dataclass(frozen=True, eq=False)
class HiddenMarkov(Sampler):
    """Knockoffs of unphased genotypes (Sesia, Sabatti and Candes 2019; Sesia et al. 2020).

    X holds 0, 1 and 2, with NaN for a missing call, and each chromosome's SNPs are in map order.
    With ``groups``, each run of neighbours in one group gets its knockoffs together, so that their
    likeness costs no power. Covariates that are no genotypes are their own knockoffs.

    Parameters
    ----------
    states : int or "auto", default 30
        The number of haplotypes that the model knows at each site. The time grows with its square.
        With too many the knockoffs are nearly their originals, and too few let false discoveries
        in. "auto", the default of `select_regions`, takes the fewest of 8, 11, 15, 21 and 30 that
        keep the correlations between X's SNPs. It also gives `select` the statistic of
        `select_regions` in place of the lasso. Among common SNPs the two together find far more.
    chromosomes : Series or array_like, optional
        A label for each SNP. A Series is matched to X's columns by name, and an array by position.
        By default X is one chromosome.
    n_jobs : int, default -1
        The number of threads for the fit and for each draw. The result does not depend on it.
    model : object, optional
        The model that `estimate` found. It takes the place of `states` and `chromosomes`.

    See Also
    --------
    select_regions : Uses this sampler on windows of several widths.
    MarkovChain : The sampler for states that are observed.

    Notes
    -----
    A genotype is the sum of two independent haplotypes. Each follows a hidden Markov chain, which
    at site j keeps its state or jumps to a state drawn afresh, and emits an allele with a chance
    that depends on the site and the state. The EM algorithm estimates these chances from X.
    A knockoff is drawn in three steps: the hidden states given the genotypes, a knockoff of that
    Markov chain, and new alleles given the knockoff states.

    docs/genetics.md says where the level holds, and the lecture `genotypes` explains the steps.

    References
    ----------
    - Sesia, Sabatti and Candes (2019), on knockoffs for hidden Markov models.
    - Sesia, Katsevich, Bates, Candes and Sabatti (2020), on their groups.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).binomial(2, 0.4, (100, 4))
    >>> knockoffs = kk.HiddenMarkov(states=3).fit(X, copies=3).sample(rng=0)
    >>> knockoffs.shape, np.unique(knockoffs)
    ((3, 100, 4), array([0., 1., 2.]))
    """

    states: int | Literal["auto"] = 30
    chromosomes: Any = field(default=None, repr=False)
    n_jobs: int | None = -1
    model: Haplotypes | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.states == "auto":
            return
        check_count('states, unless it is "auto",', self.states)
        if self.states > MOST_STATES:
            raise ValueError(f"states may be {MOST_STATES} at most; got {self.states}.")

    @property
    def needs_shared_credit(self) -> bool:
        return self.states == "auto"

    def estimate(self, X: Any) -> "HiddenMarkov":
        """Fit the model of the genotypes, so that several analyses can share that work.

        Parameters
        ----------
        X : array_like or DataFrame of shape (n, p)
            The genotypes.

        Returns
        -------
        HiddenMarkov
            A new sampler that holds the fitted model.
        """
        if self.model is not None:
            return self
        codes, names = as_genotypes(as_table(X), self.chromosomes)
        parts = chromosomes_of(self.chromosomes, names, as_table(X).columns)
        states = choose_states(codes, parts) if self.states == "auto" else self.states
        task = partial(_estimate, codes, states)
        chains = tuple(_in_threads(task, parts, self.n_jobs, "chromosome"))
        return replace(self, model=Haplotypes(tuple(names[part] for part in parts), chains))

    def fill_gaps(self, X: Any) -> tuple[Any, "HiddenMarkov"]:
        """Draw each missing call given the person's others. X alone decides the result."""
        table = as_table(X)
        if not (missing := table.isna().any()).any():
            return X, self
        sampler, count = self.estimate(table), 0
        filled: dict[Any, Codes] = {}
        assert sampler.model is not None
        for number, (names, chain, codes) in enumerate(sampler.model.read(table)):
            if missing[names].any():
                count += int(np.sum(codes == MISSING))
                task = partial(_impute, chain, number)
                pieces = _in_threads(task, list(enumerate(batches(codes))), self.n_jobs, "batch")
                filled |= dict(zip(names, np.hstack(list(pieces)), strict=True))
        if not filled:
            return X, sampler
        parts = [table.drop(columns=list(filled)), pd.DataFrame(filled, table.index)]
        sampler = replace(sampler, model=replace(sampler.model, filled=count))
        return pd.concat(parts, axis="columns")[table.columns], sampler

    def fit(self, X: Any, copies: int = 1) -> "FittedHiddenMarkov":
        """Fit the model if that is not yet done, and draw each person's hidden states.

        Parameters
        ----------
        X : array_like or DataFrame of shape (n, p)
            The genotypes to make knockoffs of.
        copies : int, default 1
            The number of knockoff copies of each SNP in one draw, up to 30.

        Returns
        -------
        FittedHiddenMarkov
            An object whose `sample` draws knockoffs.
        """
        return self.fit_groups(X, list(np.arange(as_table(X).shape[1])[:, None]), copies)

    def fit_groups(self, X: Any, members: list[Indices], copies: int) -> "FittedHiddenMarkov":
        """Knockoffs that are exchangeable by runs of neighbours, and so by the groups."""
        check_count("copies", copies)
        if copies > MOST_COPIES:
            raise ValueError(f"HiddenMarkov draws {MOST_COPIES} copies at most; got {copies}.")
        X, sampler = self.fill_gaps(X)
        values, names = check_table(X)
        table = pd.DataFrame(values, columns=names, copy=False)
        groups = np.full(len(names), -1)
        for number, columns in enumerate(members):
            groups[columns] = number
        known = as_genotypes(table, self.chromosomes)[1] if self.model is None else self.model.names
        others = ~names.isin(known)
        if (tested := others & (groups >= 0)).any():
            raise ValueError(
                f"HiddenMarkov takes genotypes of 0, 1 or 2, and {listing(names[tested])} holds "
                "other values, or is not among its SNPs. Round imputed dosages, write a missing "
                "call as NaN, and name what is no SNP among the covariates."
            )
        model = sampler.estimate(table).model
        assert model is not None
        chromosomes = []
        for number, (snps, chain, codes) in enumerate(model.read(table)):
            columns = names.get_indexer(snps)
            bounds = np.flatnonzero(np.diff(groups[columns], prepend=-2, append=-2))
            task, pieces = partial(_paths, chain, number), list(enumerate(batches(codes)))
            paths = list(_in_threads(task, pieces, self.n_jobs, "batch"))
            chromosomes.append(Chromosome(columns, chain, bounds, paths))
        caveat = CAVEAT + COVARIATES if others.any() else CAVEAT
        notes: tuple[str, ...] = ()
        if model.filled:
            caveat += FILLED
            notes += (f"Filled in: {counted(model.filled, 'missing call')}.",)
        if self.states == "auto":
            notes += (f"Chosen from the genotypes alone: a model with {model.states} states.",)
        return FittedHiddenMarkov(
            values, np.flatnonzero(others), chromosomes, copies, self.n_jobs, caveat, notes
        )


@dataclass(frozen=True)
class Chromosome:
    """`bounds` are where its groups begin, and `paths` each batch of people's hidden states."""

    columns: Indices
    chain: Chain
    bounds: Indices
    paths: list[Codes]


@dataclass(frozen=True, eq=False)
class FittedHiddenMarkov(FittedSampler):
    """Knockoffs for one table of genotypes.

    The draws share one draw of the hidden states, which costs most. Each is valid by itself, and
    that is all that the methods ask.

    Attributes
    ----------
    copies : int
        The number of knockoff copies in one draw.
    notes : tuple of str
        What was filled in or chosen while fitting.

    See Also
    --------
    HiddenMarkov : Its ``fit`` returns this object.

    Examples
    --------
    >>> import numpy as np
    >>> import knockkit as kk
    >>> X = np.random.default_rng(0).binomial(2, 0.4, (100, 4))
    >>> kk.HiddenMarkov(states=3).fit(X).sample(rng=0).shape
    (1, 100, 4)
    """

    X: Floats = field(repr=False)
    covariates: Indices
    chromosomes: list[Chromosome] = field(repr=False)
    copies: int
    n_jobs: int | None
    caveat: str
    notes: tuple[str, ...]
    assumption = ASSUMPTION

    def sample(self, rng: Rng = None) -> Floats:
        """Draw one set of knockoffs.

        Parameters
        ----------
        rng : int or numpy.random.Generator, optional
            The source of randomness. The same seed gives the same result.

        Returns
        -------
        ndarray of shape (copies, n, p)
            The knockoff genotypes.
        """
        knockoffs = self.stack(stream(as_seed(rng)))[1:].transpose(0, 2, 1).astype(float)
        knockoffs[:, :, self.covariates] = self.X[:, self.covariates]
        return knockoffs

    def stack(self, rng: np.random.Generator) -> Floats:
        n, p = self.X.shape
        stacked = np.empty((self.copies + 1, p, n), dtype=np.float32)
        stacked[0] = self.X.T
        stacked[:, self.covariates] = standardize(self.X[:, self.covariates]).T
        pieces = list(np.ndindex(len(self.chromosomes), len(self.chromosomes[0].paths)))
        drawn = _in_threads(partial(self._draw, as_seed(rng)), pieces, self.n_jobs, "batch")
        for copies, (number, batch) in zip(drawn, pieces, strict=True):
            rows = slice(batch * BATCH, (batch + 1) * BATCH)
            stacked[1:, self.chromosomes[number].columns, rows] = copies
        return stacked

    def _draw(self, seed: int, piece: tuple[int, int]) -> Codes:
        chromosome, rng = self.chromosomes[piece[0]], stream(seed, *piece)
        paths, (stay, jump, allele) = chromosome.paths[piece[1]], chromosome.chain
        chains = paths.reshape(len(paths), -1)
        copies = knockoff_paths(chains, stay, jump, chromosome.bounds, self.copies, rng)
        return np.stack([emit(z.reshape(paths.shape), allele, rng) for z in copies])


def _in_threads(task: Any, items: list[Any], n_jobs: int | None, unit: str) -> Any:
    progress = None if unit == "chromosome" else False
    return run_tasks(task, items, n_jobs=n_jobs, progress=progress, unit=unit, prefer="threads")


def _estimate(codes: Codes, states: int, sites: Indices) -> Chain:
    return estimate_chain(codes[sites], states)


def _paths(chain: Chain, chromosome: int, numbered: tuple[int, Codes]) -> Codes:
    return hidden_paths(numbered[1], chain, stream(SEED, 1, chromosome, numbered[0]))


def _impute(chain: Chain, chromosome: int, numbered: tuple[int, Codes]) -> Codes:
    genotypes, rng = numbered[1], stream(SEED, 2, chromosome, numbered[0])
    drawn = emit(hidden_paths(genotypes, chain, rng), chain.allele, rng)
    return np.where(genotypes == MISSING, drawn, genotypes)
