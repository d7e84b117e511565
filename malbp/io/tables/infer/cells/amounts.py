"""Numbers and durations as typed: `12,5`, `1 234.5`, `90 s`, `1:30`, `7h30`, `2分30秒`."""

import math
import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from malbp.io.tables.formats.sheet import Broken, Cell, Clock
from malbp.io.tables.words import meanings
from malbp.problem.messages import Message, Option, advise

SECONDS_IN = {
    "ms": Fraction(1, 1000),
    "TMU": Fraction(36, 1000),
    "cmin": Fraction(6, 10),
    "s": Fraction(1),
    "min": Fraction(60),
    "h": Fraction(3600),
    "d": Fraction(86400),
}
_DIGITS = r"[-+]?(?:\d[\d.,]*(?:[ '’]\d{3}(?![\d'\"])[\d.,]*)*|[.,]\d+)(?:[eE][-+]?\d{1,3})?"
_PART = re.compile(rf"({_DIGITS})\s*([^\W\d_]+\.?|''|['\"])?\s*")
_CLOCK = re.compile(r"(?:(?:(\d{1,4}) days?,? )?(\d{1,4}):)?(\d{1,4}):([0-5]\d(?:[.,]\d+)?)")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_MARKS = {"'": "min", '"': "s", "''": "s"}
_NEXT_SMALLER = {"h": "min", "min": "s"}


class CellError(ValueError):
    """What is wrong with one cell. The caller knows its place."""


class Amount(NamedTuple):
    """A number with the unit it was typed with. `m:ss` and `h:mm` mark times of two parts."""

    value: float
    unit: str = ""


class Numbers:
    """Reads the numbers of one table, whose cells together tell which mark is the decimal one."""

    def __init__(self, cells: Iterable[Cell], decimal: str | None = None, usual: str = "") -> None:
        """`decimal` is the user's word. `usual` is a mark to take as decimal if nothing shows."""
        texts = (_narrow(cell) for cell in set(cells) if isinstance(cell, str))
        shown = {_shown_mark(part[1]) for text in texts for part in _PART.finditer(text)} - {""}
        self.forced = decimal or ""
        self.usual = "" if shown else usual
        self.decimal = shown.pop() if len(shown) == 1 else ""
        self._known: dict[str, Amount] = {}

    def amount(self, cell: Cell) -> Amount:
        """Return a cell's duration or plain number, or raise `CellError`."""
        if isinstance(cell, Broken):
            raise CellError(cell.cause)
        if isinstance(cell, Clock):
            return Amount(cell.seconds, "h:mm" if cell.coarse else "s")
        if isinstance(cell, int | float):
            return Amount(cell)
        text = cell or ""
        if text not in self._known:
            self._known[text] = self._typed(text)
        return self._known[text]

    def _typed(self, cell: str) -> Amount:
        text = _narrow(cell)
        if clock := _CLOCK.fullmatch(text):
            days, hours, minutes = (int(part or 0) for part in clock.groups()[:3])
            seconds = (days * 24 + hours) * 3600 + minutes * 60 + float(clock[4].replace(",", "."))
            return Amount(seconds, "s" if clock[2] else "m:ss")
        parts = [Amount(self._number(digits), unit) for digits, unit in _parts(text)]
        if not parts:
            raise CellError(f"{cell!r:.40} is not a number")
        if len(parts) == 1:
            return parts[0]
        return Amount(sum(convert(value, unit, "s") for value, unit in parts), "s")

    def _number(self, digits: str) -> float:
        if digits.isdecimal():
            return float(digits)
        decimal = self.forced or _shown_mark(digits) or self.decimal
        if not decimal and self.usual and self.usual in digits:
            decimal = self.usual
        if not decimal and _EITHER.fullmatch(digits):
            raise CellError(
                f"{digits} could be {digits.replace(',', '.')} or {re.sub('[.,]', '', digits)}"
                + advise("if the decimal mark is a point", Option("decimal", "."))
                + advise("if it is a comma", Option("decimal", ","))
            )
        decimal = decimal or "."
        group = "[ '’" + ("." if decimal == "," else ",") + "]"
        shape = rf"[-+]?(\d*|[1-9]\d{{0,2}}({group}\d{{3}})+)([{decimal}]\d*)?([eE][-+]?\d+)?"
        if not re.fullmatch(shape, digits):
            advice = Message(" with ", Option("decimal", self.forced)) if self.forced else ""
            raise CellError(f"{digits!r:.40} is not a number" + advice)
        return float(re.sub(group, "", digits).replace(",", "."))


def looks_like_amount(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, int | float | Clock)
    if cell.replace(".", "", 1).isdecimal():
        return True
    return bool(_CLOCK.fullmatch(text := _narrow(cell)) or _parts(text))


def unit_named(text: str) -> str:
    """Return the time unit that a word stands for, or nothing."""
    return _MARKS.get(text) or next(iter(meanings(text) & SECONDS_IN.keys()), "")


def convert(value: float, unit: str, to: str) -> float:
    """Return a duration in another unit: 0.1 min is exactly 6 s."""
    if unit == to or not abs(value) < 1e100:
        return value
    return float(Fraction(repr(value)) * SECONDS_IN[unit] / SECONDS_IN[to])


def last_digit(number: float) -> float:
    """Return 0.01 for 4.25, and 1 for a whole number."""
    return 10.0 ** -len(f"{number:.6f}".rstrip("0").partition(".")[2])


def whole_if_possible(value: float) -> float:
    return int(value) if abs(value) < 2**53 and value == math.floor(value) else value


def _narrow(text: str) -> str:
    """Return full-width digits, odd spaces, primes and the minus sign as ASCII."""
    if text.isascii():
        return text
    if any(unicodedata.category(char) == "No" for char in text):
        return text  # 1½ and 10² would turn into other numbers
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("′", "'")


def _parts(text: str) -> list[tuple[str, str]]:
    """Split `1 min 30 s` into digits and units; return nothing if the text is anything else."""
    parts, position = [], 0
    while len(text) < 60 and (match := _PART.match(text, position)):
        unit = unit_named(match[2]) if match[2] else ""
        if match[2] and not unit:
            return []
        parts.append((match[1], unit))
        position = match.end()
    if len(parts) == 2 and not parts[1][1] and re.fullmatch(r"[0-5]\d", parts[1][0]):
        parts[1] = parts[1][0], _NEXT_SMALLER.get(parts[0][1], "")  # 7h30
    complete = position == len(text) and (len(parts) == 1 or all(unit for _, unit in parts))
    return parts if complete else []


def _shown_mark(digits: str) -> str:
    """Return the decimal mark that these digits prove, if they prove one."""
    marks = re.findall("[.,]", digits)
    if not marks or _EITHER.fullmatch(digits):
        return ""
    if marks.count(marks[-1]) > 1:  # only a thousands mark comes twice
        return "." if marks[-1] == "," else ","
    return marks[-1]
