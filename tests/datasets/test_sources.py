import hashlib
import threading
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from importlib import import_module

import pooch
import pytest

from knockkit import datasets
from knockkit.commands.cli import main
from knockkit.datasets.sources import Source

CONTENT = b"a b\n1 2\n"


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A file on a loopback server, and an empty cache."""
    (tmp_path / "table.txt").write_bytes(CONTENT)
    monkeypatch.delenv("KNOCKKIT_DATA")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(pooch, "os_cache", lambda name: tmp_path / "cache")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        url = f"http://127.0.0.1:{server.server_port}/table.txt"
        source = Source("set/table.txt", url, hashlib.sha256(CONTENT).hexdigest())
        monkeypatch.setattr(datasets, "SOURCES", (source,))
        yield source
        server.shutdown()


def test_a_file_is_downloaded_once_and_a_damaged_one_again(source, tmp_path):
    source.path().write_bytes(b"damaged")
    assert source.path().read_bytes() == CONTENT
    (tmp_path / "table.txt").unlink()
    assert source.path().read_bytes() == CONTENT


def test_a_wrong_download_is_not_kept(source, tmp_path):
    with pytest.raises(FileNotFoundError, match="wrong checksum"):
        replace(source, sha256="0" * 64).path()
    assert not list((tmp_path / "cache" / "set").iterdir())


def test_a_failed_download_says_how_to_get_the_file(source, tmp_path):
    (tmp_path / "table.txt").unlink()
    with pytest.raises(FileNotFoundError, match=f"knockkit data .* {source.url} .* KNOCKKIT_DATA"):
        source.path()


def test_a_named_folder_is_read_in_place_of_the_network(source, tmp_path, monkeypatch):
    monkeypatch.setenv("KNOCKKIT_DATA", str(tmp_path))
    with pytest.raises(FileNotFoundError, match="KNOCKKIT_DATA is set"):
        source.path()
    assert replace(source, name="table.txt").path() == tmp_path / "table.txt"
    with pytest.raises(ValueError, match="not the expected file"):
        replace(source, name="table.txt", sha256="0" * 64).path()


def test_the_data_command_prepares_for_a_room_with_no_network(source, tmp_path, monkeypatch):
    assert main(["data", str(tmp_path / "stick")]) == 0
    (tmp_path / "table.txt").unlink()
    monkeypatch.setenv("KNOCKKIT_DATA", str(tmp_path / "stick"))
    assert source.path().read_bytes() == CONTENT
    assert source.path().stat().st_mode & 0o044 == 0o044
    assert not (tmp_path / "cache").exists()


def test_the_data_command_fills_the_cache_and_then_copies_from_it(source, tmp_path):
    assert main(["data"]) == 0
    (tmp_path / "table.txt").unlink()
    assert source.path().read_bytes() == CONTENT
    assert main(["data", str(tmp_path / "stick")]) == 0
    assert (tmp_path / "stick" / source.name).read_bytes() == CONTENT


def test_the_data_command_mends_the_folder_that_the_loaders_read(source, tmp_path, monkeypatch):
    monkeypatch.setenv("KNOCKKIT_DATA", str(tmp_path / "stick"))
    assert main(["data"]) == 0
    source.path().write_bytes(b"damaged")
    assert main(["data"]) == 0
    assert source.path().read_bytes() == CONTENT


def test_the_data_command_goes_on_after_a_failure(source, tmp_path, monkeypatch, capsys):
    gone = replace(source, name="set/gone.txt", url=f"{source.url}.gone")
    monkeypatch.setattr(datasets, "SOURCES", (gone, source))
    assert main(["data", str(tmp_path / "stick")]) == 1
    printed = capsys.readouterr()
    assert "set/gone.txt is not available" in printed.err and "All data" not in printed.out
    assert [file.name for file in (tmp_path / "stick" / "set").iterdir()] == ["table.txt"]


def test_the_data_command_does_not_blame_the_network_for_a_bad_folder(source, tmp_path, capsys):
    assert main(["data", str(tmp_path / "table.txt")]) == 2
    assert "cannot be written" in capsys.readouterr().err


def test_the_data_command_knows_every_file_that_a_loader_needs():
    modules = [import_module(getattr(datasets, name).__module__) for name in datasets.__all__]
    values = [value for module in modules for value in vars(module).values()]
    values += [item for value in values if isinstance(value, tuple) for item in value]
    assert {value for value in values if isinstance(value, Source)} == set(datasets.SOURCES)
