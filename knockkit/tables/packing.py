"""From a file to its bytes, unpacked."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from knockkit.tables import grid
from knockkit.tables.grid import check_size

PIECE = 2**24
PACKED: dict[bytes, tuple[str, Callable[[IO[bytes]], Any]]] = {
    rb"\x1f\x8b": ("gzip", gzip.open),
    rb"BZh\d1AY&SY": ("bzip2", bz2.open),
    rb"\xfd7zXZ": ("xz", lzma.open),
}
DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)


def read_bytes(file: Path, foresee: Callable[[bytes, float], None]) -> bytes:
    """The file's content, unpacked.

    `foresee` may refuse a long file early. It gets the first piece, and how many times as long the
    whole will be.
    """
    check_size(size := file.stat().st_size)
    with file.open("rb") as stored:
        start, kind, unpack = stored.peek(10), "", None
        for mark, packing in PACKED.items():
            if re.match(mark, start):
                kind, unpack = packing
        if start.startswith(b"PK\x03\x04") and zipfile.is_zipfile(file):
            kind, unpack = "zip", _only_member
        if not unpack and size < grid.MOST_CELLS and file.is_file():
            return file.read_bytes()  # It cannot be past a limit.
        try:
            stream, content = unpack(stored) if unpack else stored, io.BytesIO()
            first = piece = stream.read(PIECE)
            times = size / stored.tell() if piece and stored.seekable() else 1
            while piece:
                content.write(piece)
                check_size(content.tell())
                # A tiny packed file is taken in at once, and then only what comes out can tell.
                if len(piece) == PIECE and content.tell() // PIECE % 16 == 1:
                    foresee(first, max(times, content.tell() / PIECE))
                piece = stream.read(PIECE)
        except DAMAGE:
            if not kind:
                raise
            raise ValueError(f"It is a damaged or incomplete {kind} file. Copy it again.") from None
    return content.getvalue()


def check_archive(archive: zipfile.ZipFile) -> None:
    check_size(sum(member.file_size for member in archive.infolist()))


def _only_member(stored: IO[bytes]) -> IO[bytes]:
    """The one file in a zip archive. An archive of several may be a workbook, and stays whole."""
    check_archive(archive := zipfile.ZipFile(stored))
    names = [name for name in archive.namelist() if not re.search("/$|^__MACOSX/", name)]
    stored.seek(0)
    return archive.open(names[0]) if len(names) == 1 else stored
