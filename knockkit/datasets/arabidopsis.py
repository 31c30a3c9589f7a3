"""Flowering time of Arabidopsis thaliana, and the SNPs near its candidate genes."""

import lzma
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Indices
from knockkit.datasets.r_workspace import read_workspace
from knockkit.datasets.sources import Source

GENE_LISTS = (
    "https://raw.githubusercontent.com/goepp/ml-in-genomics-2021/"
    "2bc3045240a0f8ee61bf9d635244c2a810ddc446/practical/data/"
)
LINES = Source(
    "arabidopsis/arab.rda",
    "https://raw.githubusercontent.com/rforge/statomics/"
    "18b823adb269d6ecd0dc9cfa999ba84dba66740c/pkg/p.exact/data/arab.rda",
    "2b97d762bff05573ea744ccbc50c88265c1994546a45d1353f0623bdbf8bd391",
)
CANDIDATES = Source(
    "arabidopsis/athaliana.candidates.txt",
    GENE_LISTS + "athaliana.candidates.txt",
    "b3fd396831d0a7a3ba6bd02f0c96bd5226420d79d761beaf9c8cb2b8aac94aa5",
)
SNPS_BY_GENE = Source(
    "arabidopsis/athaliana.snps_by_gene.txt",
    GENE_LISTS + "athaliana.snps_by_gene.txt",
    "fed09964812b4bdc8bb52b04f3c23b074753c906f75cec5fdf45cae8c71cbd27",
)
ARABIDOPSIS = (LINES, CANDIDATES, SNPS_BY_GENE)

# The file's positions run on across the five chromosomes, which start here.
STARTS = np.array([0, 36515943.6, 62303804.2, 91856690.8, 116521389.4])
LARGEST_SHIFT = 20_000


def load_arabidopsis() -> tuple[pd.DataFrame, pd.Series, pd.DataFrame]:
    """Load the flowering times and genotypes of 166 inbred lines of Arabidopsis thaliana.

    The 9215 SNPs lie within 20 kb of 165 candidate genes. The lines are related to varying degrees,
    so the rows are not independent.

    Returns
    -------
    X : DataFrame of shape (166, 9215)
        The genotypes, coded 0 or 1. None is missing. A SNP is named like "1:21043".
    y : Series of shape (166,)
        The trait FT_GH, the days until flowering in a greenhouse.
    snps : DataFrame of shape (9215, 3)
        Each SNP's "chromosome", "position" and "genes", a tuple of the candidate genes that it is
        near. The SNPs are in map order.

    See Also
    --------
    load_mice : Another association study with measured traits.
    knockkit.cluster_columns : Group SNPs that are nearly equal.

    Notes
    -----
    Nguyen et al. (2020, Section 5.2) have the same lines and trait, but 174 genes and 9938 SNPs.

    The positions are those of the genotype file, whose genome assembly is older than the gene
    lists' TAIR9. Each gene's list of SNPs is matched to them by the one shift that makes the most
    positions coincide. That finds 97% of a list on average, but only about half of the worst.

    The data are those of Atwell et al. (2010), by way of Xia Shen's R package p.exact (GPL, 2 or
    later). The gene lists are from teaching material by Chloe-Agathe Azencott (MIT licence), after
    Azencott et al. (2013) and TAIR. Neither source states terms for the data.

    References
    ----------
    - Atwell et al. (2010). Nature 465:627.
    - Azencott et al. (2013). Bioinformatics 29:i171.
    - Nguyen, T.-B., Chevalier, J.-A., Thirion, B. and Arlot, S. (2020). Aggregation of multiple
      knockoffs. Proceedings of Machine Learning Research 119:7283-7293.

    Examples
    --------
    >>> from knockkit.datasets import load_arabidopsis
    >>> X, y, snps = load_arabidopsis()  # doctest: +SKIP
    >>> X.shape, snps.columns.tolist()  # doctest: +SKIP
    ((166, 9215), ['chromosome', 'position', 'genes'])
    """
    listed = _listed_positions()
    traits, codes, snps = _read_lines()
    genes = defaultdict(list)
    for gene, positions in listed.items():
        nearby = snps.loc[snps["chromosome"] == int(gene[2]), "position"]
        for j in nearby.index[_coinciding(nearby.to_numpy(), positions)]:
            genes[j].append(gene)

    kept = sorted(genes)
    snps = snps.loc[kept].assign(genes=[tuple(genes[j]) for j in kept])
    snps.index = pd.Index(snps["chromosome"].astype(str) + ":" + snps["position"].astype(str))
    y = pd.Series(traits["X59_FT_GH"].astype(float), pd.Index(traits["id"], name="line")).dropna()
    X = pd.DataFrame(_unpack(codes[kept], len(traits["id"])) // 2, traits["id"], snps.index)
    return X.loc[y.index].rename_axis(columns="SNP"), y.rename("FT_GH"), snps.rename_axis("SNP")


def _listed_positions() -> dict[str, Indices]:
    """For each candidate, the positions in names such as Chr1_21043_T."""
    candidates = set(CANDIDATES.path().read_text().split())
    rows = (line.split() for line in SNPS_BY_GENE.path().read_text().splitlines())
    return {
        gene: np.unique([int(name.split("_")[1]) for name in names])
        for gene, *names in sorted(row for row in rows if row[0] in candidates)
    }


def _read_lines() -> tuple[dict[str, Any], np.ndarray, pd.DataFrame]:
    """The traits, a row of packed genotypes for each SNP of the genome, and the SNPs' map."""
    study = read_workspace(lzma.decompress(LINES.path().read_bytes()))["arab"]
    genome = study["gtdata"]
    chromosome = genome["chromosome"].astype(int)
    position = np.rint(genome["map"] - STARTS[chromosome - 1]).astype(int)
    snps = pd.DataFrame({"chromosome": chromosome, "position": position})
    return study["phdata"], genome["gtps"].reshape(len(snps), -1), snps


def _unpack(codes: np.ndarray, lines: int) -> np.ndarray:
    """A byte holds four lines, the first in its highest two bits. 1 and 3 are the homozygotes."""
    pairs = codes[:, :, None] >> np.array([6, 4, 2, 0], dtype=np.uint8) & 3
    return pairs.reshape(len(codes), -1)[:, :lines].T.astype(np.int8)


def _coinciding(positions: Indices, listed: Indices) -> Indices:
    """The indices of the `positions` that equal a listed one, under the shift that matches most."""
    start, end = listed.min() - LARGEST_SHIFT, listed.max() + LARGEST_SHIFT
    near = np.flatnonzero((start <= positions) & (positions <= end))
    distances = np.subtract.outer(positions[near], listed)
    shifts, hits = np.unique(distances[np.abs(distances) <= LARGEST_SHIFT], return_counts=True)
    return near[(distances == shifts[hits.argmax()]).any(axis=1)]
