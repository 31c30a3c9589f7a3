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
    """The statistic "W" of each group of SNPs, for "height", "cvd" or "diabetes".

    A group has its "chromosome", its lead "SNP" and that one's "position", and a "size". Groups
    whose `R2` in the published file exceeds 0.99 are dropped, which gives the published counts.

    Credit: Sesia et al. (2020), Nature Communications 11:1093; Katsevich and Ramdas (2020), whose
    repository is under the GPL-3; the UK Biobank.
    """
    check_choice("trait", trait, CHECKSUMS)
    table = pd.read_csv(BIOBANK[list(CHECKSUMS).index(trait)].path(), sep=" ")
    names = {"CHR": "chromosome", "SNP.lead": "SNP", "BP.lead": "position", "Size": "size"}
    kept = table.loc[~(table["R2"] > 0.99), [*names, "W"]]
    return kept.rename(columns=names).reset_index(drop=True)
