"""A finished replicate as a file. docs/formats.md describes it."""

import base64
import io
import json
from pathlib import Path
from typing import Any

import numpy as np

from knockkit.base.files import check_format, write_text

FORMAT = 1

Row = dict[str, Any]

# The seconds that went into each replicate that this process has loaded.
REUSED: dict[Path, float] = {}


def save_replicate(file: Path, setting: Row, number: int, rows: list[Row], seconds: float) -> None:
    content = {"format": FORMAT, "setting": setting, "replicate": number, "rows": rows}
    write_text(file, json.dumps(content | {"seconds": round(seconds, 4)}, default=_encode))


def load_replicate(file: Path) -> list[Row] | None:
    """The rows, or None if the file is missing or damaged."""
    try:
        content = json.loads(file.read_bytes())
        version = content["format"]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return None
    check_format(file, version, FORMAT)
    try:
        rows = [{name: _decode(value) for name, value in row.items()} for row in content["rows"]]
        REUSED[file] = float(content.get("seconds", 0))
    except (ValueError, KeyError, TypeError, AttributeError, EOFError):
        return None
    return rows


def _encode(array: np.ndarray) -> dict[str, str]:
    buffer = io.BytesIO()
    np.save(buffer, array, allow_pickle=False)
    return {"npy": base64.b64encode(buffer.getvalue()).decode()}


def _decode(value: Any) -> Any:
    return np.load(io.BytesIO(base64.b64decode(value["npy"]))) if isinstance(value, dict) else value
