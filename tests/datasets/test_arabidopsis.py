import struct
from functools import cache

import numpy as np
import pytest

from knockkit.base.arrays import standardize
from knockkit.datasets import arabidopsis, load_arabidopsis
from knockkit.datasets.r_workspace import read_workspace

read_once = cache(arabidopsis._read_lines)


def test_genotypes_trait_and_map_belong_together(real_data, monkeypatch):
    monkeypatch.setattr(arabidopsis, "_read_lines", read_once)
    X, y, snps = real_data(load_arabidopsis)
    assert X.shape == (166, 9215) and np.unique(X).tolist() == [0, 1]
    assert len({column.tobytes() for column in X.to_numpy().T}) == 8916
    assert X.index.equals(y.index) and X.columns.equals(snps.index) and snps.index.is_unique
    assert [y.min(), y.mean(), y.max()] == pytest.approx([20.8, 53.3, 168.9], abs=0.05)
    assert snps.equals(snps.sort_values(["chromosome", "position"]))
    genes = set(snps["genes"].explode())
    assert len(genes) == 165 and {"AT2G21070", "AT4G02780"} <= genes and "AT5G47640" not in genes
    # No heterozygote is hidden by the coding as 0 and 1.
    _, codes, genome = read_once()
    kept = genome.reset_index().merge(snps, on=["chromosome", "position"])["index"]
    assert np.unique(arabidopsis._unpack(codes[kept], 199)).tolist() == [1, 3]


def test_the_decoded_genome_finds_the_resistance_gene_rpm1(real_data):
    traits, codes, snps = real_data(read_once)
    assert codes.shape == (216130, 50)
    (trait,) = (values for name, values in traits.items() if "avrRpm1" in name)
    known, third = np.isin(trait, (0, 1)), snps[snps["chromosome"] == 3]
    X = arabidopsis._unpack(codes[third.index], len(trait))[known]
    best = np.abs(trait[known] @ standardize(X)).argmax()
    assert third["position"].iloc[best] == 2_227_823


def test_a_list_is_matched_under_its_best_shift():
    positions = np.array([100, 130, 170, 171, 260, 90_000])
    assert arabidopsis._coinciding(positions, np.array([1130, 1170, 1200, 1260])).tolist() == [
        1,
        2,
        4,
    ]


def test_a_small_workspace_is_read_and_an_unknown_type_is_named():
    start = b"RDX2\nX\n" + struct.pack(">7i", 2, 0, 0, 0x402, 1, 9, 1) + b"x"
    assert read_workspace(start + struct.pack(">2i2di", 14, 2, 0.5, -1, 254))["x"].tolist() == [
        0.5,
        -1,
    ]
    with pytest.raises(ValueError, match="type 15"):
        read_workspace(start + struct.pack(">2i", 15, 0))
    with pytest.raises(ValueError, match="not an uncompressed R workspace"):
        read_workspace(b"a,b\n1,2\n")
