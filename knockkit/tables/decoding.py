"""From bytes to text."""

import codecs
import re

from knockkit.base.notes import Note, Severity
from knockkit.cells.text import normalized

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Undecodable bytes, as "surrogateescape" leaves them, and what Windows-1252 makes of them.
WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
SAVE_AGAIN = 'Save the table as "CSV UTF-8" or as a plain .xlsx workbook.'


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with "\\n" for every kind of line end."""
    if content.startswith(b"%PDF"):
        raise ValueError(f"It is a PDF document. {SAVE_AGAIN}")
    encoding = encoding or wide_encoding(content)
    if encoding is None and b"\0" in content:
        line = content.count(b"\n", 0, content.index(b"\0")) + 1
        raise ValueError(f"It is damaged or not text: line {line} has a zero byte. {SAVE_AGAIN}")
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"{encoding!r} is no known encoding. Try one such as cp1250.") from None
    except UnicodeError:
        if encoding:
            raise ValueError(f"It is not valid {encoding} text. {SAVE_AGAIN}") from None
        text = _as_western(content, notes)
    return normalized(text)


def wide_encoding(content: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32, by the byte-order mark or by a zero in every second byte."""
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:4000:2], content[1:4000:2]
    for encoding, zeros, others in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 20:
            return encoding
    return None


def _as_western(content: bytes, notes: list[str]) -> str:
    """Decode as cp1252, with a note. A wrong code page garbles letters, but never a digit."""
    text = content.decode("utf-8", "surrogateescape")
    beyond_ascii = re.findall("[^\0-\x7f]", text)
    mostly_utf8 = 2 * sum(ord(char) in WESTERN for char in beyond_ascii) <= len(beyond_ascii)
    if not mostly_utf8:
        text = content.decode("ascii", "surrogateescape")
    # Western words seldom have three accented letters in a row, and other scripts have little else.
    foreign = re.search("[\udc80-\udcff]{3}", text)
    at = (foreign or next(re.finditer("[\udc80-\udcff]", text))).start()
    before = re.split(r'[\s,;"]', text[max(at - 15, 0) : at])[-1]
    word = (before + re.split(r'[\s,;"]', text[at : at + 15])[0]).translate(WESTERN)
    which = "not all UTF-8, so the rest" if mostly_utf8 else "not UTF-8, so it"
    finding = f"The file is {which} was read in the Western code page cp1252, as in {word!r}."
    remedy = (
        'If that is garbled, save it as "CSV UTF-8" or name its code page with --encoding: cp1250 '
        "is Central European, cp1251 Cyrillic, cp932 Japanese, gbk Chinese."
    )
    notes.append(Note(finding, remedy, Severity.GARBLED_NAMES if foreign else Severity.INFO))
    return text.translate(WESTERN)
