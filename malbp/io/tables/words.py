"""Finding the words of words.toml in headers and cells."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

LONGEST_LABEL = 200  # longer text is prose, whatever words it holds
_MOST_SPELLINGS = 20  # of sides in one column
# Kinds that are looked for apart, since such a word may as well be part of a product's name.
_HINTS = {"machine", "cure", "wait", "reading", "observed", "basic", "rating", "allowance", "base"}
_HINTS |= {"batch", "start", "finish", "together", "apart", "amount", "option", "sale", "status"}
_SPELLED_OUT = {"ı": "i", "ł": "l", "đ": "d", "ø": "o", "°": "o"}


@dataclass(frozen=True)
class Word:
    """A word of a text: where it stands, and the kinds of term that it is part of."""

    start: int
    end: int
    kinds: frozenset[str]


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Return text without case, accents or punctuation, as words with one space between."""
    return " ".join(word for word, _, _ in _split(text[:LONGEST_LABEL]))


@lru_cache(maxsize=4096)
def words(text: str, hints: bool = False) -> tuple[Word, ...]:
    """Return the words of a text. Those that are in no term have no kinds."""
    pieces = _split(text) if len(text) <= LONGEST_LABEL else []
    folded = " ".join(word for word, _, _ in pieces)
    kinds: list[set[str]] = [set() for _ in pieces]
    pattern, kinds_by_term = _terms(hints)
    for match in pattern.finditer(folded):
        first = folded.count(" ", 0, match.start())
        for index in range(first, first + match[0].count(" ") + 1):
            kinds[index] |= kinds_by_term[match[0]]
    return tuple(Word(a, b, frozenset(k)) for (_, a, b), k in zip(pieces, kinds, strict=True))


def kinds_in(text: str) -> frozenset[str]:
    """Return the kinds of all the terms in a text."""
    return frozenset(kind for word in words(text) for kind in word.kinds)


def hints_in(text: str) -> frozenset[str]:
    """Like `kinds_in`, for the kinds that count only where the cells bear them out."""
    return frozenset(kind for word in words(text, hints=True) for kind in word.kinds)


@lru_cache(maxsize=4096)
def meanings(text: str) -> frozenset[str]:
    """Return what a text means as a whole, such as `none` or `cycle_time`."""
    return frozenset(_whole_terms().get(fold(text), ()))


def sides_named(texts: Set[str]) -> dict[str, str]:
    """Return left, right, either or both for each text, if one language makes sides of them all."""
    readings: list[dict[str, str]] = [{}]
    for language in _languages() if len(texts) <= _MOST_SPELLINGS else ():
        listed = language["sides"].items()
        sides = {fold(word): side for side, spellings in listed for word in spellings.split(",")}
        if all(fold(text) in sides for text in texts):
            readings.append({text: sides[fold(text)] for text in texts})
    # Beside D, an E is the Portuguese for left rather than the English for either.
    return max(readings, key=lambda named: len({"left", "right"} & set(named.values())))


def code_pages() -> list[str]:
    """Return the Windows code page of each language, without repeats."""
    return list(dict.fromkeys(language["code_page"] for language in _languages()))


def _split(text: str) -> list[tuple[str, int, int]]:
    """Split at punctuation, between letters and digits, in camelCase, and at each ideograph."""
    pieces: list[tuple[str, int, int]] = []
    before = ""
    for index, char in enumerate(text):
        sort = _sort(char)
        following = text[index + 1 : index + 3]  # two small letters, so not the s of IDs
        starts_word = len(following) == 2 and following.isalpha() and following.islower()
        runs_on = (before, sort) in (("lower", "lower"), ("upper", "lower"), ("digit", "digit"))
        if runs_on or (before == sort == "upper" and not starts_word):
            word, start, _ = pieces.pop()
            pieces.append((word + _plain(char), start, index + 1))
        elif sort:
            pieces.append((_plain(char), index, index + 1))
        before = sort
    return pieces


def _sort(char: str) -> str:
    if char.isdigit():
        return "digit"
    if char in "#∑№" or (char.isalpha() and unicodedata.east_asian_width(char) == "W"):
        return "alone"
    if char.isalpha() or char == "°":
        return "upper" if char.isupper() else "lower"
    return ""


@lru_cache(maxsize=4096)
def _plain(char: str) -> str:
    if unicodedata.east_asian_width(char) == "W":
        return char
    letters = unicodedata.normalize("NFKD", char).casefold()
    return "".join(_SPELLED_OUT.get(c, c) for c in letters if c.isalnum() or c in "#∑°") or char


@cache
def _languages() -> list[dict[str, Any]]:
    text = files("malbp.io.tables").joinpath("words.toml").read_text(encoding="utf-8")
    return list(tomllib.loads(text).values())


@cache
def _terms(hints: bool) -> tuple[re.Pattern[str], dict[str, set[str]]]:
    kinds_by_term: dict[str, set[str]] = defaultdict(set)
    by_initial = defaultdict(set)  # so that few terms are tried at each letter
    for language in _languages():
        kinds = language.keys() - {"code_page", "whole", "sides"}
        for kind in kinds & _HINTS if hints else kinds - _HINTS:
            for entry in map(str.strip, language[kind].split(",")):
                term = fold(entry)
                kinds_by_term[term].add(kind)
                left = "" if entry.startswith("*") else r"(?<!\S.)"
                right = "" if entry.endswith("*") else r"(?!\S)"
                by_initial[term[0]].add((-len(term), left + re.escape(term[1:]) + right))
    branches = (
        f"{re.escape(initial)}(?:{'|'.join(rest for _, rest in sorted(rests))})"
        for initial, rests in by_initial.items()
    )
    return re.compile("|".join(branches)), dict(kinds_by_term)


@cache
def _whole_terms() -> dict[str, set[str]]:
    meanings_by_term = defaultdict(set)
    for language in _languages():
        for meaning, entries in language.get("whole", {}).items():
            for entry in entries.split(","):
                meanings_by_term[fold(entry)].add(meaning)
    return dict(meanings_by_term)
