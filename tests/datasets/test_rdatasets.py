import pytest

from knockkit.datasets import load_table
from knockkit.datasets.rdatasets import TABLES


def test_every_table_has_its_checksum(real_data):
    assert all(real_data(source.path).is_file() for source in TABLES)


def test_a_table_comes_without_its_rows_names(real_data):
    table = real_data(load_table, "gbsg")
    assert table.shape == (686, 11) and table["status"].sum() == 299


def test_an_unknown_name_lists_the_known():
    with pytest.raises(ValueError, match="Boston"):
        load_table("boston")
