"""Operator cells: a person, a post's number, or a team of either."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set

from malbp.io.tables.formats.sheet import Broken, Cell, as_text, unquoted
from malbp.io.tables.infer.cells.amounts import CellError
from malbp.io.tables.infer.cells.ids import without_exponent
from malbp.io.tables.infer.cells.spellings import near_spellings
from malbp.io.tables.words import fold, kinds_in, meanings, sides_named

_SURE_SEPARATOR = re.compile(r"\s*[;+&、；＋|]\s*")
# These also stand in one name, as in "Novak, Jan", or between the people of two shifts.
_LOOSE_SEPARATOR = re.compile(r"\s*[,/，\n]\s*")
_WHOLE = re.compile(r"0*(\d{1,18})(?:[.,]0+)?")
_POST = re.compile(r"([^\W\d]*)[ .#-]{0,2}(\d{1,3}|\b[^\W\d])")
_LONGEST_PREFIX = 3  # of a post's number, as in W1 and Op 2


class Teams:
    """Splits the cells of one column into workers."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self._alone = {worker_key(part) for cell in cells for part in _sure_parts(as_text(cell))}
        self.doubts: dict[str, str] = {}  # how each cell that has two readings was read

    def of(self, cell: Cell, size: int = 1) -> list[str]:
        """Return a cell's workers, or raise `CellError`. `size` is how many its task needs."""
        if isinstance(cell, Broken):
            raise CellError(cell.cause)
        text = as_text(cell)
        if is_no_worker(text):
            raise CellError(f"{cell!r} is not a worker")
        if meanings(text) & {"all", "any"} and not text.startswith('"'):
            raise CellError(f"{cell!r} does not say who; list the workers, as in Ana + Ben")
        team = [worker for part in _sure_parts(text) for worker in self._split(part, size)]
        if not team:
            raise CellError("it has no worker")
        return list({worker_key(worker): worker for worker in team}.values())

    def _split(self, text: str, size: int) -> list[str]:
        parts = [part for part in _LOOSE_SEPARATOR.split(text) if part]
        if text.startswith('"') or len(parts) < 2 or _WHOLE.fullmatch(text):
            return [text]
        known = [is_post(part) or worker_key(part) in self._alone for part in parts]
        if len(parts) == size or all(known):
            return parts
        self.doubts[text] = "a team" if any(known) else "one person's name"
        return parts if any(known) else [text]


def worker_key(worker: str) -> str:
    """`Ana` and `ANA ` are one person, and `1`, `01` and `1.0` one post."""
    if worker.startswith('"'):
        return worker
    worker = without_exponent(unicodedata.normalize("NFKC", worker))
    whole = _WHOLE.fullmatch(worker)
    return whole[1] if whole else " ".join(worker.casefold().split()).rstrip(".")


def is_no_worker(text: str) -> bool:
    return bool(re.fullmatch(r"(?i)nan|[-+]?inf(inity)?|n/a|#.*[!?]|#n/a|\?+|tb[acd]", text))


def is_number(worker: str) -> bool:
    return bool(re.fullmatch(r"[\d.]+", worker_key(worker)))


def is_post(worker: str) -> bool:
    """Whether a label may tell only the workers of one station apart: 2, Op 2, B or left."""
    if is_number(worker) or (not worker.startswith('"') and sides_named({worker})):
        return True
    match = _POST.fullmatch(worker)
    if not match or (len(worker) == 1 and not worker.isascii()):
        return False
    short = len(match[1]) <= _LONGEST_PREFIX and (match[2].isdigit() or not match[1])
    return short or bool(kinds_in(match[1]) & {"worker", "crew"})


def start_again(workers: Mapping[int, Iterable[str]]) -> bool:
    """Whether the labels of posts start again at each station, and so are nobody's name."""
    stations = defaultdict(set)
    for station, labels in workers.items():
        for label in filter(is_post, labels):
            stations[worker_key(label)].add(station)
    most = max(map(len, stations.values()), default=0)
    return most > 1 and 2 * most > len(set().union(*stations.values()))


def namesakes(crews: Sequence[Set[str]]) -> list[list[str]]:
    """Return the names that may be one person's: alike bar accents, or nearly so at a station."""
    by_fold: dict[str, dict[str, str]] = defaultdict(dict)
    found = []
    for crew in crews:
        names = {worker_key(w): w for w in sorted(crew) if not w.startswith('"')}
        for key, name in names.items():
            by_fold[fold(name)].setdefault(key, name)
        people = {key: name for key, name in names.items() if not is_post(name)}
        pairs = [(a, b) for a in people for b in people if re.search(rf"\b{re.escape(a)}\b", b)]
        found += [[people[a], people[b]] for a, b in (*pairs, *near_spellings(people)) if a != b]
    found += [list(alike.values()) for alike in by_fold.values() if len(alike) > 1]
    return [list(names) for names in dict.fromkeys(tuple(sorted(names)) for names in found)]


def name_of(worker: str, posts_start_again: bool) -> str | None:
    nameless = not worker or is_number(worker) or (posts_start_again and is_post(worker))
    if nameless or (not worker.startswith('"') and "vacant" in meanings(worker)):
        return None
    return unquoted(worker) if worker.startswith('"') else " ".join(worker.split())


def _sure_parts(text: str) -> list[str]:
    if unquoted(text) != text:
        return [text]
    parts = []
    for part in filter(None, _SURE_SEPARATOR.split(text)):
        words = part.split(" ")
        # A single letter, as in the Spanish y, may be part of a name.
        ands = [n for n, word in enumerate(words[1:-1], 1) if word[1:] and "and" in meanings(word)]
        cuts = zip([-1, *ands], [*ands, len(words)], strict=True)
        parts += [" ".join(words[start + 1 : end]) for start, end in cuts]
    return [part for part in parts if part]
