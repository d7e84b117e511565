"""Text that names settings as data, for each front end to word as a flag, a keyword or a button."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple


class Option(NamedTuple):
    """A setting, by its keyword in Python, and the value that is advised, if there is one."""

    setting: str
    value: object = None


class Placeholder(str):
    """Stands in an option for a value of the user's own, such as HEADER."""

    __repr__ = str.__str__


class _Advice(NamedTuple):
    clause: "Message"
    otherwise: str


Part = str | Option | _Advice
Wording = Callable[[Option], str]  # empty for an option that the front end does not offer

_NO_KEYWORDS = {
    "simulate": "malbp.simulate",
    "check": "malbp.evaluate",
    "json": "malbp.io.write_result",
    "all": "",
    "write_sequence": "",
}


def as_keyword(option: Option) -> str:
    """Word an option for a caller in Python."""
    setting, value = option
    return _NO_KEYWORDS.get(setting, f"{setting}=" if value is None else f"{setting}={value!r}")


class Message(str):
    """Text in which some parts are options. As a plain string, it words them as keywords.

    Adding and `joined` keep the parts. An f-string does not, and so leaves the keywords.
    """

    parts: tuple[Part, ...]

    def __new__(cls, *parts: Part) -> "Message":
        flat = tuple(part for whole in parts for part in getattr(whole, "parts", (whole,)))
        message = super().__new__(cls, "".join(_spelt(part, as_keyword) for part in flat))
        message.parts = flat
        return message

    def __reduce__(self) -> tuple[type, tuple[Part, ...]]:
        return Message, self.parts

    def __add__(self, other: str) -> "Message":
        return Message(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message(other, self)


def joined(separator: str, parts: Iterable[str | Option]) -> Message:
    """`separator.join`, for parts that may hold options."""
    return Message(*[piece for part in parts for piece in (separator, part)][1:])


def if_offered(*parts: str | Option, otherwise: str = "") -> Message:
    """Return advice that a front end gives only if it has every option in it."""
    return Message(_Advice(Message(*parts), otherwise))


def message_of(error: Exception) -> str:
    """`str(error)`, with the options that it names kept as data."""
    message = getattr(error, "message", error.args[0] if len(error.args) == 1 else None)
    return message if isinstance(message, Message) else str(error)


def options_in(text: str) -> list[Option]:
    options = []
    for part in getattr(text, "parts", ()):
        if isinstance(part, Option):
            options.append(part)
        elif isinstance(part, _Advice):
            options += options_in(part.clause)
    return options


def column_roles(option: Option) -> list[tuple[str, str]]:
    """Return each role and header that a `columns` option names."""
    roles = option.value if isinstance(option.value, dict) else {}
    return [
        (role, header)
        for role, headers in roles.items()
        for header in (headers if isinstance(headers, list) else [headers])
    ]


def worded(text: str, wording: Wording) -> str:
    """Return text as a front end says it. What is not an option stays as it is."""
    if not isinstance(text, Message):
        return text
    return "".join(_spelt(part, wording) for part in text.parts)


def worded_throughout(value: Any, wording: Wording) -> Any:
    """Return values that are bound for JSON, with each message among them worded."""
    if isinstance(value, dict):
        return {key: worded_throughout(item, wording) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [worded_throughout(item, wording) for item in value]
    return worded(value, wording)


def count(amount: float, noun: str) -> str:
    """Return "1 worker" or "2 workers"."""
    return f"{amount:,.0f} {noun}{'' if amount == 1 else 's'}"


def _spelt(part: Part, wording: Wording) -> str:
    if isinstance(part, _Advice):
        offered = all(map(wording, options_in(part.clause)))
        return worded(part.clause if offered else part.otherwise, wording)
    if isinstance(part, Option):
        return wording(part) or f"the {part.setting.replace('_', ' ')}"
    return part
