"""Names and numbers as a reader sees them, in a terminal, on a page or in a figure."""

import unicodedata

import numpy as np

# A p-value under the least float comes out as 0, which no p-value is.
TINIEST = 1e-300


def label(name: object) -> str:
    """A name on one line, with no character that a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in str(name))


def shortened(name: str, most: int) -> str:
    return name if len(name) <= most else f"{name[: most - 12]}…{name[-11:]}"


def width(text: str) -> int:
    """In Latin letters. A Chinese character takes two, and an accent none."""
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def folded(name: object, across: int, most: int = 3) -> str:
    """A name on a few lines, broken between its words. Of a longer one the end is kept too.

    >>> folded("systolic_blood_pressure", 15).splitlines()
    ['systolic_blood_', 'pressure']
    """
    lines: list[str] = []
    rest = label(name)
    while width(rest) > across and len(lines) < most - 1:
        fits = max(k for k in range(1, across + 1) if width(rest[:k]) <= across)
        end = max((k for k in range(fits // 2, fits) if rest[k] in " _.-/:,"), default=fits - 1) + 1
        lines.append(rest[:end].rstrip())
        rest = rest[end:]
    if width(rest) > across:
        rest = "…" + rest[-max(k for k in range(1, across) if width(rest[-k:]) < across) :]
    return "\n".join([*lines, rest])


def number(value: float, digits: int = 3) -> str:
    """
    >>> [number(value) for value in (0.012345, -12345.6, 2e-30, np.nan)]
    ['0.0123', '-12346', '2e-30', '']
    """
    if np.isnan(value):
        return ""
    return f"{value:.0f}" if 99.95 <= abs(value) < 1e6 else f"{value:.{digits}g}"


def chance(value: float, digits: int = 3) -> str:
    return f"<{TINIEST:g}" if value < TINIEST else number(value, digits)


def interval(effect: float, low: float, high: float) -> str:
    """With digits enough to tell the ends apart, as a ratio near 1 needs.

    >>> interval(0.52, 0.3111, 0.7289), interval(1.00042, 1.00021, 1.00063)
    ('0.52 (0.311 to 0.729)', '1.00042 (1.00021 to 1.00063)')
    """
    if np.isnan(effect):
        return ""
    if np.isnan(high - low):
        return number(effect)
    tight = abs(effect) / (high - low) if 0 < high - low < abs(effect) else 1
    digits = int(np.clip(np.ceil(np.log10(tight)) + 2, 3, 8))
    return "{} ({} to {})".format(*(number(value, digits) for value in (effect, low, high)))
