"""The numbers that the papers report, to set beside ours."""

import pandas as pd

from knockkit.base.checks import check_choice
from knockkit.base.locations import DATA


def load_published(name: str) -> pd.DataFrame:
    """Load numbers that one of the papers published, to compare with a reproduction.

    These tables come with the package, so nothing is downloaded.

    Parameters
    ----------
    name : str
        One of these tables:

        - "candes_table_1": how often logistic regression's null p-values are small, from Table 1 of
          Candes et al. (2018).
        - "ren_barber_power": the mean power behind Figures 2, C.4, C.9 and C.10 of Ren and Barber
          (2024), from their published result files.
        - "ren_barber_appendix": the mean power and false discovery rate behind their Figures C.6 to
          C.8, with standard errors, from the same source.
        - "ren_barber_coefficients": each signal's size minus the amplitude, as their scripts draw
          it.
        - "ren_barber_hiv_tables": the mutations that each method selected, from their Tables D.1
          and D.2.

    Returns
    -------
    DataFrame
        The table. In a column "method", "original" means one draw of knockoffs.

    See Also
    --------
    knockkit.studies.designs.ren_barber : Simulate the design behind Ren and Barber's numbers.
    load_hiv : The data behind their Tables D.1 and D.2.

    References
    ----------
    - Candes, E., Fan, Y., Janson, L. and Lv, J. (2018). Panning for gold: 'model-X' knockoffs for
      high dimensional controlled variable selection. Journal of the Royal Statistical Society B
      80:551-577.
    - Ren, Z. and Barber, R. F. (2024). Derandomised knockoffs: leveraging e-values for false
      discovery rate control. Journal of the Royal Statistical Society B 86:122-154.

    Examples
    --------
    >>> from knockkit.datasets import load_published
    >>> mutations = load_published("ren_barber_hiv_tables")
    >>> int(mutations["derandomized"].sum())
    63
    """
    files = {file.stem: file for file in sorted((DATA / "published").glob("*.csv"))}
    check_choice("name", name, files)
    return pd.read_csv(files[name])
