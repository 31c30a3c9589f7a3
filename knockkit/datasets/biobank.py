"""Published knockoff statistics of three traits in the UK Biobank."""

import pandas as pd

from knockkit.base.checks import check_choice
from knockkit.datasets.sources import Source

FOLDER = (
    "https://raw.githubusercontent.com/ekatsevi/simultaneous-fdp/"
    "c624487f75702c86ecb81fa1e84df26e318e4e74/data/ukb_stats"
)
CHECKSUMS = {
    "height": "ddb577219ae6f944cdc8afca97e4f0ce0330046bddb9f8e10322628b26bf8ff0",
    "cvd": "4d42a8b63d60c54f16d2f009a9bb9713ebb3ff2505ab0956257a327c3a3bb888",
    "diabetes": "1a1adef27f7d02917fdb24b49d49775264bf691fb281455b7bb5ea6f8c5f0785",
}
BIOBANK = tuple(
    Source(f"ukb_statistics/ukb_{trait}_kz_res2.txt", f"{FOLDER}/ukb_{trait}_kz_res2.txt", sha256)
    for trait, sha256 in CHECKSUMS.items()
)


def load_biobank_statistics(trait: str) -> pd.DataFrame:
    """Load the published knockoff statistics of a trait in the UK Biobank.

    There is one statistic for each group of SNPs. The files hold no individual's data.

    Parameters
    ----------
    trait : {"height", "cvd", "diabetes"}
        The trait. "cvd" is cardiovascular disease.

    Returns
    -------
    DataFrame
        A row for each group: its "chromosome", its lead "SNP", that SNP's "position", the group's
        "size" and its statistic "W".

    See Also
    --------
    knockkit.knockoff_threshold : Select groups from W at a false discovery rate.
    knockkit.fdp_bound : Bound the false discovery proportion of a selection.

    Notes
    -----
    Groups whose ``R2`` in the published file exceeds 0.99 are dropped, which reproduces the
    published numbers of discoveries.

    The statistics are those of Sesia et al. (2020), from data of the UK Biobank. They are fetched
    from the repository of Katsevich and Ramdas (2020), which is under the GPL-3.

    References
    ----------
    - Sesia et al. (2020). Nature Communications 11:1093.

    Examples
    --------
    >>> import knockkit as kk
    >>> W = kk.datasets.load_biobank_statistics("height")["W"]  # doctest: +SKIP
    >>> print(sum(W >= kk.knockoff_threshold(W, fdr=0.1)))  # doctest: +SKIP
    3284
    """
    check_choice("trait", trait, CHECKSUMS)
    table = pd.read_csv(BIOBANK[list(CHECKSUMS).index(trait)].path(), sep=" ")
    names = {"CHR": "chromosome", "SNP.lead": "SNP", "BP.lead": "position", "Size": "size"}
    kept = table.loc[~(table["R2"] > 0.99), [*names, "W"]]
    return kept.rename(columns=names).reset_index(drop=True)
