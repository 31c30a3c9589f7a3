"""Resistance of HIV-1 to lopinavir."""

import pandas as pd

from knockkit.datasets.sources import Source

LOPINAVIR = Source(
    "hiv_lpv/PI_LPV.txt",
    "https://raw.githubusercontent.com/zhimeir/derandomized_knockoffs_fdr/"
    "79c9a96939bb4cb6b2fdb60dfebdee2d0c212609/data/PI_LPV.txt",
    "5133d7bdfdb11b2fa7fceebefff10b11dd0e6f521326812b42e35e8f7dd644b0",
)


def load_hiv() -> tuple[pd.DataFrame, pd.Series]:
    """Load the resistance of 1840 samples of HIV-1 to lopinavir, and their protease mutations.

    This is the table that Ren and Barber (2024, Section 5) analysed.

    Returns
    -------
    X : DataFrame of shape (1840, 219)
        The mutations, coded 0 or 1. A column such as "82A" is 1 where position 82 holds the amino
        acid A. The column "10I" occurs twice, the second time as "10I.1".
    y : Series of shape (1840,)
        The base-10 logarithm of the fold resistance.

    See Also
    --------
    load_published : The mutations that the paper selected, as "ren_barber_hiv_tables".

    Notes
    -----
    The data are from the Stanford HIV Drug Resistance Database (Rhee et al. 2006). They are fetched
    from Ren and Barber's repository, which is under the MIT licence and states no separate terms
    for the data.

    References
    ----------
    - Rhee et al. (2006). PNAS 103:17355.
    - Ren, Z. and Barber, R. F. (2024). Derandomised knockoffs: leveraging e-values for false
      discovery rate control. Journal of the Royal Statistical Society B 86:122-154.

    Examples
    --------
    >>> from knockkit.datasets import load_hiv
    >>> X, y = load_hiv()  # doctest: +SKIP
    >>> X.shape, y.name  # doctest: +SKIP
    ((1840, 219), 'log10 fold resistance')
    """
    table = pd.read_csv(LOPINAVIR.path(), sep=" ")
    X = table.drop(columns="Y").rename(columns=lambda name: name.removeprefix("X."))
    return X, table["Y"].rename("log10 fold resistance")
