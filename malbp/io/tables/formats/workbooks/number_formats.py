"""Numbers as their format codes show them: a part number as 00420, a date as 14.03.2025.

Month names and the decimal point are the English ones. A code that is not known shows the number.
"""

import datetime
import re
from decimal import ROUND_HALF_UP, Decimal, localcontext
from itertools import takewhile
from typing import NamedTuple

from malbp.io.tables.formats.sheet import as_text

_TOKEN = re.compile(
    r'(?is)"[^"]*"|[\\_*].|\[[^]]*\]|general|am/pm|e[+-]|y+|m+|d+|h+|s+|.',
)
_DIGIT = ("0", "#", "?")
_MONTHS = "January February March April May June July August September October November December"
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_LAST_DAY = 2_900_000  # before the year 10000, from either epoch
_LONGEST_CODE = 255


class Formatted(NamedTuple):
    """A number with its format. Few are ever shown, so the text is made only when asked for."""

    number: float
    code: str
    from_1904: bool = False

    def __str__(self) -> str:
        tokens, number = _TOKEN.findall(self.code[:_LONGEST_CODE]), self.number
        sections: list[list[str]] = [[]]
        for token in tokens:
            if token == ";":
                sections.append([])
            else:
                sections[-1].append(token)
        own = 1 if number < 0 else 2 if number == 0 else 0
        tokens, number = (sections[own], abs(number)) if sections[own:] else (sections[0], number)
        if (
            any(re.match(r"\[[<>=]|[eE][+-]|@", token) for token in tokens)
            or not abs(number) < 1e21
        ):
            return as_text(self.number)
        if any(re.match(r"(?i)[ymdhs]|\[[hms]+\]", token) for token in tokens):
            return _moment(tokens, number, self.from_1904).strip()
        return _amount(tokens, number).strip()


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency, as in [$€-407]
        return token[2:-1].split("-")[0]
    return {'"': token[1:-1], "\\": token[1:], "_": "", "*": "", "[": ""}.get(token[0], token)


def _amount(tokens: list[str], number: float) -> str:
    if "/" in tokens or not any(token in _DIGIT for token in tokens):
        plain = [as_text(number) if t.lower() == "general" else _literal(t) for t in tokens]
        return as_text(number) if "/" in tokens else "".join(plain)
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point + 1 :]
    last = max(n for n, token in enumerate(tokens) if token in _DIGIT)
    thousands = len([*takewhile(",".__eq__, tokens[last + 1 :])])
    with localcontext(prec=2 * _LONGEST_CODE, rounding=ROUND_HALF_UP):
        value = Decimal(as_text(abs(number))).scaleb(2 * ("%" in tokens) - 3 * thousands)
        whole, _, fraction = f"{value:.{sum(t in _DIGIT for t in after)}f}".partition(".")
    whole = whole.lstrip("0").zfill(before.count("0"))
    if before.count(",") > thousands * (not after):
        whole = re.sub(r"(?<=\d)(?=(\d{3})+$)", ",", whole)
    digits = fraction.rstrip("0").ljust(after.count("0"), "0")
    left = _filled(before[::-1], whole[::-1])[::-1]
    shown = "".join(left) + "." * ("." in tokens) + "".join(_filled(after, digits))
    return "-" * (number < 0) + shown


def _filled(tokens: list[str], digits: str) -> list[str]:
    """Put a digit at each placeholder, and all that are left at the last one."""
    places = [n for n, token in enumerate(tokens) if token in _DIGIT]
    shown = ["" if token in (*_DIGIT, ",") else _literal(token) for token in tokens]
    for n, digit in zip(places, digits, strict=False):
        shown[n] = digit
    end = places[-1] + 1 if places else 0
    return [*shown[:end], *digits[len(places) :], *shown[end:]]


def _moment(tokens: list[str], days: float, from_1904: bool) -> str:
    if not 0 <= days < _LAST_DAY:
        return as_text(days)
    # The year 1900 has a 29 February in spreadsheets.
    epoch = (1904, 1, 1) if from_1904 else (1899, 12, 31 if days < 60 else 30)
    seconds = round(days * 86400)
    at = datetime.datetime(*epoch) + datetime.timedelta(seconds=seconds)
    codes = [token.lower() for token in tokens]
    hour = (at.hour - 1) % 12 + 1 if "am/pm" in codes else at.hour
    fields = [code.strip("[]")[0] for code in codes if re.fullmatch(r"\[?[ymdhs]+\]?", code)]
    shown, field = [], 0
    for token, code in zip(tokens, codes, strict=True):
        if not re.fullmatch(r"\[?[ymdhs]+\]?", code):
            shown.append(("AM", "PM")[at.hour >= 12] if code == "am/pm" else _literal(token))
            continue
        letter, size = fields[field], len(code.strip("[]"))
        minutes = fields[field - 1 : field] == ["h"] or fields[field + 1 : field + 2] == ["s"]
        field += 1
        if code.startswith("["):
            shown.append(f"{seconds // {'h': 3600, 'm': 60}.get(letter, 1):0{size}}")
        elif letter == "y":
            shown.append(f"{at.year}" if size > 2 else f"{at.year % 100:02}")
        elif letter in "md" and size > 2:
            name = _MONTHS.split()[at.month - 1] if letter == "m" else _DAYS.split()[at.weekday()]
            shown.append(name[:3] if size == 3 else name)
        else:
            values = {
                "m": at.minute if minutes else at.month,
                "d": at.day,
                "h": hour,
                "s": at.second,
            }
            shown.append(f"{values[letter]:0{min(size, 2)}}")
    return "".join(shown)
