"""Task ids, and the lists in which cells refer to them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from malbp.io.tables.formats.sheet import Broken, Cell, as_text, is_blank, unquoted
from malbp.io.tables.infer.cells.amounts import CellError, unit_named
from malbp.io.tables.words import kinds_in, meanings

_ITEM = re.compile(r'\s*("(?:[^"\\]|\\.)*")\s*(?=[,;\])]|$)|([^,;、，；|\n]+)')
_WRAPPING = " \t[](){}（）【】'\"‘’“”"
_LOOSE_SEPARATORS = re.compile(r"[\s/+&＋／和与]+")
_RANGE = re.compile(r"(.+?)\s*(?:\.\.\.?|…|~|～|至|\s(?:to|bis|à)\s)\s*(.+)")
_HYPHEN = re.compile(r"\s*[-–—]\s*")
_PREFIXED = re.compile(r"([^\W\d]+[ .#-]{0,2}|)(\d{1,9})")
# As project planners abbreviate them in English, German, French, Spanish, Portuguese and Russian.
_FINISH_TO_START = ("FS", "EA", "FD", "FC", "TI", "FI", "ОН")
_START_TO_FINISH = ("SF", "AE", "DF", "CF", "IT", "IF", "НО")
_OVERLAPS = ("SS", "FF", "AA", "EE", "DD", "CC", "II", "TT", "НН", "ОО")
_LINK_KINDS = "|".join((*_FINISH_TO_START, *_START_TO_FINISH, *_OVERLAPS))
_TYPED_LINK = re.compile(rf"(.{{1,40}}?)\s*({_LINK_KINDS})?\s*([-+]\s*\d[\d.]*\s*[^\d\s+-]*)?")
_NUMERAL = re.compile(r"0*(\d+?)(?:[.,]0+)?")


def id_texts(cells: Sequence[Cell]) -> list[str]:
    """Return ids as text. `10.0` is `10`, unless ids such as `10.1` give the point meaning."""
    texts = [without_exponent(as_text(cell)) for cell in cells]
    if any(re.fullmatch(r"\d+[.,]\d*[1-9]\d*", text) for text in texts):
        return texts
    return [re.sub(r"^(\d+)[.,]0+$", r"\1", text) for text in texts]


def without_exponent(text: str) -> str:
    """Return 10 for the `1.0E+01` of an export, and any other text as it is."""
    exported = "+" in text and re.fullmatch(r"\d(?:\.\d+)?[eE]\+\d\d?", text)
    return f"{float(text):.15g}" if exported else text


def items(text: str) -> list[str]:
    """Split a list at its commas, semicolons and line breaks. Double quotes protect an item."""
    found = (match[1] or match[2].strip() for match in _ITEM.finditer(text))
    return [item for item in found if item]


def means_none(text: str) -> bool:
    bare = text.strip(_WRAPPING)
    return not bare or is_blank(bare) or bare in ("0", "0.0", "-1", "∅") or "none" in meanings(bare)


@dataclass
class References:
    """What a cell refers to, as positions in the task list, and the reading that was chosen."""

    found: list[int] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    remark: str = ""


class Index:
    """Finds tasks by a key, exactly if possible, else regardless of case and of leading zeros.

    `hyphen` is what `3-5` means, where it is no id: `list`, `range`, or nothing if unknown.
    """

    def __init__(self, keys: Sequence[str]) -> None:
        self.keys = keys
        self.hyphen = ""
        self._numbered: dict[int, int] = {}
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._loose: dict[str, list[int]] = defaultdict(list)
        for position, key in enumerate(keys):
            if key:
                self._exact[key].append(position)
                self._loose[_loose(key)].append(position)

    def find(self, text: str) -> int | None:
        if text in self._exact:
            return self._exact[text][0]
        positions = self._loose.get(_loose(text), [])
        return positions[0] if len(positions) == 1 else None

    def knows(self, text: str) -> bool:
        """Whether a text is a list of known tasks."""
        try:
            return not self.resolve(text).unknown
        except CellError:
            return False

    def is_shared(self, position: int) -> bool:
        """Whether another task has the same key."""
        return len(self._exact[self.keys[position]]) > 1

    def learn_hyphen(self, cells: Iterable[Cell]) -> None:
        """`1-2-3` or `5-3` shows that hyphens part a list; a comma, that they do not."""
        lists = [items(cell) for cell in cells if isinstance(cell, str)]
        chains = [self._chain(i) for listed in lists for i in listed if self.find(i) is None]
        if any(len(chain) > 2 or chain != sorted(chain) for chain in chains):
            self.hyphen = "list"
        elif any(len(listed) > 1 for listed in lists):
            self.hyphen = "range"

    def resolve(self, cell: Cell, own: int | None = None) -> References:
        """Return the tasks that a cell lists. `own` is the task that they must come before."""
        if isinstance(cell, Broken):
            raise CellError(cell.cause)
        text, result = as_text(cell), References()
        if not text.startswith('"') and (position := self.find(text)) is not None:
            return References([position])
        for item in self._rejoined(items(text)):
            self._add(item, result, own)
        return result

    def _rejoined(self, listed: list[str]) -> Iterable[str]:
        """Put together again a name that has a comma in it."""
        while listed:
            pair = ", ".join(listed[:2])
            joined = self.find(listed[0]) is None and self.find(pair) is not None
            yield pair if joined else listed[0]
            del listed[: 2 if joined else 1]

    def _add(self, item: str, result: References, own: int | None) -> None:
        bare = item.strip(_WRAPPING)
        for spelling in (unquoted(item), item, bare, bare.rstrip(".")):
            if (position := self.find(spelling)) is not None:
                result.found.append(position)
                return
        if means_none(item):
            return
        if (position := self._by_number(bare)) is not None:
            result.found.append(position)
        elif (
            found := self._range(bare)
            or self._hyphenated(bare, result)
            or self._typed(bare, result)
        ):
            result.found += found
        elif found := self._decimal_pair(bare, own) or self._thousands(bare):
            result.found += found
            result.remark = f"{bare} is no task, and was read as the list {self._names(found)}"
        elif (parts := self._loose_parts(bare)) != [bare] and parts:
            for part in parts:
                self._add(part, result, own)
        else:
            result.unknown.append(unquoted(item) if item.startswith('"') else bare)

    def _by_number(self, text: str) -> int | None:
        """Find `T7` by `7`, and `7` by `Task 7`."""
        match = _PREFIXED.fullmatch(text)
        if not match or not self._numbered or (match[1] and "task" not in kinds_in(match[1])):
            return None
        return self._numbered.get(int(match[2]))

    def accept_bare_numbers(self) -> None:
        """Let a number stand for an id, if all ids are one prefix and a number of their own."""
        matches = [match for key in self.keys if (match := _PREFIXED.fullmatch(key))]
        numbered = {int(match[2]): position for position, match in enumerate(matches)}
        if len(numbered) == len(self.keys) and len({match[1] for match in matches}) == 1:
            self._numbered = numbered

    def _loose_parts(self, text: str) -> list[str]:
        """Split at spaces, slashes and `and`, unless the text is rather one unknown name."""
        parts = [p.strip(_WRAPPING) for p in _LOOSE_SEPARATORS.split(text)]
        parts = [p for p in parts if p and (self.find(p) is not None or "and" not in meanings(p))]
        known = [p for p in parts if self.find(p) is not None or self._by_number(p) is not None]
        # The `Tasks` of `Tasks 1 and 2` names none.
        return (
            [p for p in parts if p in known or kinds_in(p) != {"task"} or not p.isalpha()]
            if known
            else []
        )

    def _range(self, text: str) -> list[int]:
        match = _RANGE.fullmatch(text[:200])
        first, last = (self.find(end) for end in match.groups()) if match else (None, None)
        return [] if first is None or last is None else list(range(first, last + 1))

    def _chain(self, text: str) -> list[int]:
        ends = [self.find(part) for part in _HYPHEN.split(text.strip(_WRAPPING))]
        chain = [end for end in ends if end is not None]
        return chain if len(chain) == len(ends) > 1 else []

    def _hyphenated(self, text: str, result: References) -> list[int]:
        chain = self._chain(text)
        if len(chain) != 2 or chain[1] - chain[0] <= 1 or self.hyphen == "list":
            return chain
        first, last = (self.keys[end] for end in chain)
        if self.hyphen != "range":
            raise CellError(
                f"{text!r} could be two tasks or a range; write {first};{last} or {first}..{last}"
            )
        result.remark = f"{text!r} was read as all the tasks from {first} to {last}"
        return list(range(chain[0], chain[1] + 1))

    def _decimal_pair(self, text: str, own: int | None) -> list[int]:
        """Where the decimal mark is a comma, Excel stores the list `4,10` as the number 4.1."""
        if not re.fullmatch(r"\d+\.\d+", text) or any("." in key for key in self.keys):
            return []
        whole, fraction = text.split(".")
        first = self.find(whole)
        seconds = [p for zeros in ("", "0", "00") if (p := self.find(fraction + zeros)) is not None]
        seconds = [p for p in seconds if p not in (first, own)]
        seconds = [p for p in seconds if own is not None and p < own] or seconds
        if first is not None and len(seconds) > 1:
            lists = " or ".join(f"{whole};{self.keys[second]}" for second in seconds)
            raise CellError(f"{text} looks like a list that became a number; write {lists}")
        return [] if first is None or not seconds else [first, *seconds]

    def _thousands(self, text: str) -> list[int]:
        """Excel stores the list `120,130` as the number 120130, and shows it as it was typed."""
        if not re.fullmatch(r"[1-9]\d{3,14}|[1-9]\d{0,2}(?:\.\d{3}){2,}", text):
            return []
        found = [self.find(part) for part in f"{int(text.replace('.', '')):,}".split(",")]
        known = [p for p in found[1:] if p is not None and len(self.keys[p]) == 3]
        whole = found[0] is not None and len({found[0], *known}) == len(found)
        return [p for p in found if p is not None] if whole else []

    def _typed(self, text: str, result: References) -> list[int]:
        """Project planners write 3FS for "finish to start", the only kind of link there is here."""
        if not (typed := _TYPED_LINK.fullmatch(text)):
            return []
        task, kind, lag = self.find(typed[1]), typed[2] or "", typed[3] or ""
        unit = lag.lstrip("+-. 0123456789")  # without one, 1+2 is a list
        if task is None or not (kind or unit in ("d", "%") or (unit and unit_named(unit))):
            return []
        if kind in _START_TO_FINISH:
            raise CellError(f"{typed[0]!r} is a link from start to finish, which is not modelled")
        if (kind and kind not in _FINISH_TO_START) or re.search("[1-9]", lag):
            result.remark = (
                f"{typed[0]!r} was read as a plain link to task {typed[1]}, since lags and "
                "overlaps are not modelled; a wait can be a task with 0 workers"
            )
        return [task]

    def _names(self, positions: Iterable[int]) -> str:
        return ", ".join(self.keys[position] for position in positions)


def _loose(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    numeral = _NUMERAL.fullmatch(without_exponent(text[:40]))
    return numeral[1] if numeral and len(text) <= 40 else text
