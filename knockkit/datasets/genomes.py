"""Genotypes of the 1000 Genomes Project, in a few short regions."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd

from knockkit.base.arrays import Floats
from knockkit.base.checks import check_share, is_number
from knockkit.datasets.sources import Source

GENOMES = Source(
    "1000g_regions/hipster.vcf.bgz",
    "https://raw.githubusercontent.com/aehrc/VariantSpark/"
    "d6ba78b59afeabaa7f540e74ceb53e2c5266f567/data/hipsterIndex/hipster.vcf.bgz",
    "1ba737a874db4785a08e8559cc93a4d38dc164f43a18c876ba25796b77b06112",
)
PRUNING_WINDOW = 200


def load_1000_genomes(
    *, least_frequency: float = 0, most_correlation: float = 1
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Load the genotypes of 2504 people of the 1000 Genomes Project, at up to 16,348 SNPs.

    Nearly all the SNPs lie in two regions, of 174 kb on chromosome 5 and 362 kb on chromosome 15,
    and most are rare. The populations are pooled. There is no response.

    Parameters
    ----------
    least_frequency : float, default 0
        Drop the SNPs whose minor allele frequency is below this, from 0 to 0.5.
    most_correlation : float, default 1
        Then go through the SNPs in order, and drop each whose absolute correlation with one of the
        last 200 kept exceeds this.

    Returns
    -------
    X : DataFrame of shape (2504, p)
        Each person's number of alternative alleles at each SNP: 0, 1 or 2. None is missing. A SNP
        is named like "2:109511398:G:A", because ids can repeat.
    snps : DataFrame of shape (p, 4)
        Each SNP's "chromosome", "position" (GRCh37), "id" and minor allele "frequency". The SNPs
        are in map order.

    See Also
    --------
    knockkit.HiddenMarkov : Knockoffs for genotypes.
    lactase_files : Another region, as files in two formats.

    Notes
    -----
    The data are from phase 3 of the project, by way of an example file of CSIRO's VariantSpark.
    That is under the CSIRO Open Source Software Licence v1.0, and states no separate terms for the
    file. The project's data are open access.

    References
    ----------
    - The 1000 Genomes Project Consortium (2015). Nature 526:68.

    Examples
    --------
    >>> from knockkit.datasets import load_1000_genomes
    >>> X, snps = load_1000_genomes(least_frequency=0.01, most_correlation=0.95)  # doctest: +SKIP
    >>> X.shape  # doctest: +SKIP
    (2504, 1276)
    """
    if not (is_number(least_frequency) and 0 <= least_frequency <= 0.5):
        raise ValueError(
            f"least_frequency must be from 0 to 0.5, such as 0.01 for 1%; got {least_frequency!r}."
        )
    check_share("most_correlation", most_correlation)
    X, snps = _read_vcf(GENOMES.path())
    kept = np.flatnonzero(snps["frequency"] >= least_frequency)
    if most_correlation < 1:
        kept = kept[_prune(X.to_numpy()[:, kept], most_correlation)]
    return X.iloc[:, kept], snps.iloc[kept]


def _read_vcf(file: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The records whose two alleles are one letter each, from a gzipped VCF of phased calls."""
    records, genotypes = {}, []
    with gzip.open(file) as lines:
        header = next(line for line in lines if not line.startswith(b"##"))
        people = pd.Index(header.decode().split()[9:], name="person")
        for line in lines:
            *fields, calls = line.rstrip().split(b"\t", 9)
            chromosome, position, rsid, ref, alt = (field.decode() for field in fields[:5])
            if len(ref) != 1 or len(alt) != 1:
                continue
            name = f"{chromosome}:{position}:{ref}:{alt}"
            # A call and its tab are four bytes, so every second byte is an allele.
            alleles = np.frombuffer(calls, np.uint8)[::2] - ord("0")
            if len(alleles) != 2 * len(people) or alleles.max() > 1:
                raise ValueError(f"{name} in {file} needs a call such as 0|1 for every person.")
            records[name] = chromosome, int(position), rsid
            genotypes.append(alleles[::2] + alleles[1::2])

    snps = pd.DataFrame(
        records.values(), pd.Index(list(records), name="SNP"), ["chromosome", "position", "id"]
    )
    X = np.array(genotypes, dtype=np.int8).T
    count, total = X.sum(axis=0), 2 * len(people)
    snps["frequency"] = np.minimum(count, total - count) / total
    return pd.DataFrame(X, people, snps.index), snps


def _prune(X: Floats, most_correlation: float) -> list[int]:
    """Keep each column whose absolute correlations with the last 200 kept are within the limit.

    A constant column counts as uncorrelated with every other.
    """
    window = np.zeros((PRUNING_WINDOW, len(X)))
    kept: list[int] = []
    for j, column in enumerate(X.T):
        centred = column - column.mean()
        unit = centred / (np.linalg.norm(centred) or 1)
        if np.abs(window @ unit).max() <= most_correlation:
            window[len(kept) % PRUNING_WINDOW] = unit
            kept.append(j)
    return kept
