import shutil
import sys

import numpy as np
import pandas as pd
import pytest

from knockkit.datasets import lactase_files
from knockkit.tables import read_genotypes, read_table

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
