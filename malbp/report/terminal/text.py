"""Keeps users' text from acting on the terminal that shows it."""

import re

# Control codes, line separators, overrides of the writing direction, and lone surrogates.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def inert(text: str) -> str:
    """Return one line of text, with each control code spelt out, as in `\\x1b`."""
    spaced = re.sub(r"[\t\r\n]+", " ", text)
    return _ACTIVE.sub(lambda code: code[0].encode("unicode_escape").decode(), spaced)


def inert_lines(text: str) -> str:
    """Like `inert`, for a message of several lines."""
    return "\n".join(map(inert, text.split("\n")))
