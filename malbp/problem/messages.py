"""Text that names settings as data, for each front end to word as a flag, a keyword or a button."""

from collections.abc import Callable, Iterable
from typing import NamedTuple


class Option(NamedTuple):
    """A setting, by its keyword in Python, and the value that is advised, if there is one."""

    setting: str
    value: object = None


Wording = Callable[[Option], str]


def as_keyword(option: Option) -> str:
    """Word an option for a caller in Python."""
    setting, value = option
    return f"{setting}=" if value is None else f"{setting}={value!r}"


class Message(str):
    """Text in which some parts are options. As a plain string, it words them as keywords.

    Adding and `joined` keep the parts. An f-string does not, and so leaves the keywords.
    """

    parts: tuple[str | Option, ...]

    def __new__(cls, *parts: str | Option) -> "Message":
        flat = tuple(part for whole in parts for part in getattr(whole, "parts", (whole,)))
        message = super().__new__(cls, _spelt(flat, as_keyword))
        message.parts = flat
        return message

    def __reduce__(self) -> tuple[type, tuple[str | Option, ...]]:
        return Message, self.parts

    def __add__(self, other: str) -> "Message":
        return Message(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message(other, self)


def joined(separator: str, parts: Iterable[str | Option]) -> Message:
    """`separator.join`, for parts that may hold options."""
    return Message(*[piece for part in parts for piece in (separator, part)][1:])


def options_in(text: str) -> list[Option]:
    return [part for part in getattr(text, "parts", ()) if isinstance(part, Option)]


def worded(text: str, wording: Wording) -> str:
    """Return text as a front end says it. What is not an option stays as it is."""
    return _spelt(text.parts, wording) if isinstance(text, Message) else text


def _spelt(parts: Iterable[str | Option], wording: Wording) -> str:
    return "".join(wording(part) if isinstance(part, Option) else part for part in parts)
