import re
import shutil
import struct
import sys
import zlib

import numpy as np
import pandas as pd
import pytest
from bed_reader import to_bed

from knockkit.datasets import lactase_files
from knockkit.tables import genotypes, read_genotypes, read_table

needs_htslib = pytest.mark.skipif(sys.platform == "win32", reason="cyvcf2 has no wheel for Windows")
VCF = """##fileformat=VCFv4.2
##contig=<ID=7>
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT 007 b c
7 30 . A G . . . GT 0|1 1/1 ./1
7 10 rs1 C T . . . GT 0/0 ./. 1|0
7 20 rs2 C T,G . . . GT 0/2 0/1 0/0
""".replace(" ", "\t")


@needs_htslib
def test_the_two_forms_of_the_lactase_region_agree(real_data):
    bed, vcf = real_data(lactase_files)
    (X, snps), (other, its_snps) = read_genotypes(bed), read_genotypes(vcf)
    assert X.shape == (503, 607) and X.iloc[:4, 0].tolist() == [0, 0, 0, 1]
    pd.testing.assert_frame_equal(X, other)
    pd.testing.assert_frame_equal(snps, its_snps)
    pd.testing.assert_frame_equal(X, read_table(bed))


@needs_htslib
def test_gaps_order_names_and_records_of_three_alleles(tmp_path):
    (file := tmp_path / "calls.txt").write_text(VCF)
    X, snps = read_genotypes(file)
    np.testing.assert_array_equal(X, [[0, 1], [np.nan, 0], [1, np.nan]])
    assert X.index.tolist() == ["007", "b", "c"] and X.columns.tolist() == ["rs1", "7:30:G:A"]
    assert snps["counted"].tolist() == ["T", "A"] and "1 record" in X.attrs["notes"][0]
    file.write_text(VCF[:-9])
    with pytest.raises(ValueError, match="Cannot read"):
        read_genotypes(file)


def test_a_bed_file_that_is_alone_cut_or_unreadable(real_data, tmp_path, monkeypatch):
    bed = real_data(lactase_files)[0]
    (file := tmp_path / "LCT.bed").write_bytes(bed.read_bytes()[:999])
    with pytest.raises(ValueError, match=r"needs LCT\.bim"):
        read_genotypes(file)
    for end in (".bim", ".fam"):
        shutil.copy(bed.with_suffix(end), tmp_path)
    with pytest.raises(ValueError, match="Cannot read"):
        read_genotypes(file)
    monkeypatch.setitem(sys.modules, "bed_reader", None)
    with pytest.raises(ValueError, match=r"\[genetics\]"):
        read_genotypes(bed)


def bgzip(*blocks):
    """Each block is a gzip member that states its own length, and an empty one ends the file."""
    members = []
    for block in (*blocks, b""):
        packed = zlib.compress(block, wbits=-15)
        head = bytes.fromhex("1f8b08040000000000ff060042430200")
        tail = struct.pack("<II", zlib.crc32(block), len(block))
        members.append(head + struct.pack("<H", len(packed) + 25) + packed + tail)
    return members


@needs_htslib
def test_what_is_no_data_in_a_vcf_and_one_that_is_cut_or_too_large(tmp_path, monkeypatch):
    more = "7 10 rs1 C T . . . GT 0/0 0/1 1|0\n7 40 rs4 C T . q10 . GT 0/0 0/1 1/1\n"
    more += "0 0 rs5 C T . PASS . GT 0/0 0/1 1/1\n7 60 rs6 C T . PASS . GT 0/0 0/1 1/1\n"
    members = bgzip(VCF.encode(), more.replace(" ", "\t").encode())
    (file := tmp_path / "calls.vcf.gz").write_bytes(b"".join(members))
    X = read_genotypes(file)[0]
    assert X.columns.tolist() == ["rs1", "7:30:G:A", "rs6"] and np.isnan(X.loc["b", "rs1"])
    for words in ("failed FILTER: 1 record", "no place on the map: 1 SNP", "repeating"):
        assert words in " ".join(X.attrs["notes"])
    monkeypatch.setattr(genotypes, "MOST_CALLS_IN_VCF", 8)
    with pytest.raises(ValueError, match="too large"):
        read_genotypes(file)
    file.write_bytes(members[0])
    with pytest.raises(ValueError, match="so it is cut"):
        read_genotypes(file)


@needs_htslib
def test_a_large_vcf_is_refused_from_its_start(tmp_path, monkeypatch):
    (file := tmp_path / "calls.vcf").write_text(VCF + VCF.splitlines(keepends=True)[-2] * 9999)
    monkeypatch.setattr(genotypes, "PIECE", 10_000)
    monkeypatch.setattr(genotypes, "MOST_CALLS_IN_VCF", 20_000)
    monkeypatch.delattr("cyvcf2.VCF")
    with pytest.raises(ValueError, match="too large"):
        read_genotypes(file)


@needs_htslib
@pytest.mark.parametrize(
    ("content", "named"),
    [
        (b"\x6c\x1b\x10" + bytes(99), "pgen format.*--pfile"),
        (bytes(16) + b"bgen" + bytes(99), "bgen file.*--bgen"),
        (re.sub(r".[|/].", "0.5", VCF.replace("GT", "DS")).encode(), "dosages.*dosage=DS"),
    ],
    ids=["pgen", "bgen", "dosages"],
)
def test_what_is_not_read_is_named_with_the_way_out(read, content, named):
    with pytest.raises(ValueError, match=named):
        read(content)


def test_a_bim_and_a_fam_as_plink_allows_them(tmp_path):
    to_bed(file := tmp_path / "g.bed", [[0, 1, 2], [1, 0, 0], [0, 2, 1]])
    file.with_suffix(".bim").write_text("1 a 0  20 A G\n0 b 0 0 A G\n1 c 0 10 A G\n")
    file.with_suffix(".fam").write_text("f 1 0 0 NA NA\ng\t1\t0\t0\t1\t-9\nNA 2 0 0 2 1\n")
    X, snps = read_genotypes(file)
    assert X.to_dict("list") == {"c": [0, 2, 1], "a": [0, 1, 0]}
    assert X.index.tolist() == ["f_1", "g_1", "NA_2"] and snps["position"].tolist() == [10, 20]
