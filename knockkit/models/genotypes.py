"""Which of a table's columns are genotypes, and on which chromosomes they lie."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Codes, Indices, column_chunks
from knockkit.base.checks import listing
from knockkit.design.matrix import as_matrix, holds_numbers
from knockkit.models.covariance import labelled_blocks
from knockkit.models.haplotype_kernels import MISSING
from knockkit.models.haplotype_passes import Chain


@dataclass(frozen=True, eq=False)
class Haplotypes:
    """The fitted haplotype model: the SNPs and the Markov chain of each chromosome.

    `filled` is the number of missing calls that were imputed from the model.
    """

    snps: tuple[pd.Index, ...]
    chains: tuple[Chain, ...]
    filled: int = 0

    @property
    def names(self) -> pd.Index:
        return self.snps[0].append(list(self.snps[1:]))

    @property
    def states(self) -> int:
        return max(chain.jump.shape[1] for chain in self.chains)

    def read(self, table: pd.DataFrame) -> Iterator[tuple[pd.Index, Chain, Codes]]:
        """Each chromosome's SNPs, its chain, and its genotypes in the table."""
        for snps, chain in zip(self.snps, self.chains, strict=True):
            codes, found = _encode(table[snps[snps.isin(table.columns)]])
            if len(found) < len(snps):
                raise ValueError(
                    f"The model was estimated with {listing(snps[~snps.isin(found)])}, of which X "
                    "has no genotypes. Estimate it from the columns that are analysed."
                )
            yield snps, chain, codes


def as_genotypes(table: pd.DataFrame, chromosomes: Any) -> tuple[Codes, pd.Index]:
    """The columns that hold only 0, 1, 2 and NaN, as SNPs x people, and their names."""
    if isinstance(chromosomes, pd.Series):
        table = table.loc[:, table.columns.isin(chromosomes.index)]
    codes, names = _encode(table)
    if names.empty:
        named = " and is named in chromosomes" if isinstance(chromosomes, pd.Series) else ""
        raise ValueError(
            f"HiddenMarkov takes genotypes, and no column of X holds only 0, 1 and 2{named}. "
            "Round imputed dosages, or use Sequential() for other columns."
        )
    _check_outbred(codes[:: 1 + len(codes) // 1000])
    return codes, names


def chromosomes_of(chromosomes: Any, snps: pd.Index, columns: pd.Index) -> list[Indices]:
    """For each chromosome, the positions of its SNPs in `snps`."""
    if chromosomes is None:
        return [np.arange(len(snps))]
    if not isinstance(chromosomes, pd.Series):
        if np.shape(chromosomes) not in ((len(snps),), (len(columns),)):
            raise ValueError(
                f"chromosomes must hold a label for each of X's {len(snps)} SNPs; got the shape "
                f"{np.shape(chromosomes)}. A Series is matched by name."
            )
        chromosomes = pd.Series(chromosomes, snps if len(chromosomes) == len(snps) else columns)
    if chromosomes.index.has_duplicates:
        raise ValueError("chromosomes names some SNP twice. Give each SNP a name of its own.")
    return labelled_blocks(chromosomes.loc[snps].to_numpy(), snps)


def _encode(table: pd.DataFrame) -> tuple[Codes, pd.Index]:
    if table.shape[1] and not (numeric := holds_numbers(table)).all():
        table = table.loc[:, numeric]
    codes, kept = np.empty(table.shape[::-1], np.uint8), np.empty(table.shape[1], bool)
    for part in column_chunks(codes.T):
        values = as_matrix(table.iloc[:, part]).T
        missing, ones, twos = np.isnan(values), values == 1, values == 2
        kept[part] = (missing | ones | twos | (values == 0)).all(axis=1)
        codes[part] = ones + np.uint8(2) * twos + np.uint8(MISSING) * missing
    return codes if kept.all() else codes[kept], table.columns[kept]


def _check_outbred(codes: Codes) -> None:
    """Refuse data in which a genotype has under a fifth of its Hardy-Weinberg count.

    The model assumes two independent haplotypes in each row, which would give about that count.
    """
    seen = np.array([np.sum(codes == genotype, axis=1) for genotype in range(3)])
    calls = np.maximum(seen.sum(axis=0), 1)
    f = (seen[1] + 2 * seen[2]) / (2 * calls)
    expected = np.array([(1 - f) ** 2, 2 * f * (1 - f), f**2]) @ calls
    if (lacking := (expected > 50) & (seen.sum(axis=1) < expected / 5)).any():
        raise ValueError(
            f"X has hardly any genotypes of {lacking.argmax()}, as with inbred lines or haploids. "
            "HiddenMarkov needs two independent haplotypes in each row. Use Gaussian() with groups."
        )
