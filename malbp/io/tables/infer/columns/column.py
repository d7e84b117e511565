"""A column, and what its header says about it."""

import re
from dataclasses import dataclass
from functools import cached_property

from malbp.io.tables.formats.sheet import column_letters, unquoted
from malbp.io.tables.infer.cells.amounts import unit_named
from malbp.io.tables.words import Word, hints_in, kinds_in, meanings, words

LINKS = frozenset({"predecessors", "successors"})
NAMING = frozenset({"task", "id", "serial", "name"})
PARTS = frozenset({"value", "portion"})
# With one of these, a header is about something other than a task's identity or duration.
ASIDE = PARTS | {"other", "count", "crew", "repeat", "take", "restriction", "demand", "station"}
ASIDE |= {"trade", "equipment", "side", "level", "deviation", "variance"}
_AROUND_PRODUCT = frozenset(
    {"time", "filler", "task", "standard", "average", "partial", "unit", "needed"}
)
_SHARE = re.compile(r"[(（\[]?\s*(\d+(?:[.,]\d+)?)\s*%\s*[)）\]]?")
_PER_UNIT = re.compile(r"^\.?\s*(?:/|per |pro |par |por )\s*[^\W\d]+\.?(?=\s*[)）\]])")  # (min/pc)
_OTHER_UNIT = re.compile(
    r"(?i)[(\[（]\s*(?:[km]?g|lbs?|[mck]m|m[²³23]|kn|n\.?m|ml|bar|psi|k?wh?|°[cf]|eur|usd|rmb|元)"
    r"\s*[)\]）]|[$€£¥]"
)
_PER_MANY = re.compile(r"(?i)(?:/|\b(?:per|pro|je|par|pour|por|na|на) )\s*(10{1,3})\b(?!\s*%)")
_TRIM = " \t\n_-:：/.,;"


@dataclass(frozen=True)
class Column:
    index: int
    header: str

    def __str__(self) -> str:
        shown = " ".join(self.header.split())
        return repr(shown[:60]) if shown else f"column {column_letters(self.index)}"

    @cached_property
    def kinds(self) -> frozenset[str]:
        """The kinds of term in the header. The `min` of `Min time` is no unit."""
        minimum = any(self._text(word).lower() == "min" for word in self._words[:1])
        return kinds_in(self.header) | ({"partial"} if minimum and not self.unit else set())

    @cached_property
    def hints(self) -> frozenset[str]:
        return hints_in(self.header)

    @cached_property
    def is_only_terms(self) -> bool:
        """Whether the header, bar its unit and numbers, has no word beyond terms and hints."""
        both = zip(words(self.label), words(self.label, hints=True), strict=True)
        own = (
            self.label[word.start : word.end] for word, hint in both if not word.kinds | hint.kinds
        )
        return all(text.isdigit() or text.lower() in ("st", "nd", "rd", "th") for text in own)

    @cached_property
    def unit(self) -> str:
        return unit_named(self.header[slice(*self._unit_span)])

    @cached_property
    def measures_other(self) -> bool:
        """Whether the header gives a unit that is none of time, such as (kg)."""
        return bool(_OTHER_UNIT.search(self.header))

    @cached_property
    def per(self) -> int:
        """The units that a time is for: 100 in `Time (min/100 pcs)`."""
        match = _PER_MANY.search(self.header)
        return int(match[1]) if match and ("time" in self.kinds or self.unit) else 1

    @cached_property
    def share(self) -> float | None:
        """The demand in a header such as `Model A (40%)`."""
        match = _SHARE.search(self.header)
        return float(match[1].replace(",", ".")) if match else None

    @cached_property
    def has_own_words(self) -> bool:
        """Whether the header holds more than known terms, as a product's name does."""
        start, end = self._unit_span
        end += len(per[0]) if end and (per := _PER_UNIT.match(self.header[end:])) else 0
        own = [w for w in self._words if not w.kinds and not start <= w.start < end]
        plural = re.search(r"\(s\)", self.header, re.IGNORECASE)
        own = [word for word in own if not plural or word.start != plural.start() + 1]
        return any(self._text(word).lower() != "min" for word in own)

    @cached_property
    def own_words(self) -> str:
        """What the header holds beside known terms: `Model A` in `Walk time Model A (s)`."""
        label = self.label
        own = [w for w in words(label) if w.kinds <= {"product"}]
        return label[own[0].start : own[-1].end] if own else ""

    @cached_property
    def label(self) -> str:
        """The header without its unit and share."""
        start, end = self._unit_span
        rest = _PER_UNIT.sub("", self.header[end:]) if end else self.header
        text = _SHARE.sub(" ", f"{self.header[:start]} {rest}")
        return " ".join(re.sub(r"[(（\[]\W*[)）\]]", " ", text).split()).strip(_TRIM)

    @cached_property
    def product(self) -> str:
        """The product that a column of times is for: `A` in `Time A (s)`, or nothing."""
        label = self.label
        if "time" not in self.kinds:
            return label
        own = [w for w in words(label) if not w.kinds or not w.kinds <= _AROUND_PRODUCT]
        if not own:
            return ""
        name = label[own[0].start : own[-1].end]
        return name + ")" * (name.count("(") - name.count(")"))

    @cached_property
    def role(self) -> str:
        """What the header suggests: a kind of link, `time`, `naming`, `allowed` or nothing."""
        kinds = self.kinds
        if {"allowed", "station"} <= kinds:
            return "allowed"
        if kinds & ASIDE or {"time", "unit"} <= kinds - {"filler", "needed", "task"} == {
            "time",
            "unit",
        }:
            return "time" if self._is_time_per_unit else ""
        if kinds & LINKS:
            if kinds & {"time", "total"} or ("product" in kinds and not self.has_own_words):
                return ""  # a predecessor's time, or the type of a link
            if "num" in self.header.lower()[:4] and "id" in self._words[0].kinds:
                return ""  # num_predecessors
            return "successors" if "successors" in kinds else "predecessors"
        if "time" in kinds or (self.unit and not kinds & (NAMING - {"task"})):
            return "time"
        if kinds & NAMING and not kinds & {"worker", "product", "before", "total", "unit"}:
            return "naming"
        return "naming" if kinds == {"order"} else ""

    @cached_property
    def template_product(self) -> str:
        """The product in the template's header `Time: A`, where any name is safe."""
        match = re.fullmatch(r"(?is)time:\s*(.+)", self.header)
        return unquoted(match[1]) if match else ""

    @cached_property
    def template_deviation(self) -> str:
        """The product in the template's header `Std dev: A`."""
        match = re.fullmatch(r"(?is)std dev:\s*(.+)", self.header)
        return unquoted(match[1]) if match else ""

    @cached_property
    def template_info(self) -> str:
        """The header in the template's `Info: Part number`, whose words mean nothing to us."""
        match = re.fullmatch(r"(?is)info:\s*(.+)", self.header)
        return unquoted(match[1]) if match else ""

    @cached_property
    def is_total(self) -> bool:
        """Whether a label is a total and no more: `Subtotal 2`, but not `Total torque`."""
        own = self.own_words
        plain = not self.kinds & (LINKS | {"other", "side", "equipment"})
        return "total" in self.kinds and plain and own.isascii() and len(own) <= 2

    def means(self, meaning: str) -> bool:
        return meaning in meanings(self.label or self.header)

    @property
    def _is_time_per_unit(self) -> bool:
        """Tell `Unit time` and `Time per unit` from `Time unit`."""
        per = "filler" in self.kinds or "unit" in self._words[0].kinds or bool(self.unit)
        return per and not self.kinds & ASIDE

    @cached_property
    def _words(self) -> tuple[Word, ...]:
        return words(self.header)

    def _text(self, word: Word) -> str:
        return self.header[word.start : word.end]

    @cached_property
    def _unit_span(self) -> tuple[int, int]:
        """Find the last unit. Units such as 分钟 span two words."""
        found = self._words
        for last in reversed(range(len(found))):
            for first in range(max(last - 1, 0), last + 1):
                start, end = found[first].start, found[last].end
                # SN is a serial number, but after a word for time it is Turkish for seconds.
                free = found[last].kinds <= ({"serial"} if last > 0 else set())
                if free and self._is_unit(start, end, last == len(found) - 1):
                    return start, end
        return 0, 0

    def _is_unit(self, start: int, end: int, ends_header: bool) -> bool:
        text, before = self.header[start:end], self.header[:start]
        if not unit_named(text):
            return False
        if before.rstrip().endswith(tuple("([（【")):
            return not (text == "s" and kinds_in(before) & (LINKS | {"station"}))  # a plural
        if len(text) == 1 and text.isascii():  # or a product, as in `Model S`
            return ends_header and "time" in kinds_in(before) and "product" not in kinds_in(before)
        return ends_header or (text.lower() != "min" and text.isascii())
