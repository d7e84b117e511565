"""Telling which Windows code page a table was saved in. The file itself does not say."""

import re
from contextlib import suppress

from malbp.io.tables.words import code_pages, words

_SAMPLE_BYTES = 50_000
_WESTERN = "cp1252"
_SIGNS = "°ºª±²³µ×÷§€£½¼¾–—‘’“”„…•·«»®™\xa0"
# The letters beyond ASCII that one language uses. Text in the wrong code page mixes several.
_ALPHABETS = {
    "cp1252": ("äöüß", "àâæçéèêëîïôœùûü", "áéíóúñü¿¡", "áâãàçéêíóôõú", "àèéìòù", "åäöæøé"),
    "cp1254": ("çğıİöşüâ",),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľô", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
}
# Each double-byte standard keeps its everyday characters in these ranges.
_EVERYDAY = {
    "cp949": ((b"\xa1\xa1", b"\xa3\xfe"), (b"\xb0\xa1", b"\xc8\xfe")),
    "gb18030": ((b"\xa1\xa1", b"\xa3\xfe"), (b"\xb0\xa1", b"\xd7\xfe")),
    "cp932": ((b"\x81\x40", b"\x83\x96"), (b"\x88\x9f", b"\x98\x72")),
    "cp950": ((b"\xa1\x40", b"\xc6\x7e"),),
}


def is_damaged_utf8(data: bytes) -> bool:
    """Whether the bytes are UTF-8 but for a few, which no code page would read rightly."""
    text = data.decode("utf-8", errors="replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) - bad >= 2 * bad


def guess_code_page(data: bytes) -> str:
    """Return the code page in which the headers are known words, and the text looks natural."""
    texts = {}
    for page in dict.fromkeys([*code_pages(), *_EVERYDAY]):
        with suppress(UnicodeDecodeError):
            texts[page] = data.decode(page)[:_SAMPLE_BYTES]
    scores = {page: _known_words(text) + _naturalness(text, page) for page, text in texts.items()}
    if scores and max(scores.values()) >= 0.6:
        return max(scores, key=lambda page: scores[page])
    from charset_normalizer import from_bytes  # Greek, Arabic, Thai and the like

    pages = [*texts, "cp1253", "cp1255", "cp1256", "cp1257", "cp1258", "cp874", "cp850"]
    best = from_bytes(data, cp_isolation=pages).best()
    return best.encoding if best else _WESTERN


def _known_words(text: str) -> float:
    """Score the terms that need this code page to be spelled."""
    cells = re.split(r"[,;\t|\r\n]", text[:1000])
    found = {c[w.start : w.end] for c in cells if not c.isascii() for w in words(c) if w.kinds}
    return 0.1 * min(5, sum(not word.isascii() for word in found))


def _naturalness(text: str, page: str) -> float:
    """Return the share of the characters beyond ASCII that one would expect in this code page."""
    runs = list(re.finditer(r"[^\0-\x7f]+", text))
    total = sum(len(run[0]) for run in runs) or 1
    if page in _ALPHABETS:
        short = "".join(run[0] for run in runs if len(run[0]) <= 3)
        alphabets = (letters + letters.upper() + _SIGNS for letters in _ALPHABETS[page])
        share = max(sum(char in alphabet for char in short) for alphabet in alphabets) / total
        return max(share, 0.8 * sum(map(str.isalpha, short)) / total)
    # An accent inside a Latin word also decodes as one character of another script.
    free = [run[0] for run in runs if len(run[0]) > 2 or not _in_latin_word(text, run)]
    if page not in _EVERYDAY:
        cyrillic = (re.fullmatch("[А-ЯЁ№«]?[а-яё»]*|[А-ЯЁ]+", run) for run in free)
        return sum(len(word[0]) for word in cyrillic if word) / total - 0.01
    codes = [char.encode(page, errors="replace") for char in "".join(free)]
    everyday = sum(
        len(code) == 2 and any(low <= code <= high for low, high in _EVERYDAY[page])
        for code in codes
        if page in ("cp932", "cp950") or code[-1] > 0xA0
    )
    # Korean also decodes as everyday Chinese, but Chinese soon leaves the Korean range.
    bonus = {"cp949": 0.02 if len(set(codes)) >= 10 else -0.02, "cp950": -0.03}.get(page, 0)
    return everyday / total + bonus


def _in_latin_word(text: str, run: re.Match[str]) -> bool:
    around = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
    return any(map(str.islower, around))
