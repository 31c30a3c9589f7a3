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
from knockkit.design.matrix import OWN_SAMPLER_LIMITS
from knockkit.tables.grid import MARGIN, MOST_BYTES, Loaded
from knockkit.tables.packing import PIECE

MAP = ["id", "chromosome", "position", "counted", "other"]
# Calls as SNPs x people, with a negative number for a missing call; and the map.
Read = tuple[Codes, pd.DataFrame]
MOST_CALLS_IN_VCF = MOST_BYTES // 4  # As many as fill the largest file of text.
UNPLACED = r"(?i)(chr)?(0+|un|unknown|\.)"
# The start of every file that bgzip has packed, and the empty block that ends a whole one.
BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
CONVERT = "Convert it to hard calls first, as with `plink2 {} --make-bed`."
# What is told by its first bytes, but not read.
NOT_READ = {
    "pgen": "It is PLINK 2's pgen format, which is not read. " + CONVERT.format("--pfile NAME"),
    "bgen": "It is a bgen file of genotype probabilities, which is not read. "
    + CONVERT.format("--bgen NAME.bgen ref-first --sample NAME.sample"),
}


def read_genotypes(file: Path | str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Read the genotypes in a PLINK bed file, or in a VCF or BCF file.

    Of each SNP's two alleles the rarer is counted, since the formats disagree on which comes first.
    docs/genetics.md says what is left out.

    Parameters
    ----------
    file : path or str
        A bed file, with its bim and fam beside it; or a VCF or BCF file.

    Returns
    -------
    X : pandas.DataFrame
        A row for each person and a column for each SNP, in map order. It holds 0, 1 or 2 counted
        alleles, or NaN for a missing call. What was left out is in ``X.attrs["notes"]``.
    snps : pandas.DataFrame
        A row for each SNP, with its "chromosome", its "position", the "counted" allele and the
        "other". A SNP with no id of its own is named like "2:136401418:A:G".

    See Also
    --------
    knockkit.select_regions : Find the windows of the genome that matter.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from bed_reader import to_bed
    >>> with TemporaryDirectory() as folder:
    ...     to_bed(f"{folder}/study.bed", [[0, 1], [1, 0], [0, 0]])
    ...     X, snps = read_genotypes(f"{folder}/study.bed")
    >>> X.shape, snps.columns.tolist()
    ((3, 2), ['chromosome', 'position', 'counted', 'other'])
    """
    loaded, snps = load_genotypes(file)
    return loaded.table, snps


def load_genotypes(file: Path | str) -> tuple[Loaded, pd.DataFrame]:
    file, notes = Path(file).expanduser(), list[str]()
    if not file.is_file():
        raise ValueError(f"There is no file {file}. Check its name and folder.")
    if (kind := genotype_format(file)) is None:
        raise ValueError(
            f"{file} is neither a PLINK bed file nor VCF. For a table, use read_table."
        )
    if kind in NOT_READ:
        raise ValueError(f"Cannot read {file}. {NOT_READ[kind]}")
    package, read = {"bed": ("bed_reader", _read_bed), "VCF": ("cyvcf2", _read_vcf)}[kind]
    try:
        library = import_module(package)
    except ImportError:
        raise ValueError(
            f"{file} is a {kind} file, which needs the package {package}. Run `pip install "
            f'{package}`, or `pip install ".[genetics]"` in the folder of knockkit.'
        ) from None
    try:
        (calls, snps), keys = read(library, file, notes)
    except MemoryError:
        raise
    except Exception as error:  # A library may raise anything.
        raise ValueError(f"Cannot read {file} as a {kind} file. {str(error)[:300]}") from None
    if not calls.size:
        raise ValueError(" ".join([f"{file} holds no genotypes of SNPs with two alleles.", *notes]))
    if (people := pd.Index(keys[0][1], name="sample")).has_duplicates:
        twice = listing(people[people.duplicated()].unique())
        raise ValueError(f"{file} has the sample {twice} more than once. Keep one.")
    _count_the_rarer(calls, snps)
    snps = _in_map_order(snps, notes)
    values = calls[snps.index]
    if values.min() < 0:
        values = np.where(values < 0, np.float32("nan"), values)
    snps = snps.set_index("id").rename_axis("SNP")
    X = pd.DataFrame(values.T, people, snps.index, copy=False)
    X.attrs["notes"] = tuple(notes)
    return Loaded(X, keys), snps


def genotype_format(file: Path) -> str | None:
    """The format's name, by the file's first bytes; None for any other file, and for a pipe."""
    try:
        if not file.is_file():
            return None
        with file.open("rb") as stream:
            start = stream.read(20)
        if start.startswith(b"\x1f\x8b"):
            with gzip.open(file) as unpacked:
                start = unpacked.read(20)
    except (OSError, EOFError, zlib.error):
        return None
    if start.startswith(b"\x6c\x1b"):
        return "bed" if start[2:3] in b"\0\1" else "pgen"
    if start[16:] == b"bgen" and b"\0" in start:
        return "bgen"
    return "VCF" if start.startswith((b"##fileformat=VCF", b"BCF\x02")) else None


def _count_the_rarer(calls: Codes, snps: pd.DataFrame) -> None:
    """Count each SNP's rarer allele, in place. In a tie, count the later in the alphabet."""
    excess = np.array([np.sum(row == 2) - np.sum(row == 0) for row in calls])
    turn = (excess > 0) | ((excess == 0) & (snps["counted"] < snps["other"]).to_numpy())
    for j in np.flatnonzero(turn):
        calls[j] = np.where(calls[j] < 0, -1, 2 - calls[j].clip(0))
    snps.loc[turn, ["counted", "other"]] = snps.loc[turn, ["other", "counted"]].to_numpy()


def _in_map_order(snps: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Each SNP once, with an id of its own. In a file with no map at all, every SNP stays."""

    def without(gone: pd.Series, why: str) -> pd.DataFrame:
        if gone.any():
            such = listing(snps["id"].mask(snps["id"] == ".", place)[gone], 3)
            notes.append(f"Left out, for {why}: {counted(gone.sum(), 'SNP')}, such as {such}.")
        return snps[~gone]

    parts = [snps["position"].astype(str), snps["other"], snps["counted"]]
    place = snps["chromosome"].str.cat(parts, sep=":")
    unplaced = snps["chromosome"].str.fullmatch(UNPLACED) | (snps["position"] <= 0)
    snps = without(unplaced & (not unplaced.all()), "having no place on the map")
    snps = without(snps.duplicated(), "repeating an earlier record")
    snps = snps.assign(
        id=snps["id"].mask(snps["id"].duplicated(False) | (snps["id"] == "."), place)
    )
    snps = without(snps["id"].duplicated(), "repeating an earlier record's place and alleles")
    return snps.iloc[np.lexsort((snps["position"], pd.factorize(snps["chromosome"])[0]))]


def _check_size(snps: float, people: int, most_calls: int = OWN_SAMPLER_LIMITS.cells) -> None:
    if snps > OWN_SAMPLER_LIMITS.columns or snps * people > most_calls:
        raise ValueError(
            f"It is too large: it has some {snps:,.0f} SNPs or more, of {people:,} people, and the "
            f"limits are {OWN_SAMPLER_LIMITS.columns:,} SNPs and {most_calls:,} calls. Keep fewer "
            "in a bed file, as with `plink2 --maf 0.01 --make-bed`."
        )


def _read_bed(library: Any, file: Path, notes: list[str]) -> tuple[Read, list]:
    """Read a bed file. Any blanks separate the fields of its bim and its fam."""
    if lacking := [end for end in (".bim", ".fam") if not file.with_suffix(end).is_file()]:
        raise ValueError(f"It needs {file.with_suffix(lacking[0]).name} in the same folder.")
    how: Any = {"sep": r"\s+", "header": None, "dtype": str, "na_filter": False, "quoting": 3}
    fam = pd.read_csv(file.with_suffix(".fam"), usecols=[0, 1], **how)
    bim = pd.read_csv(file.with_suffix(".bim"), nrows=OWN_SAMPLER_LIMITS.columns + 1, **how)
    _check_size(len(bim), len(fam))
    snps = bim.iloc[:, [1, 0, -3, -2, -1]].set_axis(MAP, axis="columns")
    snps = snps.assign(position=snps["position"].astype(float).astype(int))
    keys = [("IID", fam[1].tolist()), ("FID_IID", (fam[0] + "_" + fam[1]).tolist())]
    if not fam[1].is_unique:
        del keys[0]
        notes.append(f"Samples are named with their family, such as {keys[0][1][0]!r}.")
    with library.open_bed(file, iid_count=len(fam), sid_count=len(bim)) as bed:
        return (bed.read(dtype="int8").T, snps), keys


def _read_vcf(library: Any, file: Path, notes: list[str]) -> tuple[Read, list]:
    _check_vcf(file)
    reader = library.VCF(str(file.resolve()), gts012=True, strict_gt=True)
    records, calls, failed, odd, dosages, people = [], [], 0, 0, False, list(reader.samples)
    try:
        for one in reader:
            dosages |= not {"DS", "GP", "GL", "PL", "HDS"}.isdisjoint(one.FORMAT)
            if one.FILTER:
                failed += 1
            elif len(one.ALT) > 1 or "GT" not in one.FORMAT or one.ploidy > 2:
                odd += 1
            else:
                alleles = "".join(one.ALT) or ".", one.REF
                records.append((one.ID or ".", one.CHROM, one.POS, *alleles))
                calls.append(np.array([0, 1, 2, -1], np.int8)[one.gt_types])
                _check_size(len(calls), len(people), MOST_CALLS_IN_VCF)
    finally:
        reader.close()
    if dosages and odd and not calls:
        how = CONVERT.format("--vcf NAME.vcf dosage=DS")
        raise ValueError(f"It holds dosages or probabilities, and no genotype calls (GT). {how}")
    reasons = {"a failed FILTER": failed, "over two alleles or no diploid calls": odd}
    notes += [f"Left out, for {why}: {counted(n, 'record')}." for why, n in reasons.items() if n]
    return (np.array(calls), pd.DataFrame(records, columns=MAP)), [("IID", people)]


def _check_vcf(file: Path) -> None:
    """Refuse a file that is too large, or is cut between blocks, which the library would miss."""
    with file.open("rb") as stored:
        mark, size = stored.read(14), stored.seek(0, 2)
        stored.seek(max(size - len(BGZF_END), 0))
        if mark[:4] + mark[12:] == BGZF_END[:4] + b"BC" and stored.read() != BGZF_END:
            raise ValueError(
                "It lacks the mark that ends a whole file, so it is cut. Copy it again."
            )
        stored.seek(0)
        start = (gzip.open(stored) if mark.startswith(BGZF_END[:2]) else stored).read(PIECE)  # noqa: SIM115
        times = size / stored.tell()
    if len(start) == PIECE and start.startswith(b"##"):
        names, _, body = start.partition(b"\n#CHROM")[2].partition(b"\n")
        if b"\n" not in body:
            raise ValueError("It is too large: its header and first record take over 16 MB.")
        _check_size(body.count(b"\n") * times / MARGIN, names.count(b"\t") - 8, MOST_CALLS_IN_VCF)
