"""From bytes to text."""

import codecs

from malbp.problem.errors import InputError
from malbp.problem.messages import Message, Option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def evident_encoding(data: bytes) -> str | None:
    """Return the Unicode encoding that the bytes show, or `None` for a legacy code page."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 10:  # digits and separators have a zero byte in UTF-16
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def decode(data: bytes, encoding: str, source: str) -> str:
    """Return the text without byte-order marks, or name the line that does not decode."""
    try:
        text = data.decode(encoding)
    except LookupError:
        advice = Message("try ", Option("encoding", "utf-8"), ", cp1252 or gb18030")
        raise InputError(f"unknown encoding {encoding!r}; " + advice, source) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"line {line} is not {encoding} text; save the file as UTF-8, or name its encoding "
            + Message("with ", Option("encoding"), ", such as cp1252 or gb18030"),
            source,
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z
    if text.count("\0") > 1 + len(text) / 20:
        raise InputError("this is not a text file or an .xlsx workbook", source)
    return text
