"""Weka's and OpenML's ARFF, dense or sparse."""

import re
from pathlib import Path

import arff
import pandas as pd

from knockkit.tables.decoding import decode
from knockkit.tables.grid import Options, check_size

# The library knows no dates, no bounds after a type, and no tabs in a declaration.
DECLARATION = re.compile(r"(?im)^[ \t]*(@attribute)\s+('.*?'|\".*?\"|[^\s{]+)\s*(.*)$")


def read(content: bytes, file: Path, options: Options, notes: list[str]) -> pd.DataFrame:
    text, width = DECLARATION.subn(_plainly, decode(content, options.encoding, notes))
    check_size(cells=width * (text.count("\n") - width))
    stored = arff.loads(re.sub(r"(?im)^[ \t]*@relation\s.*", "@relation table", text))
    names, kinds = zip(*stored["attributes"], strict=True)
    table = pd.DataFrame(stored["data"], columns=names)
    types = {
        name: pd.CategoricalDtype(list(dict.fromkeys(kind))) if isinstance(kind, list) else float
        for name, kind in zip(names, kinds, strict=True)
        if kind != "STRING"
    }
    return table.astype(types)


def _plainly(declaration: re.Match) -> str:
    """Reword a declaration for the library.

    Integers become numeric, since it would cut off a fraction.
    """
    keyword, name, kind = declaration.groups()
    kind = re.sub(r"(?i)^date\b.*", "string", kind.strip())
    kind = re.sub(r"(?i)^(integer|real|numeric)\b.*", "numeric", kind)
    return f"{keyword} {name} {kind}"
