"""Genotypes and traits of heterogeneous-stock mice."""

import numpy as np
import pandas as pd

from knockkit.datasets.sources import Source, extra

MICE = Source(
    "mice_hs/mice.RData",
    "https://raw.githubusercontent.com/cran/BGLR/"
    "0b9951a1560a6055503acf525b9650e89105f3e1/data/mice.RData",
    "5aec95f7736460cbc98f90fbf02dc12693786d24353bea054768c0da8ae9e3a5",
)


def load_mice() -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Load the genotypes and traits of 1814 heterogeneous-stock mice, at 10,346 SNPs.

    The mice are related and share cages, so the rows are not independent. This loader needs the
    package rdata.

    Returns
    -------
    X : DataFrame of shape (1814, 10346)
        The genotypes, coded 0, 1 or 2. None is missing.
    traits : DataFrame
        A row for each mouse, with measurements such as "Biochem.HDL", which are NaN where missing.
        It also has "GENDER", "CoatColour", "cage" and "family", a number that siblings in the
        pedigree share.
    snps : DataFrame of shape (10346, 3)
        Each SNP's "chromosome", "position" and "alleles". The SNPs are in map order.

    See Also
    --------
    load_arabidopsis : Another association study with a measured trait.
    knockkit.HiddenMarkov : Knockoffs for genotypes.

    Notes
    -----
    The file labels the positions as megabases, but they fit a genetic map in centimorgans. For
    example, the SNP CEL-1_182091301 is named for a base at 182 Mb, and its position is 99.7.

    The data are from the Wellcome Trust heterogeneous-stock study (Valdar et al. 2006), by way of
    the R package BGLR 1.1.4. BGLR is under the GPL-3, and states no separate terms for the data.

    References
    ----------
    - Valdar et al. (2006). Nature Genetics 38:879.

    Examples
    --------
    >>> from knockkit.datasets import load_mice
    >>> X, traits, snps = load_mice()  # doctest: +SKIP
    >>> y = traits["Biochem.HDL"].dropna()  # doctest: +SKIP
    >>> X.loc[y.index].shape  # doctest: +SKIP
    (1594, 10346)
    """
    workspace = extra("rdata", "The mice are in an R file").read_rda(MICE.path())
    traits = workspace["mice.pheno"].rename(columns=str)
    mice = pd.Index(traits.pop("SUBJECT.NAME").tolist(), name="mouse")
    traits = traits.set_axis(mice).astype(dict.fromkeys(traits.select_dtypes("number"), float))
    first_sibling = (workspace["mice.A"].to_numpy() >= 0.5).argmax(axis=1)
    traits["family"] = pd.factorize(first_sibling)[0]

    table = workspace["mice.map"]
    columns = {"chromosome": "chr", "position": "mbp", "alleles": "alleles"}
    snps = pd.DataFrame(
        {ours: table[theirs].tolist() for ours, theirs in columns.items()},
        index=pd.Index(table["snp_id"].tolist(), name="SNP"),
    )
    X = pd.DataFrame(workspace["mice.X"].to_numpy().astype(np.int8), mice, snps.index)
    return X, traits, snps
