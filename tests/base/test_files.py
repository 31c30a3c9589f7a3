import os
from pathlib import Path

import pytest

from knockkit.base.files import check_writable


def test_a_writable_file_in_a_read_only_folder_is_refused(tmp_path, monkeypatch):
    (folder := tmp_path.resolve() / "locked").mkdir()
    (folder / "result.csv").touch()
    (tmp_path / "link.csv").symlink_to(folder / "result.csv")
    # Permissions would not stop the superuser.
    monkeypatch.setattr(os, "access", lambda path, mode: path != folder)
    for file in ("locked/result.csv", "locked/new/result.csv", "link.csv"):
        with pytest.raises(ValueError, match=r"because of .*locked\. "):
            check_writable(tmp_path / file)
    check_writable(tmp_path / "new" / "result.csv")


def test_a_device_needs_no_writable_folder(monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: path == Path(os.devnull))
    check_writable(Path(os.devnull))
