"""Names and numbers as a reader sees them, in a terminal, on a page or in a figure."""

import unicodedata

import numpy as np

# Smaller p-values are shown as this bound, since they may have underflowed to 0.
TINIEST = 1e-300


def label(name: object) -> str:
    """A name on one line, with spaces in place of its control characters."""
    return "".join(char if char.isprintable() else " " for char in str(name))


def shortened(name: str, most: int) -> str:
    return name if len(name) <= most else f"{name[: most - 12]}…{name[-11:]}"


def width(text: str) -> int:
    """The width of the text in a terminal. A Chinese character counts 2, and an accent 0."""
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def folded(name: object, across: int, most: int = 3) -> str:
    """Wrap a name onto at most `most` lines. If it is too long, its middle is left out.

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
    """Format an effect and its interval, with enough digits to tell the two ends apart.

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
