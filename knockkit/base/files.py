"""Writing files so that a failed or interrupted run leaves the earlier ones whole."""

import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path


def write_text(path: Path, text: str) -> None:
    """Write beside the target, then rename: a reader sees the old file or the new, never a part."""
    write_together({path: text})


def write_together(texts: Mapping[Path, str]) -> None:
    """Write each text to a temporary file, and rename those only once all are written.

    So a full disk leaves no mix of old and new files.
    """
    drafts: dict[Path, Path] = {}
    try:
        for path, text in texts.items():
            if path.exists() and not (path.is_file() or path.is_dir()):
                path.write_text(text, encoding="utf-8")  # A pipe or a device must not be replaced.
                continue
            path = path.resolve()
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".{uuid.uuid4().hex}.part")
            with drafts[path].open("w", encoding="utf-8", newline="") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            if path.is_file():
                shutil.copymode(path, drafts[path])
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def check_format(file: Path, found: object, known: int) -> None:
    if not (isinstance(found, int) and 1 <= found <= known):
        raise ValueError(
            f"{file} has the format version {found!r}, and this knockkit reads up to {known}. "
            "Upgrade knockkit to open it."
        )


def as_cell(text: str) -> str:
    """Text that a spreadsheet will not take for a formula: such text gets an apostrophe first."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def check_writable(file: Path) -> None:
    """Raise an error if the file cannot be written. Call this before a long computation."""
    if file.is_dir():
        raise ValueError(f"{file} is a folder. Give the name of a file.")
    needed = [file] if file.exists() else []
    if file.is_file() or not needed:
        # The draft is made in the folder, so the right to write to the file is not enough.
        needed.append(next(path for path in file.resolve().parents if path.exists()))
    for path in needed:
        if not (os.access(path, os.W_OK) and (path == file or path.is_dir())):
            raise ValueError(f"{file} cannot be written, because of {path}. Choose another place.")


def same_file(one: Path, other: Path) -> bool:
    both_exist = one.exists() and other.exists()
    return one.samefile(other) if both_exist else one.resolve() == other.resolve()
