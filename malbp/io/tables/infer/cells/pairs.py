"""Cells that give values by name: `side=left; trade=fitter`, `strain=12; rack=1,5`."""

import re

from malbp.io.tables.formats.sheet import unquoted

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_NAME = rf'\s*({_QUOTED}|[^=;,\n"]+?)\s*=\s*'
_END = r"\s*(?:[;,\n]\s*|$)"
_TEXT = re.compile(rf"{_NAME}({_QUOTED}|[^=;,\n]+?){_END}")
_NUMBERS = re.compile(rf"{_NAME}([-+\d.,/eE ]*[\d/]){_END}")


def pairs_in(text: str, numbers: bool = False) -> list[tuple[str, str]]:
    """Return each name with its value, or nothing if the text is anything else."""
    pairs, position = [], 0
    while "=" in text and (match := (_NUMBERS if numbers else _TEXT).match(text, position)):
        pairs.append((unquoted(match[1]), unquoted(match[2])))
        position = match.end()
    return pairs if position == len(text) else []
