"""One name typed in several ways: a zone, a trade, a station or a person."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

_SHORTEST_WORD = 5  # one letter tells shorter words apart, as it does rear and gear
_LONGEST_NAME = 40


def spelling_key(name: str) -> str:
    """`Roof`, `roof.` and full-width letters are one name, and so are `jig 1` and `JIG-1`."""
    text = unicodedata.normalize("NFKC", name).casefold().rstrip(" .。")
    return re.sub(r"(?<=[^\W\d])[\s_-]+(?=\w)", "", text) or name


def usual_spellings(names: Iterable[str], key: Callable[[str], str]) -> dict[str, str]:
    """Return the commonest spelling under each key, or of equals the first."""
    usual: dict[str, str] = {}
    for name, _ in Counter(names).most_common():
        usual.setdefault(key(name), name)
    return usual


def near_spellings(names: Iterable[str]) -> list[tuple[str, str]]:
    """Return the pairs that differ by markup, or by a slip of one letter inside a long word."""
    by_rest: dict[str, list[str]] = defaultdict(list)
    for name in dict.fromkeys(names):
        text = name[:_LONGEST_NAME].casefold()
        words = re.finditer(rf"[^\W\d_]{{{_SHORTEST_WORD},}}", text)
        # The first and last letters often tell siblings apart, as in hoistA and hoistB.
        inner = (n for word in words for n in range(word.start() + 1, word.end() - 1))
        bare = re.sub(r"<[^<>]*>|&nbsp;?|\x1b\[\d+m|\*\*", "", text)  # markup, from pasting
        for rest in {text, bare, *(text[:n] + text[n + 1 :] for n in inner)}:
            by_rest[rest].append(name)
    return sorted({(alike[0], alike[1]) for alike in by_rest.values() if alike[1:]})
