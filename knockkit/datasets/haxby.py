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
    """1452 fMRI scans of 530 voxels, in the back half of one axial slice.

    - `X` has a row for each scan and a column for each voxel, standardized within each run.
    - `scans` has a row for each scan, 2.5 s apart: its "run", from 0 to 11, and its "label". That
      is "rest", or what was shown: "face", "house", "shoe", "cat", "scissors", "bottle", "chair" or
      "scrambledpix", each in one block of 9 scans in every run. So rows are not independent.
    - `voxels` has a row for each voxel: its place "i", "j" in the 40 x 20 image, and its "mean"
      signal before standardizing. A voxel is 3.1 mm along i and 3.75 mm along j.

    Credit: Haxby et al. (2001), Science 293:2425, by way of the example data of PyMVPA, Hanke et
    al. (2009), Neuroinformatics 7:37. PyMVPA gives the licence CC BY-SA 3.0 for these data.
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
