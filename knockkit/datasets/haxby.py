"""One slice of one person's brain, scanned while looking at pictures."""

import numpy as np
import pandas as pd

from knockkit.base.arrays import standardize
from knockkit.datasets.sources import Source, extra

PYMVPA = (
    "https://raw.githubusercontent.com/PyMVPA/PyMVPA/"
    "20f0335f98bbb59a0e11bc0b7a469edf8681a9a1/mvpa2/data/"
)
SCANS = Source(
    "haxby_slice/bold.nii.gz",
    PYMVPA + "bold.nii.gz",
    "cbbd4d07803caaa9f77381af24e790cf77058664a128bd514a4c1668eefb92d7",
)
BRAIN = Source(
    "haxby_slice/mask.nii.gz",
    PYMVPA + "mask.nii.gz",
    "8d879d35aaeee3afddfb69a7e1b8dd2b3be446671452d7e841dc6588845f2877",
)
LABELS = Source(
    "haxby_slice/attributes_literal.txt",
    PYMVPA + "attributes_literal.txt",
    "7769f235e93d3157ef7bd1102abfaf3bc058ad9ca28e89dc60b8e47f473207c3",
)
HAXBY = (SCANS, BRAIN, LABELS)


def load_haxby() -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Load 1452 fMRI scans of one person who looked at pictures, at 530 voxels.

    The voxels lie in the back half of one axial slice. The scans are a time series, 2.5 s apart, so
    the rows are not independent. This loader needs the package nibabel.

    Returns
    -------
    X : DataFrame of shape (1452, 530)
        Each scan's signal at each voxel, standardized within each run.
    scans : DataFrame of shape (1452, 2)
        Each scan's "label" and its "run", from 0 to 11. The label is "rest", or what was shown:
        "face", "house", "shoe", "cat", "scissors", "bottle", "chair" or "scrambledpix". Each of
        these was shown in one block of 9 scans in every run.
    voxels : DataFrame of shape (530, 3)
        Each voxel's place "i", "j" in the 40 x 20 image, and its "mean" signal before
        standardizing. A voxel measures 3.1 mm along i and 3.75 mm along j.

    See Also
    --------
    knockkit.cluster_columns : Group voxels that are highly correlated.

    Notes
    -----
    The data are those of Haxby et al. (2001), by way of the example data of PyMVPA (Hanke et al.
    2009). PyMVPA gives the licence CC BY-SA 3.0 for them.

    References
    ----------
    - Haxby et al. (2001). Science 293:2425.
    - Hanke et al. (2009). Neuroinformatics 7:37.

    Examples
    --------
    >>> from knockkit.datasets import load_haxby
    >>> X, scans, voxels = load_haxby()  # doctest: +SKIP
    >>> X[scans["label"].isin(["face", "house"])].shape  # doctest: +SKIP
    (216, 530)
    """
    nibabel = extra("nibabel", "The scans are in a NIfTI file")

    def only_slice(source: Source) -> np.ndarray:
        return nibabel.load(source.path()).get_fdata()[:, :, 0]

    i, j = np.nonzero(only_slice(BRAIN))
    signal = only_slice(SCANS)[i, j].T
    voxels = pd.DataFrame({"i": i, "j": j, "mean": signal.mean(axis=0)}).rename_axis("voxel")
    scans = pd.read_csv(LABELS.path(), sep=" ", names=["label", "run"]).rename_axis("scan")
    for rows in scans.groupby("run").indices.values():
        signal[rows] = standardize(signal[rows])
    return pd.DataFrame(signal, scans.index, voxels.index), scans, voxels
