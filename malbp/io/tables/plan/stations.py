"""Station cells: the plant's labels, or positions on the line."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from malbp.io.tables.formats.sheet import Broken, Cell, as_text, listing, unquoted
from malbp.io.tables.infer.cells.amounts import CellError
from malbp.io.tables.infer.cells.ids import items, without_exponent
from malbp.io.tables.infer.cells.spellings import usual_spellings
from malbp.io.tables.options import Stations
from malbp.io.tables.words import kinds_in, meanings, sides_named
from malbp.problem.limits import MAX_STATIONS

_NUMBER = re.compile(r"\d{1,18}(?:\.\d+)?")
_WHOLE = re.compile(r"(\d{1,9})(?:[.,]0+)?")
_PAST_THE_NAMES = re.compile(r"#(\d{1,9})")
_SHORT = 100  # characters of a label that are compared with others
_RANGE = re.compile(r"\s*(?:[-–~]|\.\.)\s*")


def station_label(cell: Cell) -> str:
    """Return the one station that a cell names, or raise `CellError`."""
    if isinstance(cell, Broken):
        raise CellError(cell.cause)
    text = " ".join(as_text(cell).split())
    if text.startswith('"'):
        return as_text(cell)
    text = without_exponent(text)
    if whole := _WHOLE.fullmatch(text):
        return unicodedata.normalize("NFKC", whole[1])
    listed = [part for part in re.split(r"[,;、，；/|+&]", text) if any(map(str.isdigit, part))]
    undecided = meanings(text) & {"undecided", "any", "all"} or not any(map(str.isalnum, text))
    if listed[1:] or undecided or re.fullmatch(r"(?i)-[\d.]+|#.*[!?]|#n/a|-?inf|nan", text):
        raise CellError(f"{text!r:.40} is not one station")
    return text


def label_key(label: str) -> str:
    """`ST10`, `st 10` and `ST-010` are one station. A label in quotes is only itself."""
    if label.startswith('"'):
        return label
    parts = re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", unicodedata.normalize("NFKC", label).casefold())
    return " ".join(part.lstrip("0") or "0" for part in parts)


def in_line_order(labels: Iterable[str]) -> list[str]:
    """Order the labels that differ only in a number by it. Others stay as they first appear."""
    labels = list(labels)
    usual = usual_spellings(labels, label_key)
    first = {key: usual[key] for key in map(label_key, dict.fromkeys(labels))}
    families = defaultdict(list)
    for key in sorted(first, key=_numbers, reverse=True):
        families[_NUMBER.sub("#", key)].append(first[key])
    return [families[_NUMBER.sub("#", key)].pop() for key in first]


def strangers_among(labels: Sequence[str], known: Stations) -> list[str]:
    """Return the labels that cannot be of the known line, such as 2a among its positions."""
    if known.names:
        families = {_NUMBER.sub("#", label_key(name)) for name in known.names}
        strange = [text for text in labels if _NUMBER.sub("#", label_key(text)) not in families]
        return strange if known.saved else []
    strange = [label for label in labels if not label.isdecimal()]
    too_many = known.elsewhere and len(labels) > (known.count or len(labels))
    return strange if len(strange) < len(labels) and (known.saved or too_many) else []


def ranges_among(labels: Sequence[str]) -> list[str]:
    """Return what is rather a range than a label, such as ST2-4 beside ST1."""
    numbers = {label: _numbers(label) for label in labels if not label.startswith('"')}
    plain = {_NUMBER.sub("#", label_key(label)) for label, own in numbers.items() if len(own) == 1}

    def is_range(label: str) -> bool:
        first, *rest = _RANGE.split(label)
        own = numbers[label]
        alike = _NUMBER.sub("#", label_key(first)) in plain
        return bool(rest) and alike and len(own) == 2 and own[0] < own[1]

    return [*filter(is_range, numbers)]


def slips_among(cells: Sequence[str]) -> list[str]:
    """Return the labels of one cell only: amid another, unlike all, or another plus words."""
    keys = [*map(label_key, cells)]
    counts = Counter(keys)
    families = Counter(_NUMBER.sub("#", key) for key in counts)
    slips = []
    for n, key in enumerate(keys):
        amid = 0 < n < len(keys) - 1 and keys[n - 1] == keys[n + 1]
        unlike = len(families) == 2 < len(counts) and families[_NUMBER.sub("#", key)] == 1
        longer = any(
            key[: end.start()] in counts for end in re.finditer(r" (?=\D+$)", key[:_SHORT])
        )
        slips += [cells[n]] * (counts[key] == 1 and (amid or unlike or longer))
    return slips


def sides_among(labels: Sequence[str]) -> list[str]:
    """Return two labels that differ only in left and right, as ST10L and ST10R do."""
    ends: dict[str, dict[str, str]] = defaultdict(dict)
    for label in labels:
        stem, _, end = label_key(label).rpartition(" ")
        ends[stem][end] = label
    for stem, own in ends.items():
        if stem and {*sides_named(own.keys()).values()} >= {"left", "right"}:
            return list(own.values())[:2]
    return []


def as_positions(labels: Sequence[str], count: int | None, lettered: bool) -> list[int] | None:
    """Return the labels' numbers, if they are all positions on a line of so many stations."""
    if not lettered and not all(label.isdecimal() for label in labels):
        return None
    try:
        numbers = [number for (number,) in map(station_numbers, labels)]
    except ValueError:
        return None
    return numbers if max(numbers) <= max(count or 0, len(set(numbers))) else None


class Names:
    """Finds a line's stations by their labels."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._exact = {name: number for number, name in enumerate(names, 1)}
        self._alike = defaultdict(list)
        for name, number in self._exact.items():
            self._alike[label_key(name)].append(number)
        # Among labels such as 10, 20 and 30, a 2 could mean either.
        self._numbers_are_labels = any(name.isdecimal() for name in names)

    def find(self, label: str) -> int | None:
        alike = self._alike.get(label_key(label), [])
        return self._exact.get(unquoted(label)) or (alike[0] if len(alike) == 1 else None)

    def position(self, label: str) -> int:
        """Return a station's position, or raise `CellError`."""
        if number := self.find(label):
            return number
        if past := _PAST_THE_NAMES.fullmatch(label):
            return int(past[1])
        if label.isdecimal() and not self._numbers_are_labels and 0 < float(label) <= MAX_STATIONS:
            return int(label)
        known = listing(self.names, most=20)
        raise CellError(f"there is no station {unquoted(label)!r:.40}; the stations are {known}")

    def listed(self, cell: Cell) -> list[int]:
        """Read a list such as `ST10; ST30-ST50`, or raise `CellError`."""
        if not self.names or isinstance(cell, Broken):
            return station_numbers(cell)
        text = as_text(cell)
        whole = [text] if text in self._exact else items(text.strip("[]"))
        return [number for item in whole for number in self._span(item)]

    def _span(self, item: str) -> Sequence[int]:
        if past := _PAST_THE_NAMES.fullmatch(item):
            return [self._exact.get(item) or int(past[1])]
        if self.find(item) or item.startswith('"'):
            return [self.position(item)]
        for dash in _RANGE.finditer(item):
            ends = item[: dash.start()], item[dash.end() :]
            if all(self.find(end) or end.isdecimal() for end in ends):
                first, last = map(self.position, ends)
                if first <= last:
                    return range(first, last + 1)
        parts = re.split(r"[\s/]+", item)
        known = all(self.find(part) or part.isdecimal() for part in parts)
        return [self.position(part) for part in (parts if known else [item])]


def _numbers(key: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(key)]


def station_numbers(cell: Cell) -> list[int]:
    """Read a list such as `1; 3-5` or `ST01, ST02`, or raise `CellError`."""
    if isinstance(cell, Broken):
        raise CellError(cell.cause)
    text = re.sub(r"\s*(?:[-–~]|\.\.)\s*(?=\d)", "-", as_text(cell).strip("[]() "))
    text = re.sub(r"\d(?:\.\d+)?[eE]\+\d\d?", lambda number: f"{float(number[0]):g}", text)
    text = re.sub(r"([^\W\d]+)\.?([\s-]*)(?=\d)", _without_station_word, text)
    stations: list[int] = []
    for item in filter(None, re.split(r"[\s,;、，；/|]+", text)):
        match = re.fullmatch(r"(\d{1,9})(?:\.0+)?(?:-(\d{1,9}))?", item)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last < first + MAX_STATIONS - len(stations):
            raise CellError(f"{as_text(cell)!r:.40} is not a list of whole numbers such as 1; 2")
        stations += range(first, last + 1)
    return stations


def _without_station_word(match: re.Match[str]) -> str:
    """Drop the letters of `ST02` and `Station 2`, but not of `not 2`."""
    named = "station" in kinds_in(match[1]) or match[1].lower() in ("s", "st")
    return " " if named or not match[2].isspace() else match[0]
