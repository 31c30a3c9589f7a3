"""PLINK's bed files and VCF, each read by a library."""

import gzip
import zlib
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.arrays import Codes
from knockkit.base.checks import counted, listing
from knockkit.tables.options import Loaded

MAP = ["id", "chromosome", "position", "counted", "other"]
# Calls as SNPs x people, with a negative number for a gap; the people; the map; and notes.
Read = tuple[Codes, list[str], pd.DataFrame, list[str]]


def read_genotypes(file: Path | str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The genotypes in a PLINK bed file, with its bim and fam beside it, or in a VCF or BCF file.

    - `X` has a row for each person and a column for each SNP: 0, 1 or 2 counted alleles, or NaN.
      What was left out is in `X.attrs["notes"]`.
    - `snps` has a row for each SNP, in map order: "chromosome", "position", the "counted" allele
      and the "other". The rarer is counted, since the formats disagree on which comes first.

    A SNP with no id of its own is named like "2:136401418:A:G".
    """
    file = Path(file).expanduser()
    if not file.is_file():
        raise ValueError(f"There is no file {file}. Check its name and folder.")
    if (kind := genotype_format(file)) is None:
        raise ValueError(
            f"{file} is neither a PLINK bed file nor VCF. For a table, use read_table."
        )
    package, read = {"bed": ("bed_reader", _read_bed), "VCF": ("cyvcf2", _read_vcf)}[kind]
    try:
        library = import_module(package)
    except ImportError:
        raise ValueError(
            f"{file} is a {kind} file, which needs the package {package}. Run `pip install "
            f'{package}`, or `pip install ".[genetics]"` in the folder of knockkit.'
        ) from None
    try:
        calls, people, snps, notes = read(library, file)
    except MemoryError:
        raise
    except Exception as error:  # A library may raise anything.
        raise ValueError(f"Cannot read {file} as a {kind} file: {str(error)[:300]}") from None
    if not calls.size:
        raise ValueError(f"{file} holds no genotypes of SNPs with two alleles.")

    _count_the_rarer(calls, snps)
    place = snps["chromosome"].str.cat([snps["position"].astype(str), snps["other"]], sep=":")
    ids = snps.pop("id")
    names = ids.mask(ids.duplicated(keep=False) | (ids == "."), place + ":" + snps["counted"])
    snps.index, rows = pd.Index(names, name="SNP"), pd.Index(people, name="sample")
    for index in (snps.index, rows):
        if index.has_duplicates:
            twice = listing(index[index.duplicated()].unique())
            raise ValueError(f"{file} has the {index.name} {twice} more than once. Keep one.")
    order = np.lexsort((snps["position"], pd.factorize(snps["chromosome"])[0]))
    values = calls[order]
    if values.min() < 0:
        values = np.where(values < 0, np.float32("nan"), values)
    X = pd.DataFrame(values.T, rows, snps.index[order], copy=False)
    X.attrs["notes"] = tuple(notes)
    return X, snps.iloc[order]


def _count_the_rarer(calls: Codes, snps: pd.DataFrame) -> None:
    """In place. Of two alleles that are equally common, the later in the alphabet is counted."""
    excess = np.array([np.sum(row == 2) - np.sum(row == 0) for row in calls])
    turn = (excess > 0) | ((excess == 0) & (snps["counted"] < snps["other"]).to_numpy())
    for j in np.flatnonzero(turn):
        calls[j] = np.where(calls[j] < 0, -1, 2 - calls[j].clip(0))
    snps.loc[turn, ["counted", "other"]] = snps.loc[turn, ["other", "counted"]].to_numpy()


def genotype_format(file: Path) -> str | None:
    """Either "bed" or "VCF", by the file's first bytes; None for any other file, and for a pipe."""
    try:
        if not file.is_file():
            return None
        with file.open("rb") as stream:
            start = stream.read(16)
        if start.startswith(b"\x1f\x8b"):
            with gzip.open(file) as unpacked:
                start = unpacked.read(16)
    except (OSError, EOFError, zlib.error):
        return None
    if start.startswith((b"\x6c\x1b\x01", b"\x6c\x1b\x00")):
        return "bed"
    return "VCF" if start.startswith((b"##fileformat=VCF", b"BCF\x02")) else None


def as_loaded(X: pd.DataFrame) -> Loaded:
    return Loaded(X, [("", X.index.tolist())])


def _read_bed(library: Any, file: Path) -> Read:
    if lacking := [end for end in (".bim", ".fam") if not file.with_suffix(end).is_file()]:
        raise ValueError(f"it needs {file.with_suffix(lacking[0]).name} in the same folder.")
    with library.open_bed(file) as bed:
        fields = bed.sid, bed.chromosome, bed.bp_position.astype(int), bed.allele_1, bed.allele_2
        snps = pd.DataFrame({name: one.tolist() for name, one in zip(MAP, fields, strict=True)})
        people, notes = bed.iid.tolist(), []
        if len(set(people)) < len(people):
            people = [f"{family}_{one}" for family, one in zip(bed.fid, people, strict=True)]
            notes.append(f"Samples are named with their family, such as {people[0]!r}.")
        return bed.read(dtype="int8").T, people, snps, notes


def _read_vcf(library: Any, file: Path) -> Read:
    reader = library.VCF(str(file.resolve()), gts012=True, strict_gt=True)
    records, calls, skipped = [], [], 0
    try:
        for one in reader:
            if len(one.ALT) > 1 or "GT" not in one.FORMAT or one.ploidy > 2:
                skipped += 1
                continue
            records.append((one.ID or ".", one.CHROM, one.POS, "".join(one.ALT) or ".", one.REF))
            calls.append(np.array([0, 1, 2, -1], np.int8)[one.gt_types])
        people = list(reader.samples)
    finally:
        reader.close()
    note = f"Left out, for over two alleles or no diploid calls: {counted(skipped, 'record')}."
    return np.array(calls), people, pd.DataFrame(records, columns=MAP), [note] * bool(skipped)
